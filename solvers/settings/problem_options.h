#ifndef STRATOPT_SOLVERS_SETTINGS_PROBLEM_OPTIONS_H_
#define STRATOPT_SOLVERS_SETTINGS_PROBLEM_OPTIONS_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/base/option_table.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/journal/format.h"

namespace stratopt {

// Each option that describes a problem is declared once, in problem_options.cc.
// The command's flags, Python's keywords and a journal's settings all come from
// there.

// A problem as a user describes it in words.
struct ProblemOptions {
  // As ParsePoint reads it.
  std::string start;
  bool maximize = false;
  std::vector<double> lower;
  std::vector<double> upper;
  Noise noise = Noise::kDetect;
  std::vector<std::string> names;
  std::vector<std::string> integer;
  std::vector<std::string> binary;
  std::vector<std::string> log;
  std::vector<std::string> step;
  // Each as in "rule:fifo,lifo".
  std::vector<std::string> choices;
  // In the order of a reply.
  std::vector<std::string> outputs;
  std::string objective;
  std::vector<std::string> constraints;
  double failure_share = Problem().failure_share;
};

// The start and the sense are added only `for_search`.
void AddProblemOptions(ProblemOptions& options, bool for_search,
                       OptionTable& table);

// Applies all but the start to a problem of `count` variables, whose outputs
// are named already. Bounds that are empty leave its own. An error has `prefix`
// before an option's name.
absl::Status ApplyProblemOptions(const ProblemOptions& options, size_t count,
                                 const std::string& prefix, Problem& problem);

// Applies only what describes the variables themselves.
absl::Status DescribeVariables(const ProblemOptions& options, size_t count,
                               const std::string& prefix, Problem& problem);

// What must not change when a run from `start` is resumed.
journal::Settings ProblemSettings(const Problem& problem,
                                  std::span<const double> start);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SETTINGS_PROBLEM_OPTIONS_H_
