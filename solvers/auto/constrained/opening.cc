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

// Whether `site` is better than `other` by more than `noise` in each series.
bool ClearlyBetter(const Site& site, const Site& other, const ArrayXd& noise) {
  if (!site.worked()) return false;
  const Index count = site.means.size() - 1;
  const ArrayXd change =
      site.means.tail(count).max(0) - other.means.tail(count).max(0);
  if ((change > 0).any()) return false;
  return (change < -noise.tail(count)).any() ||
         site.means[0] < other.means[0] - noise[0];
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

Vector SizesAt(const SearchSpace& space, const Vector& x) {
  Vector sizes = space.start().cwiseAbs().cwiseMax(x.cwiseAbs());
  for (Index i = 0; i < sizes.size(); ++i) {
    const double width = space.box().upper[i] - space.box().lower[i];
    if (sizes[i] < 1e-9 * std::min(width, space.length())) {
      sizes[i] = space.length();
    }
    if (width < HUGE_VAL) sizes[i] = std::min(width, kDecade * sizes[i]);
    if (space.proportional()[i]) sizes[i] = 2 * x[i];
  }
  return sizes;
}

Site TryTheMiddle(Setting& setting) {
  const SearchSpace& space = setting.search.space();
  const Box& box = space.box();
  const Vector& start = space.start();
  const ArrayXd widths = box.upper - box.lower;
  const ArrayXd middles = space.proportional().select(
      (box.lower.array() * box.upper.array()).abs().sqrt(),
      box.lower.array() + widths / 2);
  const Vector toward = (widths < 1e3 * start.array().abs().max(1))
                            .select(middles - start.array(), 0.0);
  std::vector<Site> starts = setting.caller.start_sites();
  Site best = starts[0];
  if (toward.isZero(0) || setting.options.initial_step) return best;
  if (!setting.caller.sharing() && starts.size() == 1) {
    starts.push_back(setting.caller.CallAlone(start, 1));
  }
  const ArrayXd noise = 3 * (starts.back().means - best.means).abs();
  for (const double multiple : {1.0, 1.5, 1.9}) {
    const std::optional<Vector> x =
        space.region().Nearest(start + multiple * toward, setting.sizes);
    if (!x || *x == best.x) break;
    Site site = setting.Call(*x);
    if (!ClearlyBetter(site, best, noise)) break;
    best = std::move(site);
  }
  return best;
}

Site LeavePlateau(Setting& setting, const Site& start) {
  const Region& region = setting.search.space().region();
  const Evaluator& evaluator = setting.search.evaluator();
  const auto stuck = [&] {
    for (Index i = 1; i < start.means.size(); ++i) {
      const Habits& habits = setting.caller.habits(i);
      if (start.means[i] > 0 && habits.low == habits.high) return true;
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
    setting.caller.OpenBlock(1);
    Site site = setting.Call(
        region.Nearest(start.x + offset, setting.sizes).value_or(start.x));
    const Index count = site.means.size() - 1;
    // The first try is a probe like any other.
    if (i > 0 && !stuck() &&
        site.means.tail(count).max(0).sum() <
            start.means.tail(count).max(0).sum()) {
      return site;
    }
  }
  return start;
}

std::vector<Site> FindTheSwitch(Setting& setting, const Sites& sites) {
  constexpr int kHalvings = 8;
  Caller& caller = setting.caller;
  const Region& region = setting.search.space().region();
  std::vector<Site> found;
  for (Index series = 0; series < caller.series_count(); ++series) {
    const Habits& habits = caller.habits(series);
    if (!habits.two_valued() || habits.noisy || caller.KnownExact(series)) {
      continue;
    }
    auto [low, high] = std::ranges::minmax(
        sites, {}, [&](const Site& site) { return site.means[series]; });
    if (low.means[series] == high.means[series]) continue;
    for (int i = 0; i < kHalvings && !habits.noisy && habits.two_valued();
         ++i) {
      const Site site = setting.Call(
          region.Nearest((low.x + high.x) / 2, setting.sizes).value_or(low.x));
      if (!site.worked()) break;
      caller.Repeat(site, 2);
      (site.means[series] == low.means[series] ? low : high) =
          found.emplace_back(site);
    }
    if (habits.two_valued() && setting.running()) caller.TakeForExact(series);
  }
  return found;
}

std::vector<Site> FirstSites(Setting& setting, const Region& region,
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
