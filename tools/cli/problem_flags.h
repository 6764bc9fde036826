#ifndef STRATOPT_TOOLS_CLI_PROBLEM_FLAGS_H_
#define STRATOPT_TOOLS_CLI_PROBLEM_FLAGS_H_

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/base/option_table.h"
#include "stratopt/problems/problem.h"
#include "stratopt/problems/test_problem.h"
#include "stratopt/tools/cli/input_flags.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {

// The flags that choose a built-in problem or describe a simulator.
class ProblemFlags {
 public:
  void AddTo(OptionTable& flags);

  // Applies --set to the problem and to `solver_options`. A simulator has no
  // start or budget of its own.
  absl::StatusOr<TestProblem> Make(
      const std::set<std::string>& given, const RunFlags& run,
      std::vector<const OptionTable*> solver_options) const;

 private:
  absl::StatusOr<TestProblem> MakeBuiltIn(
      const std::set<std::string>& given, const RunFlags& run,
      std::vector<const OptionTable*> tables) const;
  absl::StatusOr<TestProblem> MakeSimulator(
      const std::set<std::string>& given) const;

  std::string name_;
  std::string simulator_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  Noise noise_ = Noise::kDetect;
  InputFlags inputs_;
  std::optional<double> timeout_;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_PROBLEM_FLAGS_H_
