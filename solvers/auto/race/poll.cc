#include "stratopt/solvers/auto/race/poll.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

namespace stratopt::internal {
namespace {

using Eigen::Index;

constexpr size_t kMostTried = 10;
constexpr int kHalvings = 5;

Vector Moved(const Context& context, Vector x, Index variable, double step) {
  x[variable] += context.search.space().region().integer[variable]
                     ? std::copysign(std::ceil(std::abs(step)), step)
                     : step;
  return context.box().Project(x);
}

bool Alike(const std::vector<DesignPoint>& pair) {
  return ((pair[0].means - pair[1].means).abs() <= 1e-14 * pair[0].means.abs())
      .all();
}

}  // namespace

Task<std::vector<FlatVariable>> FindFlatVariables(const Context& context,
                                                  const Candidate& candidate) {
  const RaceSettings& settings = context.settings.race;
  Oracle& oracle = context.oracle;
  const Vector& x = candidate.point.x;
  std::vector<FlatVariable> flat;
  if (candidate.extents.size() == 0 || !context.RanksByCalls() ||
      (context.noise.any() && !context.noise.common())) {
    co_return flat;
  }
  const Eigen::ArrayXd shares =
      candidate.extents.cwiseQuotient(context.scaling.sizes());
  const Vector steps =
      context.settings.common.first_probe / 2 * context.scaling.sizes();
  for (Index i = 0, tried = 0; i < x.size() && tried < Index{kMostTried}; ++i) {
    // Probes grow along a variable that has no effect.
    if (shares[i] < settings.flat_ratio * shares.minCoeff() ||
        shares[i] < shares.maxCoeff() / settings.flat_range ||
        context.search.space().categorical()[i]) {
      continue;
    }
    ++tried;
    for (const double step : {steps[i], -steps[i]}) {
      const std::array<Vector, 2> pair = {x, Moved(context, x, i, step)};
      if (std::abs(pair[1][i] - x[i]) < steps[i] / 2 ||
          !context.search.space().Admits(pair[1])) {
        continue;
      }
      if (!Alike(co_await oracle.Survey(pair))) continue;
      if (context.noise.any()) {
        const Block block = oracle.NewBlock(settings.poll_scenarios);
        if (!Alike(co_await oracle.Measure(pair, block))) continue;
      }
      flat.push_back({i, step});
      break;
    }
  }
  co_return flat;
}

Task<std::optional<Vector>> BeyondTheEdge(const Context& context,
                                          const Vector& x,
                                          const FlatVariable& flat) {
  const auto alike = [&](double step) -> Task<bool> {
    const std::array pair = {
        x, context.search.space().Project(Moved(context, x, flat.index, step))};
    co_return Alike(co_await context.oracle.Survey(pair));
  };
  for (const double step : {-flat.step, flat.step}) {
    double inside = 0;
    double outside = step;
    int doublings = 0;
    for (; doublings <= kHalvings; ++doublings) {
      if (!co_await alike(outside)) break;
      inside = std::exchange(outside, 2 * outside);
    }
    if (doublings > kHalvings) continue;
    for (int i = 0; i < kHalvings; ++i) {
      const double middle = (inside + outside) / 2;
      const bool same = co_await alike(middle);
      (same ? inside : outside) = middle;
    }
    co_return context.search.space().Project(
        Moved(context, x, flat.index, outside + step / 2));
  }
  co_return std::nullopt;
}

Task<Vector> SearchCoordinates(const Context& context, Vector x) {
  Oracle& oracle = context.oracle;
  const Vector sizes = SizesAt(context.search.space(), x);
  const Vector first = x;
  DesignPoint best = co_await oracle.SurveyAt(x);
  Vector steps = context.settings.common.first_probe / 8 * sizes;
  for (int sweep = 0; (sweep < 2 || best.x != first) && context.running() &&
                      !context.Negligible(steps.cwiseAbs());
       ++sweep) {
    for (Index i = 0; i < x.size(); ++i) {
      double factor = 0.2;
      for (const double side : {1.0, -1.0}) {
        // The way back from a gain is known to be worse.
        if (side < 0 && best.x[i] != first[i] &&
            (best.x[i] > first[i]) == (steps[i] > 0)) {
          continue;
        }
        x = Moved(context, best.x, i, side * steps[i]);
        if (std::abs(steps[i]) < context.tolerance * sizes[i] ||
            !context.search.space().Admits(x)) {
          continue;
        }
        DesignPoint point = co_await oracle.SurveyAt(x);
        if (context.goal.Violation(point) > 0 ||
            !context.goal.Beats(point, best, 1e-13)) {
          continue;
        }
        best = std::move(point);
        factor = 2 * side;
        break;
      }
      steps[i] *= factor;
    }
  }
  co_return best.x;
}

}  // namespace stratopt::internal
