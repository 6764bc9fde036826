#ifndef STRATOPT_BENCHMARKS_PROGRAM_H_
#define STRATOPT_BENCHMARKS_PROGRAM_H_

#include <functional>
#include <string>

#include "absl/status/status.h"
#include "stratopt/base/option_table.h"

namespace stratopt {

// The main function of a benchmark program: reads the flags or prints the help,
// calls `run`, and returns the exit status.
int RunProgram(int argc, char** argv, const std::string& summary,
               const OptionTable& flags,
               const std::function<absl::Status()>& run);

// Adds --threads, which defaults to every core.
void AddThreadsFlag(int64_t* threads, OptionTable& flags);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_PROGRAM_H_
