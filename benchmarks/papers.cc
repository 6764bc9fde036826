#include "stratopt/benchmarks/reproduction/papers.h"

#include <iostream>
#include <optional>
#include <string>

#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/benchmarks/program.h"

int main(int argc, char** argv) {
  using Paper = void (*)(int64_t, stratopt::Page&);
  const stratopt::Choices<Paper> papers = {{"all", nullptr},
                                           {"liang", stratopt::ReproduceLiang},
                                           {"hao", stratopt::ReproduceHao},
                                           {"ha", stratopt::ReproduceHa}};
  Paper chosen = nullptr;
  int64_t threads = 1;
  std::string folder;
  stratopt::OptionTable flags;
  flags.Add("paper", &chosen, papers, "which paper");
  flags.Add("out", &folder,
            "a folder for papers.html, which has the figures too");
  stratopt::AddThreadsFlag(&threads, flags);
  return stratopt::RunProgram(
      argc, argv,
      "Repeats the papers' experiments, with their figures in brackets.", flags,
      [&] {
        if (!folder.empty()) {
          STRATOPT_RETURN_IF_ERROR(stratopt::PrepareFolder(folder));
        }
        stratopt::Page page(
            "The papers' experiments, with their own figures in brackets");
        for (const auto& [name, reproduce] : papers) {
          if (reproduce == nullptr ||
              (chosen != nullptr && chosen != reproduce)) {
            continue;
          }
          const size_t printed = page.markdown().size();
          reproduce(threads, page);
          std::cout << page.markdown().substr(printed) << std::flush;
        }
        return folder.empty()
                   ? absl::OkStatus()
                   : stratopt::WriteFile(folder + "/papers.html", page.Html());
      });
}
