#include "stratopt/solvers/auto/local/noise_watch.h"

#include <algorithm>
#include <cmath>

#include "stratopt/solvers/auto/local/hold_out.h"

namespace stratopt::internal {

bool NoiseWatch::Unsettled() const {
  for (Eigen::Index i = 0;
       oracle_.violations() > 0 && i < goal_.response_count(); ++i) {
    const NoiseProfile& profile = noise_.profile(i);
    if (profile.low < profile.high && !profile.noisy && !noise_.KnownExact(i)) {
      return true;
    }
  }
  return false;
}

Task<> NoiseWatch::AfterCall(const Observation& call,
                             const Observation& center) {
  if (call.calls == 1 && Unsettled() &&
      unsettled_calls_++ % settings_.repeat_period == 0) {
    co_await oracle_.Repeat(call.x);
  }
  const double unit =
      models_[0].unit() * (goal_.calibrates()
                               ? 1 + std::sqrt(center.value / models_[0].unit())
                               : 1);
  if (std::abs(call.value - center.value) >
      std::max(settings_.surprise_units * unit, Noticeable(center))) {
    co_await oracle_.Recheck(call.x, /*urgent=*/true);
  }
}

Task<> NoiseWatch::AfterFit(int64_t fits, const Observation& center) {
  const OutputModel& model = models_[0];
  if (noise_.noisy() || fits % ValidationPeriod(context_) != 0 ||
      model.surrogate() == nullptr) {
    co_return;
  }
  // Noise is likeliest to show where the model fits worst.
  const Design& design = models_.points().design();
  const Eigen::Index count =
      std::min(ValidationPeriod(context_), std::ssize(design));
  Eigen::Index worst = 0;
  const double misfit =
      model.surrogate()->Misfits().tail(count).abs().maxCoeff(&worst) *
      model.unit();
  const auto recent = design.end() - count;
  const auto highest = std::ranges::max_element(
      recent, design.end(), {},
      [](const DesignPoint& point) { return point.means[0]; });
  if (noise_.objective() == NoiseFound::kUnknown) {
    co_await oracle_.Repeat(highest->x);
  } else if (model.roughness() > settings_.rough_share &&
             misfit > Noticeable(center)) {
    // The centre was picked for its low value, so it is the likeliest to be
    // noise.
    const Vector& suspect = ++suspects_ % 2 == 0 ? recent[worst].x : center.x;
    co_await oracle_.Recheck(suspect);
  }
}

Task<> NoiseWatch::BeforeEnding(const Observation& center, bool at_boundary) {
  while (noise_.objective() == NoiseFound::kUnknown && context_.running() &&
         !noise_.transient_failures()) {
    co_await oracle_.FreshValue(center.x);
  }
  // One scenario says little of a constraint that has noise.
  if (noise_.any() && !noise_.noisy() && oracle_.violations() == 0) {
    co_await oracle_.MeasureAlone(
        center.x,
        std::min(settings_.scenarios_for_limits, context_.search.remaining()));
  }
  // A point among failures may itself have worked only by chance.
  for (int i = 0; at_boundary && i < 4 && !noise_.transient_failures(); ++i) {
    co_await oracle_.FreshValue(center.x);
  }
}

}  // namespace stratopt::internal
