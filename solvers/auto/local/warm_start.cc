#include "stratopt/solvers/auto/local/warm_start.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/common/earlier.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// Enough for the variances to settle.
constexpr int kFits = 12;
constexpr int64_t kCheckScenarios = 6;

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
std::optional<LocalModel> NewModel(Context& context, const Cloud& cloud,
                                   const Vector& x, bool shared) {
  if (std::ssize(cloud.design) < x.size() + 2) return std::nullopt;
  const auto distance = [&](const DesignPoint& design_point) {
    return (design_point.x - x).squaredNorm();
  };
  const DesignPoint& base =
      shared ? cloud.design[0]
             : *std::ranges::min_element(cloud.design, {}, distance);
  std::map<int, double> levels;
  Eigen::ArrayXd changes(cloud.design.size());
  for (Index i = 0; i < changes.size(); ++i) {
    const DesignPoint& design_point = cloud.design[i];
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
  variances[shared || !context.oracle.noisy() ? kRough : kNoise] =
      context.oracle.noisy() ? 0.1 : 1e-6;
  Ellipsoid ellipsoid(cloud.radii);
  ellipsoid.Confine(context.Extents(x));
  LocalModel model(context.constants,
                   {x, base.means[0], 1, shared ? base.block : 0}, ellipsoid,
                   unit, variances);
  for (const DesignPoint& design_point : cloud.design) {
    model.Add({design_point.x, design_point.means[0], design_point.calls,
               shared ? design_point.block : 0});
  }
  return model;
}

// Learns the variances and, if `moves`, goes to the model's minimum. Returns
// whether the model is worth going on with. It is not if the way leads on from
// calls that are closer together than a new descent's would be.
bool Train(Context& context, LocalModel& model, bool moves) {
  const Vector first = model.center();
  bool leads_on = false;
  for (int fit = 0; fit < kFits; ++fit) {
    const std::optional<Plan> plan = model.Fit(model.Halfspaces(context.box()));
    if (!plan) return false;
    leads_on = plan->step.norm() > 0.99 &&
               plan->predicted_reduction > plan->regret / 2;
    if (moves && 2 * fit >= kFits && plan->predicted_reduction > plan->regret &&
        (plan->step - model.UnitsOf(first)).norm() < 1.5) {
      model.MoveTo(*plan, context.box().Project(model.PointAt(plan->step)));
    }
    model.Reshape(*plan, 0, 1, context.Extents(model.center()));
  }
  return !leads_on || !context.oracle.noisy() ||
         (model.ellipsoid().Extents().array() >
          context.FirstProbes().array() / 2)
             .any();
}

// The start may be in a corner that has no noise, so this looks where the calls
// were best.
void LookForNoise(Oracle& oracle, const Vector& best) {
  if (oracle.noise() != NoiseKind::kUnseen) return;
  oracle.Value(best);
  oracle.Repeat(best);
}

bool WorseThanStart(Context& context, const Vector& x) {
  Oracle& oracle = context.oracle;
  if (oracle.Value(x) <=
      context.search.evaluator().start_samples()[0].values[0]) {
    return false;
  }
  if (!oracle.noisy()) return true;
  const std::vector<Sample> samples =
      oracle.Samples(std::array{x, context.search.space().start()},
                     oracle.NextScenarios(kCheckScenarios), kCheckScenarios);
  if (!context.running() || !samples[0].mostly_worked()) return true;
  const Estimate rise = Difference(samples[0], samples[1]);
  return rise.mean > 2 * rise.standard_error();
}

// Whether new calls at the model's centre are far from what it says.
bool Contradicts(Context& context, const LocalModel& model) {
  constexpr int64_t kCalls = 3;
  Oracle& oracle = context.oracle;
  const Sample sample = oracle.Samples({&model.center(), 1},
                                       oracle.NextScenarios(kCalls), kCalls)[0];
  return !(std::abs(sample.moments.mean() - model.value()) <
           2.5 * model.noise());
}

// How to go on in noise. A model can take over only the calls that it has room
// for.
void ChoosePhase(Context& context, const Cloud& cloud, bool final, bool shared,
                 WarmStart& warm) {
  double kept = 0;
  for (const DesignPoint& design_point : cloud.design) {
    kept += design_point.calls;
  }
  bool settled =
      final || (shared && warm.model && warm.model->roughness() < 0.2);
  if (context.oracle.noise() == NoiseKind::kIndependent && warm.model) {
    settled = !Contradicts(context, *warm.model);
    if (settled && cloud.calls < 3 * kept) return;
  }
  warm.model.reset();
  if (!settled) return;
  // The running average forgets fast, so the earlier scenarios count twice.
  const double scenarios =
      2 * cloud.calls / static_cast<double>(warm.x.size() + 1);
  warm.newton = {Next::kStochasticNewton, warm.x, NAN, cloud.radii, scenarios,
                 /*from_warm_start=*/true};
}

}  // namespace

WarmStart TakeUpEarlierCalls(Context& context, const Archive& earlier,
                             bool modelled) {
  Oracle& oracle = context.oracle;

  const Vector& start = context.search.space().start();
  const Vector& sizes = context.scaling.sizes();
  const Design design = earlier.Points();
  const auto best = [&](bool noisy) {
    return BestPoint(design, oracle.goal(), sizes, noisy).x;
  };
  LookForNoise(oracle, best(/*noisy=*/false));
  std::optional<Vector> final =
      oracle.noisy() ? FinalPoint(context.search) : std::nullopt;
  WarmStart warm = {
      context.box().Project(final ? *final : best(oracle.noisy()))};

  Cloud cloud = {
      .calls =
          static_cast<double>(context.search.warm_start_calls().size()) / 2};
  bool shared = oracle.noise() == NoiseKind::kCommon;
  if (modelled) {
    const auto count = static_cast<size_t>(WindowSize(
        start.size(), oracle.noisy() ? context.constants.noisy_spare_points
                                     : context.constants.spare_points));
    const auto around = [&](const Design& all) {
      return CloudAround(all, warm.x, sizes, count, final.has_value());
    };
    cloud = shared ? around(earlier.PointsByScenarios()) : around(design);
    const size_t blocks = shared ? KeepShared(cloud.design) : 0;
    // Calls that all had one scenario say nothing of the noise.
    if (shared && (blocks == 1 || blocks == 2)) {
      return {WorseThanStart(context, warm.x) ? start : warm.x};
    }
    if (shared && blocks == 0) {
      shared = false;
      cloud = around(design);
    }
    if (auto model = NewModel(context, cloud, warm.x, shared);
        model && Train(context, *model, oracle.noisy() && !final)) {
      warm.x = model->center();
      warm.model.emplace(*std::move(model));
    } else if (model) {
      warm.x = model->center();
      // A new descent with so few calls could only do worse.
      if (4 * static_cast<double>(context.search.budget()) > cloud.calls) {
        final.reset();
      }
    }
  }
  if (WorseThanStart(context, warm.x)) return {start};
  const double value = oracle.Value(warm.x);
  context.offer({.point = oracle.Presume(warm.x, value, 1)});
  if (oracle.noisy()) {
    ChoosePhase(context, cloud, final.has_value(), shared, warm);
  } else if (std::ranges::none_of(cloud.design,
                                  [&](const DesignPoint& design_point) {
                                    return design_point.x == warm.x &&
                                           design_point.means[0] == value;
                                  })) {
    // Values that were rounded would mislead an exact model.
    warm.model.reset();
  }
  return warm;
}

}  // namespace stratopt::internal
