#include "stratopt/benchmarks/program.h"

#include <algorithm>
#include <iostream>
#include <thread>
#include <vector>

#include "stratopt/base/command_line.h"

namespace stratopt {

int RunProgram(int argc, char** argv, const std::string& summary,
               const OptionTable& flags,
               const std::function<absl::Status()>& run) {
  EnterCallersFolder();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (std::ranges::count(arguments, "--help") > 0) {
    std::cout << summary << "\n\n" << FormatOptions(flags, "  --");
    return 0;
  }
  absl::Status status = ParseFlags(arguments, flags).status();
  if (status.ok()) status = run();
  if (status.ok()) return 0;
  std::cerr << status.message() << "\n";
  return absl::IsInvalidArgument(status) ? 2 : 1;
}

void AddThreadsFlag(int64_t* threads, OptionTable& flags) {
  *threads = std::max(1U, std::thread::hardware_concurrency());
  flags.Add("threads", threads, Range::Closed(1, 1024), "runs to make at once");
}

}  // namespace stratopt
