#ifndef STRATOPT_PROBLEMS_CATALOGUE_H_
#define STRATOPT_PROBLEMS_CATALOGUE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/recipe.h"
#include "stratopt/problems/test_problem.h"

namespace stratopt {

// Every built-in problem, with its options at their defaults. If `inputs` has
// any, the problems that take inputs use them in place of their own.
std::vector<Recipe<TestProblem>> ProblemCatalogue(const InputMap& inputs = {});

absl::StatusOr<Recipe<TestProblem>> FindProblem(absl::string_view name,
                                                const InputMap& inputs = {});

bool TakesInputs(absl::string_view name);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_CATALOGUE_H_
