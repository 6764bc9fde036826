#include "stratopt/solvers/auto/newton/step_check.h"

#include <utility>

namespace stratopt::internal {

Task<CheckedStep> CheckStep(Oracle& oracle,
                            absl::FunctionRef<Vector(double)> at,
                            const Sample& base, double slack, bool bold) {
  CheckedStep best = {0, base};
  const auto attempt = [&](double multiple,
                           double most_increase) -> Task<bool> {
    const Vector x = at(multiple);
    if (x == best.sample.x) co_return false;
    Sample sample = co_await oracle.SampleAt(x, base.size(), base.scenarios);
    if (oracle.interrupted() ||
        !(Difference(sample, best.sample).mean <= most_increase)) {
      co_return false;
    }
    best = {multiple, std::move(sample)};
    co_return true;
  };
  for (const double multiple : {1.0, 1.0 / 3, 1.0 / 9, 1.0 / 27}) {
    if (co_await attempt(multiple, slack)) break;
  }
  if (!bold || best.multiple != 1) co_return best;
  if (co_await attempt(2, -slack)) co_await attempt(4, -slack);
  co_return best;
}

}  // namespace stratopt::internal
