#include "stratopt/problems/built_in.h"

#include <array>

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
  return recipe.make();
}

}  // namespace stratopt
