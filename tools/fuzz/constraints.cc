#include <cmath>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_split.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/space/search_space.h"
#include "stratopt/tools/fuzz/fuzz.h"

namespace stratopt {

// Whatever the objective and constraints, a start that is accepted must meet
// those, and a call has a value or a fault. An objective follows a "|".
void Fuzz(absl::string_view text) {
  const std::pair<absl::string_view, absl::string_view> parts =
      absl::StrSplit(text, absl::MaxSplits('|', 1));
  const Problem problem = {
      .objective = [](std::span<const double>, Scenario&) { return 0.0; },
      .start = {1, 2, 3},
      .lower = {-100},
      .variables = {{"a"}, {"b"}, {"n", true}},
      .outputs = {"cost", "w"},
      .constraints = absl::StrSplit(parts.first, ';', absl::SkipEmpty()),
      .objective_expression = std::string(parts.second)};
  if (!Validate(problem).ok()) return;
  SearchSpace space(problem, problem.start, /*rescale=*/true);
  if (!space.MoveStartInside().ok()) return;
  const std::vector<double> x = space.ToProblem(space.start());
  const std::vector<double> outputs = {2, 0};
  if (space.question().FaultOfCall(x, outputs).empty() &&
      !std::isfinite(space.question().ValueOfCall(x, outputs))) {
    std::abort();
  }
  for (const internal::Constraint& constraint : space.constraints()) {
    if (!constraint.on_outputs() && !constraint.HoldsAt(x)) {
      std::abort();
    }
  }
}

}  // namespace stratopt
