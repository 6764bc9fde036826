#ifndef STRATOPT_TOOLS_CLI_DECISION_FLAGS_H_
#define STRATOPT_TOOLS_CLI_DECISION_FLAGS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/base/option_table.h"
#include "stratopt/problems/test_problem.h"

namespace stratopt {

// The flags that name variables and outputs, and restrict them.
class DecisionFlags {
 public:
  void AddTo(OptionTable& flags);

  // In the order of a reply.
  const std::vector<std::string>& outputs() const { return outputs_; }
  double confidence() const { return confidence_; }
  // Unless the user has chosen one.
  void SuggestObjective(const std::string& name) {
    if (objective_.empty()) objective_ = name;
  }

  // For a problem of `count` variables, whose outputs are named already.
  absl::Status Apply(size_t count, TestProblem& test) const;

 private:
  absl::Status DescribeVariables(size_t count, Problem& problem) const;

  std::vector<std::string> names_;
  std::vector<std::string> integer_;
  std::vector<std::string> binary_;
  std::vector<std::string> log_;
  std::vector<std::string> outputs_;
  std::string objective_;
  std::vector<std::string> constraints_;
  double confidence_ = 0.95;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_DECISION_FLAGS_H_
