// The test problems of docs/problems.md, for trying a solver of your own or
// comparing it with these.
//
//   absl::StatusOr<TestProblem> test = BuiltInProblem("quartic", "sigma=2");
//   Scenario scenario(/*key=*/0, /*number=*/0);
//   double value = test->problem.objective(test->problem.start, scenario);
//
// Minimize and Evaluate take test->problem as it is. To call one with declared
// inputs yourself, draw them through test->problem.inputs and give them to the
// scenario. A call with the wrong number of variables or inputs fails, and
// `means` then gives none.

#ifndef STRATOPT_PROBLEMS_BUILT_IN_H_
#define STRATOPT_PROBLEMS_BUILT_IN_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/problems/test_problem.h"

namespace stratopt {

// Later releases may add to them.
std::vector<std::string> BuiltInProblemNames();

// `settings` are the problem's options as the command's --set takes them:
// "name=value,name=value". An unknown name, option or value is an error that
// says what is allowed.
absl::StatusOr<TestProblem> BuiltInProblem(std::string_view name,
                                           std::string_view settings = "");

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_BUILT_IN_H_
