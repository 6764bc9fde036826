#include "stratopt/benchmarks/reproduction/papers.h"

#include <iostream>
#include <optional>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/benchmarks/program.h"

namespace {

void Hao(int64_t threads, stratopt::Page& page) {
  stratopt::ReproduceHaoSchedules(threads, page);
  stratopt::ReproduceHaoAgainstStoMads(threads, page);
}

// "Hao, Figure 3: step" goes in hao-figure-3-step.svg.
std::string FileName(const stratopt::Plot& plot) {
  return absl::StrReplaceAll(absl::AsciiStrToLower(plot.title),
                             {{",", ""}, {":", ""}, {" ", "-"}}) +
         ".svg";
}

absl::Status Save(const stratopt::Page& page, const std::string& folder) {
  for (const stratopt::Plot& plot : page.plots()) {
    STRATOPT_RETURN_IF_ERROR(stratopt::WriteFile(folder + "/" + FileName(plot),
                                                 stratopt::ToSvg(plot)));
  }
  return stratopt::WriteFile(folder + "/papers.html", page.Html());
}

}  // namespace

int main(int argc, char** argv) {
  using Paper = void (*)(int64_t, stratopt::Page&);
  const stratopt::Choices<Paper> papers = {{"all", nullptr},
                                           {"liang", stratopt::ReproduceLiang},
                                           {"hao", Hao},
                                           {"ha", stratopt::ReproduceHa}};
  Paper chosen = nullptr;
  int64_t threads = 1;
  std::string folder;
  stratopt::OptionTable flags;
  flags.Add("paper", &chosen, papers, "which paper");
  flags.Add(
      "out", &folder,
      "a folder for each figure as SVG, and for papers.html with everything");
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
        return folder.empty() ? absl::OkStatus() : Save(page, folder);
      });
}
