#include "stratopt/solvers/auto/newton/step_check.h"

#include <utility>

namespace stratopt::internal {

CheckedStep CheckStep(Oracle& oracle, absl::FunctionRef<Vector(double)> at,
                      const Sample& base, double slack, bool bold) {
  CheckedStep best = {0, base};
  const auto attempt = [&](double multiple, double most_rise) {
    const Vector x = at(multiple);
    if (x == best.sample.x) return false;
    Sample sample =
        std::move(oracle.Samples({&x, 1}, base.scenarios, base.size())[0]);
    if (oracle.interrupted() ||
        !(Difference(sample, best.sample).mean <= most_rise)) {
      return false;
    }
    best = {multiple, std::move(sample)};
    return true;
  };
  for (const double multiple : {1.0, 1.0 / 3, 1.0 / 9, 1.0 / 27}) {
    if (attempt(multiple, slack)) break;
  }
  if (bold && best.multiple == 1 && attempt(2, -slack)) {
    attempt(4, -slack);
  }
  return best;
}

}  // namespace stratopt::internal
