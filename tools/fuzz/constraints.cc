#include <cstdlib>
#include <string>
#include <vector>

#include "absl/strings/str_split.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/core/search_space.h"
#include "stratopt/tools/fuzz/fuzz.h"

namespace stratopt {

// Whatever the constraints, a start that is accepted must meet them.
void Fuzz(absl::string_view text) {
  const Problem problem = {
      .objective = [](std::span<const double>, Scenario&) { return 0.0; },
      .start = {1, 2, 3},
      .lower = {-100},
      .variables = {{"a"}, {"b"}, {"n", true}},
      .outputs = {"cost", "w"},
      .constraints = absl::StrSplit(text, ';')};
  if (!Validate(problem).ok()) return;
  SearchSpace space(problem, problem.start, /*rescale=*/true);
  if (!space.MoveStartInside().ok()) return;
  for (const internal::Constraint& constraint : space.constraints()) {
    if (!constraint.on_outputs() &&
        !constraint.HoldsAt(space.ToProblem(space.start()))) {
      std::abort();
    }
  }
}

}  // namespace stratopt
