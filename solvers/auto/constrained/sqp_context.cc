#include "stratopt/solvers/auto/constrained/sqp_context.h"

namespace stratopt::internal {
namespace {

bool NoiseUnsettled(const SqpContext& sqp) {
  for (Eigen::Index i = 0; i < sqp.goal.response_count(); ++i) {
    const NoiseProfile& profile = sqp.noise.profile(i);
    if (profile.low < profile.high && !profile.noisy &&
        !sqp.noise.KnownExact(i)) {
      return true;
    }
  }
  return false;
}

}  // namespace

Task<std::vector<DesignPoint>> SqpContext::CallAll(
    std::span<const Vector> points) {
  const int64_t failed = search.failed_calls();
  const std::vector<DesignPoint> design =
      co_await oracle.Measure(points, block);
  // The failure may belong to the block's scenarios.
  if (noise.transient_failures() && search.failed_calls() > failed) {
    OpenBlock(block.calls);
  }
  for (const DesignPoint& point : design) {
    if (point.worked() && point.calls == 1 && NoiseUnsettled(*this) &&
        unsettled_points++ % settings.constrained.repeat_period == 0) {
      co_await oracle.Repeat(point.x);
    }
  }
  for (const DesignPoint& point : design) answer.Offer(point);
  co_return design;
}

}  // namespace stratopt::internal
