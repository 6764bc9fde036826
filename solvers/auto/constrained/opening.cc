#include "stratopt/solvers/auto/constrained/opening.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// Sizes are known to within about this factor.
constexpr double kDecade = 10;

// Whether `design_point` is better than `other` by more than `noise` in each
// response.
bool ClearlyBetter(const DesignPoint& design_point, const DesignPoint& other,
                   const ArrayXd& noise) {
  if (!design_point.worked()) return false;
  const Index count = design_point.means.size() - 1;
  const ArrayXd change =
      design_point.means.tail(count).max(0) - other.means.tail(count).max(0);
  if ((change > 0).any()) return false;
  return (change < -noise.tail(count)).any() ||
         design_point.means[0] < other.means[0] - noise[0];
}

// Up to two points along a variable, on one side if the other has no room.
void AddProbes(const Region& region, const Frame& frame, Index variable,
               double length, size_t wanted, std::vector<Vector>& points) {
  wanted += points.size();
  for (const double multiple : {1.0, -1.0, 2.0, -2.0, 0.5, -0.5}) {
    Vector x = frame.center;
    x[variable] += multiple * length;
    // The others give way, rather than this one.
    Vector scales = frame.radii;
    scales[variable] /= kDecade;
    const std::optional<Vector> probe = region.Nearest(x, scales);
    if (probe && frame.ToUnits(*probe).norm() > 0.2 * std::abs(multiple) &&
        std::ranges::find(points, *probe) == points.end()) {
      points.push_back(*probe);
    }
    if (points.size() == wanted) return;
  }
}

}  // namespace

Task<DesignPoint> TryTheMiddle(SqpContext& sqp) {
  const SearchSpace& space = sqp.search.space();
  const Box& box = space.box();
  const Vector& start = space.start();
  const ArrayXd widths = box.upper - box.lower;
  const ArrayXd middles = space.proportional().select(
      (box.lower.array() * box.upper.array()).abs().sqrt(),
      box.lower.array() + widths / 2);
  const Vector toward = (widths < 1e3 * start.array().abs().max(1))
                            .select(middles - start.array(), 0.0);
  std::vector<DesignPoint> starts = sqp.oracle.start_points();
  DesignPoint best = starts[0];
  if (toward.isZero(0) || sqp.options.initial_step) co_return best;
  if (!sqp.noise.common() && starts.size() == 1) {
    starts.push_back(co_await sqp.oracle.MeasureAlone(start, 1));
  }
  const ArrayXd noise = sqp.settings.constrained.middle_margin *
                        (starts.back().means - best.means).abs();
  for (const double multiple : {1.0, 1.5, 1.9}) {
    const std::optional<Vector> x =
        space.region().Nearest(start + multiple * toward, sqp.sizes);
    if (!x || *x == best.x) break;
    DesignPoint design_point = co_await sqp.Call(*x);
    if (!ClearlyBetter(design_point, best, noise)) break;
    best = std::move(design_point);
  }
  co_return best;
}

Task<DesignPoint> LeavePlateau(SqpContext& sqp, const DesignPoint& start) {
  const Region& region = sqp.search.space().region();
  const auto stuck = [&] {
    for (Index i = 1; i < start.means.size(); ++i) {
      const NoiseProfile& profile = sqp.noise.profile(i);
      if (start.means[i] > 0 && profile.low == profile.high) return true;
    }
    return false;
  };
  const Index sweep = start.x.size() + 1;
  for (Index i = 0; i < 200 * sweep && stuck() && sqp.running() &&
                    2 * sqp.search.calls() < sqp.search.search_budget();
       ++i) {
    // More of everything, or less, is the likeliest way, so half the tries are
    // such.
    Vector offset = sqp.sizes * std::ldexp(0.25, static_cast<int>(i / 4 % 8));
    for (double& part : offset) {
      part *= i % 4 < 2
                  ? (i % 4 == 0 ? 1 : -1) * sqp.search.stream().Uniform(0.7, 1)
                  : sqp.search.stream().Uniform(-1, 1);
    }
    sqp.OpenBlock(1);
    DesignPoint design_point = co_await sqp.Call(
        region.Nearest(start.x + offset, sqp.sizes).value_or(start.x));
    const Index count = design_point.means.size() - 1;
    // The first try is a probe like any other.
    if (i > 0 && !stuck() &&
        design_point.means.tail(count).max(0).sum() <
            start.means.tail(count).max(0).sum()) {
      co_return design_point;
    }
  }
  co_return start;
}

Task<std::vector<DesignPoint>> FirstPoints(SqpContext& sqp,
                                           const Region& region,
                                           const Frame& frame) {
  const Index size = frame.center.size();
  // A small budget cannot spare the calls that would show curvature.
  const int64_t remaining = sqp.search.remaining();
  const size_t each = remaining >= 8 * size ? 2 : 1;
  std::vector<Vector> points;
  for (Index i = 0; i < size && 3 * std::ssize(points) < 2 * remaining; ++i) {
    if (region.box.lower[i] == region.box.upper[i]) continue;
    // Round points give round values, which say little about noise.
    const double share =
        region.integer[i] ? 1 : sqp.search.stream().Uniform(0.9, 1);
    AddProbes(region, frame, i, share * frame.radii[i], each, points);
  }
  co_return co_await sqp.CallAll(points);
}

}  // namespace stratopt::internal
