#include "stratopt/solvers/auto/local/noise_watch.h"

#include <algorithm>
#include <cmath>

#include "stratopt/solvers/auto/local/hold_out.h"

namespace stratopt::internal {

void NoiseWatch::AfterCall(const Observation& call, const Observation& center) {
  if (std::abs(call.value - center.value) >
      std::max(50 * model_.unit(), Noticeable(center))) {
    oracle_.Doubt(call.x, /*urgent=*/true);
  }
}

void NoiseWatch::AfterFit(int64_t fits, const Plan& plan,
                          const Observation& center) {
  if (oracle_.noisy() || fits % ValidationPeriod(context_) != 0) return;
  // Noise is likeliest to show where the model fits worst.
  const Eigen::Index count =
      std::min(ValidationPeriod(context_), std::ssize(model_.observations()));
  Eigen::Index worst = 0;
  const double misfit =
      plan.surrogate.Misfits().tail(count).abs().maxCoeff(&worst) *
      model_.unit();
  const auto recent = model_.observations().end() - count;
  const auto highest = std::ranges::max_element(
      recent, model_.observations().end(), {}, &Observation::value);
  if (oracle_.noise() == NoiseKind::kUnseen) {
    oracle_.Repeat(highest->x);
    return;
  }
  if (model_.roughness() > 0.5 && misfit > Noticeable(center)) {
    // The centre was picked for its low value, so it is the likeliest to be
    // luck.
    const Observation& suspect = ++doubts_ % 2 == 0 ? recent[worst] : center;
    oracle_.Doubt(suspect.x);
  }
}

void NoiseWatch::BeforeEnding(const Observation& center, bool at_boundary) {
  while (oracle_.noise() == NoiseKind::kUnseen && context_.running() &&
         !oracle_.had_transient_failure()) {
    oracle_.FreshValue(center.x);
  }
  // A point among failures may itself have worked only by luck.
  for (int i = 0; at_boundary && i < 4 && !oracle_.had_transient_failure();
       ++i) {
    oracle_.FreshValue(center.x);
  }
}

}  // namespace stratopt::internal
