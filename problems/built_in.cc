#include "stratopt/problems/built_in.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/catalogue.h"

namespace stratopt {

std::vector<std::string> BuiltInProblemNames() {
  std::vector<std::string> names;
  for (const Recipe<TestProblem>& recipe : ProblemCatalogue()) {
    names.push_back(recipe.name);
  }
  return names;
}

absl::StatusOr<TestProblem> BuiltInProblem(std::string_view name,
                                           std::string_view settings) {
  STRATOPT_ASSIGN_OR_RETURN(const Recipe<TestProblem> recipe,
                            FindProblem(std::string(name)));
  const std::array<const OptionTable*, 1> tables = {&recipe.options};
  STRATOPT_RETURN_IF_ERROR(
      In(recipe.name, ApplySettings(std::string(settings), tables)));
  STRATOPT_ASSIGN_OR_RETURN(TestProblem test, recipe.make());
  test.problem.objective = [objective = test.problem.objective,
                            size = test.problem.start.size(),
                            inputs = test.problem.inputs.input_count()](
                               std::span<const double> x, Scenario& scenario) {
    if (x.size() == size && scenario.inputs().size() == inputs) {
      return objective(x, scenario);
    }
    return scenario.Fail(absl::StrCat("the problem has ", size,
                                      " variables and ", inputs,
                                      " inputs, but the call has ", x.size(),
                                      " and ", scenario.inputs().size()));
  };
  if (test.means) {
    test.means = [means = test.means,
                  size = test.problem.start.size()](std::span<const double> x) {
      return x.size() == size ? means(x) : std::vector<double>();
    };
  }
  return test;
}

}  // namespace stratopt
