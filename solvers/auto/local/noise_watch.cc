#include "stratopt/solvers/auto/local/noise_watch.h"

#include <algorithm>
#include <cmath>

#include "stratopt/solvers/auto/local/hold_out.h"

namespace stratopt::internal {

Task<> NoiseWatch::AfterCall(const Observation& call,
                             const Observation& center) {
  if (std::abs(call.value - center.value) >
      std::max(settings_.surprise_units * model_.unit(), Noticeable(center))) {
    co_await oracle_.Recheck(call.x, /*urgent=*/true);
  }
}

Task<> NoiseWatch::AfterFit(int64_t fits, const Plan& plan,
                            const Observation& center) {
  if (noise_.noisy() || fits % ValidationPeriod(context_) != 0) co_return;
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
  if (noise_.objective() == NoiseFound::kUnknown) {
    co_await oracle_.Repeat(highest->x);
    co_return;
  }
  if (model_.roughness() > settings_.rough_share &&
      misfit > Noticeable(center)) {
    // The centre was picked for its low value, so it is the likeliest to be
    // noise.
    const Observation& suspect = ++suspects_ % 2 == 0 ? recent[worst] : center;
    co_await oracle_.Recheck(suspect.x);
  }
}

Task<> NoiseWatch::BeforeEnding(const Observation& center, bool at_boundary) {
  while (noise_.objective() == NoiseFound::kUnknown && context_.running() &&
         !noise_.transient_failures()) {
    co_await oracle_.FreshValue(center.x);
  }
  // A point among failures may itself have worked only by chance.
  for (int i = 0; at_boundary && i < 4 && !noise_.transient_failures(); ++i) {
    co_await oracle_.FreshValue(center.x);
  }
}

}  // namespace stratopt::internal
