#include "stratopt/solvers/auto/constrained/opening.h"

#include <algorithm>
#include <cmath>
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

DesignPoint TryTheMiddle(Setting& setting) {
  const SearchSpace& space = setting.search.space();
  const Box& box = space.box();
  const Vector& start = space.start();
  const ArrayXd widths = box.upper - box.lower;
  const ArrayXd middles = space.proportional().select(
      (box.lower.array() * box.upper.array()).abs().sqrt(),
      box.lower.array() + widths / 2);
  const Vector toward = (widths < 1e3 * start.array().abs().max(1))
                            .select(middles - start.array(), 0.0);
  std::vector<DesignPoint> starts = setting.oracle.start_points();
  DesignPoint best = starts[0];
  if (toward.isZero(0) || setting.options.initial_step) return best;
  if (!setting.oracle.sharing() && starts.size() == 1) {
    starts.push_back(setting.oracle.MeasureAlone(start, 1));
  }
  const ArrayXd noise = 3 * (starts.back().means - best.means).abs();
  for (const double multiple : {1.0, 1.5, 1.9}) {
    const std::optional<Vector> x =
        space.region().Nearest(start + multiple * toward, setting.sizes);
    if (!x || *x == best.x) break;
    DesignPoint design_point = setting.Call(*x);
    if (!ClearlyBetter(design_point, best, noise)) break;
    best = std::move(design_point);
  }
  return best;
}

DesignPoint LeavePlateau(Setting& setting, const DesignPoint& start) {
  const Region& region = setting.search.space().region();
  const Evaluator& evaluator = setting.search.evaluator();
  const auto stuck = [&] {
    for (Index i = 1; i < start.means.size(); ++i) {
      const NoiseProfile& profile = setting.oracle.profile(i);
      if (start.means[i] > 0 && profile.low == profile.high) return true;
    }
    return false;
  };
  const Index sweep = start.x.size() + 1;
  for (Index i = 0; i < 200 * sweep && stuck() && setting.running() &&
                    2 * evaluator.calls() < evaluator.budget();
       ++i) {
    // More of everything, or less, is the likeliest way, so half the tries are
    // such.
    Vector offset =
        setting.sizes * std::ldexp(0.25, static_cast<int>(i / 4 % 8));
    for (double& part : offset) {
      part *= i % 4 < 2 ? (i % 4 == 0 ? 1 : -1) *
                              setting.search.stream().Uniform(0.7, 1)
                        : setting.search.stream().Uniform(-1, 1);
    }
    setting.OpenBlock(1);
    DesignPoint design_point = setting.Call(
        region.Nearest(start.x + offset, setting.sizes).value_or(start.x));
    const Index count = design_point.means.size() - 1;
    // The first try is a probe like any other.
    if (i > 0 && !stuck() &&
        design_point.means.tail(count).max(0).sum() <
            start.means.tail(count).max(0).sum()) {
      return design_point;
    }
  }
  return start;
}

std::vector<DesignPoint> FindTheSwitch(Setting& setting, const Design& design) {
  constexpr int kHalvings = 8;
  Oracle& oracle = setting.oracle;
  const Region& region = setting.search.space().region();
  std::vector<DesignPoint> found;
  for (Index response = 0; response < oracle.goal().response_count();
       ++response) {
    const NoiseProfile& profile = oracle.profile(response);
    if (design.empty() || !profile.two_valued() || profile.noisy ||
        oracle.KnownExact(response)) {
      continue;
    }
    auto [low, high] =
        std::ranges::minmax(design, {}, [&](const DesignPoint& design_point) {
          return design_point.means[response];
        });
    if (low.means[response] == high.means[response]) continue;
    for (int i = 0; i < kHalvings && !profile.noisy && profile.two_valued();
         ++i) {
      const DesignPoint design_point = setting.Call(
          region.Nearest((low.x + high.x) / 2, setting.sizes).value_or(low.x));
      if (!design_point.worked()) break;
      oracle.Repeat(design_point.x, 2);
      (design_point.means[response] == low.means[response] ? low : high) =
          found.emplace_back(design_point);
    }
    if (profile.two_valued() && setting.running()) {
      oracle.TakeForExact(response);
    }
  }
  return found;
}

std::vector<DesignPoint> FirstPoints(Setting& setting, const Region& region,
                                     const Frame& frame) {
  const Index size = frame.center.size();
  // A small budget cannot spare the calls that would show curvature.
  const int64_t remaining = setting.search.evaluator().remaining();
  const size_t each = remaining >= 8 * size ? 2 : 1;
  std::vector<Vector> points;
  for (Index i = 0; i < size && 3 * std::ssize(points) < 2 * remaining; ++i) {
    if (region.box.lower[i] == region.box.upper[i]) continue;
    // Round points give round values, which say little about noise.
    const double share =
        region.whole[i] ? 1 : setting.search.stream().Uniform(0.9, 1);
    AddProbes(region, frame, i, share * frame.radii[i], each, points);
  }
  return setting.CallAll(points);
}

}  // namespace stratopt::internal
