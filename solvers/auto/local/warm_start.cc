#include "stratopt/solvers/auto/local/warm_start.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/local/plan.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// Drops points that share their scenarios with no other, since they show no
// slope. Returns the blocks that are left.
size_t KeepShared(Design& design) {
  std::map<int, int> sizes;
  for (const DesignPoint& design_point : design) ++sizes[design_point.block];
  std::erase_if(design, [&](const DesignPoint& design_point) {
    return sizes[design_point.block] < 2;
  });
  std::ranges::stable_sort(design, {}, &DesignPoint::block);
  return std::ranges::count_if(
      sizes, [](const auto& block) { return block.second > 1; });
}

// The points that are in the search's region.
Design Usable(const Context& context, Design design) {
  std::erase_if(design, [&](const DesignPoint& point) {
    return !(Movable(context.region) ||
             point.x.array() == context.region.box.lower.array())
                .all() ||
           !(point.defined() || context.noise.any());
  });
  return design;
}

std::unique_ptr<LocalModels> NewModels(const Context& context,
                                       const Neighbourhood& nearby,
                                       const Vector& x) {
  Ellipsoid ellipsoid(nearby.radii);
  ellipsoid.Confine(context.Extents(x));
  const Frame frame(x, SectionOf(ellipsoid.radii(), context.region));
  if (std::ssize(nearby.design) < frame.freedom() + 2 || frame.freedom() == 0) {
    return nullptr;
  }
  auto models = std::make_unique<LocalModels>(context, frame);
  for (DesignPoint point : nearby.design) {
    // They are not those of the calls to come.
    point.block = -1 - point.block;
    models->Add(std::move(point));
  }
  return models;
}

// Learns the variances and, if `moves`, goes to the models' best point. Returns
// whether they are worth going on with. They are not if the way leads on from
// calls that are closer together than a new descent's would be.
bool Train(Context& context, LocalModels& models, bool moves) {
  const LocalSettings& settings = context.settings.local;
  const Vector first = models.center();
  bool leads_on = false;
  for (int fit = 0; fit < settings.warm_fits; ++fit) {
    if (!models.Fit({.one_scenario = false}) || models[0].traits().flat) {
      return false;
    }
    const Plan plan =
        MakePlan(models, context.region.WithIntegersFixed(first),
                 {1 - context.search.confidence(), settings.margin_reach});
    leads_on =
        plan.u.norm() > 0.94 && plan.predicted_reduction > plan.regret / 2;
    if (moves && 2 * fit >= settings.warm_fits &&
        plan.predicted_reduction > plan.regret &&
        (plan.u - models.frame().UnitsOf(first)).norm() < settings.warm_reach) {
      models.MoveTo(context.search.space().ProjectNonlinear(plan.x));
    }
    models.Replace(models.frame().ellipsoid());
  }
  return models.Fit({.one_scenario = false}) &&
         (!leads_on || !context.noise.noisy() ||
          (models.frame().ellipsoid().Extents().array() >
           context.FirstProbes().array() / 2)
              .any());
}

// The start may be in a corner that has no noise, so this looks where the calls
// were best.
Task<> LookForNoise(Oracle& oracle, const Vector& best) {
  if (oracle.noise().objective() != NoiseFound::kUnknown) co_return;
  co_await oracle.Value(best);
  co_await oracle.Repeat(best);
}

Task<bool> WorseThanStart(Context& context, const Vector& x) {
  Oracle& oracle = context.oracle;
  if (!context.RanksByCalls() ||
      context.goal.Violation(oracle.start_points()[0]) > 0) {
    co_return false;
  }
  if (co_await oracle.Value(x) <= context.search.start_samples()[0].values[0]) {
    co_return false;
  }
  if (!context.noise.noisy()) co_return true;
  const std::array points = {x, context.search.space().start()};
  const std::vector<Sample> samples =
      co_await oracle.Samples(points, context.settings.local.check_scenarios);
  if (!context.running() || !samples[0].mostly_worked()) co_return true;
  const Estimate increase = Difference(samples[0], samples[1]);
  co_return increase.mean > 2 * increase.standard_error();
}

// Whether new calls at the model's centre are far from what it says.
Task<bool> Contradicts(Context& context, const LocalModels& models) {
  constexpr int64_t kCalls = 3;
  const OutputModel& model = models[0];
  if (context.goal.calibrates()) co_return false;
  const DesignPoint point =
      co_await context.oracle.MeasureAlone(models.center(), kCalls);
  co_return !(std::abs(point.means[0] - model.Mean(models.frame().origin())) <
              context.settings.local.contradiction_errors * model.unit() *
                  std::sqrt(model.CallVariance()));
}

// How to go on in noise. A model can take over only the calls that it has room
// for.
Task<> ChoosePhase(Context& context, const Neighbourhood& nearby, bool final,
                   bool shared, WarmStart& warm) {
  double kept = 0;
  for (const DesignPoint& design_point : nearby.design) {
    kept += design_point.calls;
  }
  const bool newton = context.NewtonSuits() && !context.limited;
  bool settled =
      final || (shared && warm.models && (*warm.models)[0].smooth_scenarios());
  if (context.noise.objective() == NoiseFound::kIndependent && warm.models) {
    settled = !co_await Contradicts(context, *warm.models);
    if (settled &&
        (!newton ||
         nearby.calls < context.settings.local.most_calls_left_out * kept)) {
      co_return;
    }
  } else if (!newton) {
    co_return;
  }
  warm.models.reset();
  if (!settled) co_return;
  // The running average forgets fast, so the earlier scenarios count twice.
  const double scenarios =
      2 * nearby.calls / static_cast<double>(warm.x.size() + 1);
  warm.newton = {Next::kStochasticNewton, warm.x, NAN, nearby.radii, scenarios,
                 /*from_warm_start=*/true};
}

}  // namespace

Task<WarmStart> TakeUpEarlierCalls(Context& context, const Archive& earlier,
                                   bool modelled) {
  Oracle& oracle = context.oracle;

  const Vector& start = context.search.space().start();
  const Vector& sizes = context.scaling.sizes();
  const Design design = earlier.Points();
  context.limited =
      context.limited ||
      std::ranges::any_of(design, [&](const DesignPoint& point) {
        return point.defined() && context.goal.Violation(point) > 0;
      });
  const auto best = [&](bool noisy) {
    return BestPoint(design, context.goal, sizes, noisy).x;
  };
  co_await LookForNoise(oracle, best(/*noisy=*/false));
  std::optional<Vector> final =
      context.noise.any() ? FinalPoint(context.search) : std::nullopt;
  WarmStart warm = {context.search.space().Project(
      final ? *final : best(context.noise.any()))};

  Neighbourhood nearby = {
      .calls =
          static_cast<double>(context.search.earlier().archive.size()) / 2};
  bool shared = context.noise.any() && context.noise.common();
  if (modelled) {
    const auto count = static_cast<size_t>(
        WindowSize(start.size(), context.noise.any()
                                     ? context.settings.local.noisy_spare_points
                                     : context.settings.local.spare_points));
    const auto around = [&](const Design& all) {
      return NeighbourhoodOf(Usable(context, all), warm.x, sizes, count,
                             final.has_value());
    };
    nearby = shared ? around(earlier.PointsByScenarios()) : around(design);
    const size_t blocks = shared ? KeepShared(nearby.design) : 0;
    // Calls that all had one scenario say nothing of the noise.
    if (shared && (blocks == 1 || blocks == 2)) {
      if (co_await WorseThanStart(context, warm.x)) warm.x = start;
      co_return warm;
    }
    if (shared && blocks == 0) {
      shared = false;
      nearby = around(design);
    }
    warm.models = NewModels(context, nearby, warm.x);
    const bool trained = warm.models && Train(context, *warm.models,
                                              context.noise.noisy() && !final);
    if (warm.models) warm.x = warm.models->center();
    if (warm.models && !trained) {
      warm.models.reset();
      // A new descent with so few calls could only do worse.
      if (4 * static_cast<double>(context.search.budget()) > nearby.calls) {
        final.reset();
      }
    }
  }
  if (co_await WorseThanStart(context, warm.x)) co_return {start};
  const double value = co_await oracle.Value(warm.x);
  if (std::isinf(value) && context.RanksByCalls()) co_return {start};
  context.offer({.point = oracle.Predicted(warm.x, value, 1)});
  if (context.noise.any()) {
    co_await ChoosePhase(context, nearby, final.has_value(), shared, warm);
  } else if (std::ranges::none_of(nearby.design,
                                  [&](const DesignPoint& design_point) {
                                    return design_point.x == warm.x &&
                                           design_point.means[0] == value;
                                  })) {
    // Values that were rounded would mislead an exact model.
    warm.models.reset();
  }
  co_return warm;
}

std::unique_ptr<LocalModels> ModelsAround(Context& context,
                                          const Archive& calls,
                                          const Vector& x) {
  const LocalSettings& settings = context.settings.local;
  const bool shared = context.noise.any() && context.noise.common();
  const Design design =
      Usable(context, shared ? calls.PointsByScenarios() : calls.Points());
  if (std::ssize(design) <= 2 * Movable(context.region).count()) return nullptr;
  Neighbourhood nearby = NeighbourhoodOf(
      design, x, context.scaling.sizes(),
      WindowSize(x.size(), context.noise.any() ? settings.noisy_spare_points
                                               : settings.spare_points),
      /*latest=*/false);
  if (std::ssize(nearby.design) <= 2 * Movable(context.region).count()) {
    return nullptr;
  }
  nearby.radii = context.FirstProbes().asDiagonal();
  return NewModels(context, nearby, x);
}

}  // namespace stratopt::internal
