#include "stratopt/solvers/auto/local/warm_start.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/common/earlier.h"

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

// Its blocks are those of the points if `shared`, and otherwise there is one.
std::optional<LocalModel> NewModel(Context& context,
                                   const Neighbourhood& nearby, const Vector& x,
                                   bool shared) {
  if (std::ssize(nearby.design) < x.size() + 2) return std::nullopt;
  const auto distance = [&](const DesignPoint& design_point) {
    return (design_point.x - x).squaredNorm();
  };
  const DesignPoint& base =
      shared ? nearby.design[0]
             : *std::ranges::min_element(nearby.design, {}, distance);
  std::map<int, double> levels;
  Eigen::ArrayXd changes(nearby.design.size());
  for (Index i = 0; i < changes.size(); ++i) {
    const DesignPoint& design_point = nearby.design[i];
    changes[i] =
        design_point.means[0] -
        (shared ? levels.try_emplace(design_point.block, design_point.means[0])
                      .first->second
                : base.means[0]);
  }
  const double unit = Typical(changes.abs());
  if (!(unit > 0)) return std::nullopt;
  PerTerm variances = TermVariances::Smooth();
  variances[kRelativeNoise] = 1e-4;
  if (shared) variances.segment<3>(kScenarioSlope) << 0.5, 0.05, 0.005;
  variances[shared || !context.noise.noisy() ? kRough : kNoise] =
      context.noise.noisy() ? 0.1 : 1e-6;
  Ellipsoid ellipsoid(nearby.radii);
  ellipsoid.Confine(context.Extents(x));
  LocalModel model(context.settings,
                   {x, base.means[0], 1, shared ? base.block : 0}, ellipsoid,
                   unit, variances);
  for (const DesignPoint& design_point : nearby.design) {
    model.Add({design_point.x, design_point.means[0], design_point.calls,
               shared ? design_point.block : 0});
  }
  return model;
}

// Learns the variances and, if `moves`, goes to the model's minimum. Returns
// whether the model is worth going on with. It is not if the way leads on from
// calls that are closer together than a new descent's would be.
bool Train(Context& context, LocalModel& model, bool moves) {
  const LocalSettings& settings = context.settings.local;
  const Vector first = model.center();
  bool leads_on = false;
  for (int fit = 0; fit < settings.warm_fits; ++fit) {
    const std::optional<Plan> plan = model.Fit(model.Halfspaces(context.box()));
    if (!plan) return false;
    leads_on = plan->step.norm() > 0.99 &&
               plan->predicted_reduction > plan->regret / 2;
    if (moves && 2 * fit >= settings.warm_fits &&
        plan->predicted_reduction > plan->regret &&
        (plan->step - model.UnitsOf(first)).norm() < settings.warm_reach) {
      model.MoveTo(*plan, context.box().Project(model.PointAt(plan->step)));
    }
    model.Reshape(*plan, 0, 1, context.Extents(model.center()));
  }
  return !leads_on || !context.noise.noisy() ||
         (model.ellipsoid().Extents().array() >
          context.FirstProbes().array() / 2)
             .any();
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
Task<bool> Contradicts(Context& context, const LocalModel& model) {
  constexpr int64_t kCalls = 3;
  Oracle& oracle = context.oracle;
  const Sample sample = co_await oracle.SampleAt(model.center(), kCalls);
  co_return !(std::abs(sample.moments.mean() - model.value()) <
              context.settings.local.contradiction_errors * model.noise());
}

// How to go on in noise. A model can take over only the calls that it has room
// for.
Task<> ChoosePhase(Context& context, const Neighbourhood& nearby, bool final,
                   bool shared, WarmStart& warm) {
  double kept = 0;
  for (const DesignPoint& design_point : nearby.design) {
    kept += design_point.calls;
  }
  bool settled =
      final || (shared && warm.model &&
                warm.model->roughness() < context.settings.local.smooth_share);
  if (context.noise.objective() == NoiseFound::kIndependent && warm.model) {
    settled = !co_await Contradicts(context, *warm.model);
    if (settled &&
        nearby.calls < context.settings.local.most_calls_left_out * kept) {
      co_return;
    }
  }
  warm.model.reset();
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
  const auto best = [&](bool noisy) {
    return BestPoint(design, context.goal, sizes, noisy).x;
  };
  co_await LookForNoise(oracle, best(/*noisy=*/false));
  std::optional<Vector> final =
      context.noise.noisy() ? FinalPoint(context.search) : std::nullopt;
  WarmStart warm = {
      context.box().Project(final ? *final : best(context.noise.noisy()))};

  Neighbourhood nearby = {
      .calls =
          static_cast<double>(context.search.earlier().archive.size()) / 2};
  bool shared = context.noise.objective() == NoiseFound::kCommon;
  if (modelled) {
    const auto count = static_cast<size_t>(WindowSize(
        start.size(), context.noise.noisy()
                          ? context.settings.common.noisy_spare_points
                          : context.settings.common.spare_points));
    const auto around = [&](const Design& all) {
      return NeighbourhoodOf(all, warm.x, sizes, count, final.has_value());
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
    if (auto model = NewModel(context, nearby, warm.x, shared);
        model && Train(context, *model, context.noise.noisy() && !final)) {
      warm.x = model->center();
      warm.model.emplace(*std::move(model));
    } else if (model) {
      warm.x = model->center();
      // A new descent with so few calls could only do worse.
      if (4 * static_cast<double>(context.search.budget()) > nearby.calls) {
        final.reset();
      }
    }
  }
  if (co_await WorseThanStart(context, warm.x)) co_return {start};
  const double value = co_await oracle.Value(warm.x);
  context.offer({.point = oracle.Predicted(warm.x, value, 1)});
  if (context.noise.noisy()) {
    co_await ChoosePhase(context, nearby, final.has_value(), shared, warm);
  } else if (std::ranges::none_of(nearby.design,
                                  [&](const DesignPoint& design_point) {
                                    return design_point.x == warm.x &&
                                           design_point.means[0] == value;
                                  })) {
    // Values that were rounded would mislead an exact model.
    warm.model.reset();
  }
  co_return warm;
}

}  // namespace stratopt::internal
