#include "stratopt/solvers/auto/calibration/gauss_newton.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/calibration/clearest_sensitivity.h"
#include "stratopt/solvers/auto/calibration/residual_model.h"
#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/local/batch_fill.h"
#include "stratopt/solvers/auto/local/hidden_constraint.h"
#include "stratopt/solvers/auto/local/probe_choice.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// It ends after this many iterations in a row that made no call.
constexpr int kMostIdle = 50;

class GaussNewton : public Method {
 public:
  GaussNewton(Context& context, const Vector& start);

  Task<> Open(const Archive* earlier);

  Task<std::optional<Handover>> Iterate() override;

 private:
  bool noisy() const { return noise_.any(); }
  // Whether calls fail in some region, so that only a point that was called can
  // be the centre.
  bool blocked() const {
    return context_.search.failed_calls() > 0 && !noise_.transient_failures();
  }
  Index dimension() const { return best_.x.size(); }

  void TakeUp(const Archive& earlier);
  Task<> MakeFirstDesign();
  void MeasureNoise();
  std::vector<Halfspace> Halfspaces() const;
  // Calls a point, and enough others to fill a batch. Returns its
  // misfit, which is infinite if it failed.
  Task<double> Observe(const Vector& x, const ResidualPlan* plan);
  // Each returns the factor for the radius.
  Task<double> IterateExactly(const ResidualPlan& plan);
  Task<double> IterateInNoise(ResidualPlan& plan);
  Task<double> StepInNoise(ResidualPlan& plan);
  Task<double> Probe(const ResidualPlan& plan);
  void ChooseBlock(const ResidualPlan& plan, bool travels);
  void Report(const ResidualPlan& plan);

  Context& context_;
  const CalibrationSettings& settings_ = context_.settings.calibration;
  const CommonSettings& common_ = context_.settings.common;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  const Archive& archive_ = oracle_.archive();
  NoiseModel& noise_ = oracle_.noise();
  ResidualModel model_;
  HiddenConstraint hidden_;
  // The lowest observation, which is the centre if there is no noise.
  Observation best_;
  ClearestSensitivity sensitivity_;
  Block block_;
  Index block_size_ = 0;
  // The calls since the search last travelled, at most.
  double calls_at_rest_ = 0;
  bool knows_noise_ = false;

  Index probes_in_a_row_ = 0;
  int idle_ = 0;
};

GaussNewton::GaussNewton(Context& context, const Vector& start)
    : context_(context),
      oracle_(context.oracle),
      model_(context.settings, start,
             Ellipsoid::AlongAxes(context.FirstProbes())),
      best_{start, HUGE_VAL},
      block_(oracle_.first_block()) {}

Task<> GaussNewton::Open(const Archive* earlier) {
  MeasureNoise();
  // The start's calls are paid for.
  const std::optional<DesignPoint> known = oracle_.Known(best_.x);
  if (noisy() && known && known->worked() && !noise_.common()) {
    best_ = ObservationOf(*known, goal_.term_count());
    model_.Add(best_);
  } else {
    co_await Observe(best_.x, nullptr);
  }
  if (std::isinf(best_.value)) co_return;
  if (earlier != nullptr) TakeUp(*earlier);
  if (std::ssize(model_.observations()) < dimension() + 2) {
    co_await MakeFirstDesign();
  }
}

// From the points that have been called more than once.
void GaussNewton::MeasureNoise() {
  knows_noise_ = noisy();
  const Index count = goal_.term_count();
  double squares = 0;
  double freedom = 0;
  for (const Archive::Entry& entry : archive_.entries()) {
    if (!noisy() || entry.worked < 2) continue;
    const DesignPoint point = goal_.Summarize(archive_.SampleAt(entry));
    const Eigen::Map<const Matrix> terms(point.terms.data(), count,
                                         std::ssize(point.terms) / count);
    squares += (terms.colwise() - terms.rowwise().mean()).squaredNorm();
    freedom += point.calls - 1;
  }
  model_.SetNoise(
      {noisy(), noise_.common(),
       squares / std::max(1.0, freedom) / static_cast<double>(count)});
}

void GaussNewton::TakeUp(const Archive& earlier) {
  const Index count = goal_.term_count();
  // Exact values that are of another model would mislead.
  const std::optional<DesignPoint> same = earlier.PointAt(best_.x);
  if (!noisy() && (!same || !(std::abs(same->means[0] - best_.value) <=
                              1e-9 * best_.value))) {
    return;
  }
  const Neighbourhood nearby =
      NeighbourhoodOf(noisy() && noise_.common() ? earlier.PointsByScenarios()
                                                 : earlier.Points(),
                      best_.x, context_.scaling.sizes(),
                      WindowSize(dimension(), common_.noisy_spare_points),
                      /*latest=*/false);
  // A search that has stopped leaves calls too close together to go on from.
  if ((Ellipsoid(nearby.radii).Extents().array() <
       1e-4 * context_.scaling.sizes().array())
          .any()) {
    return;
  }
  for (DesignPoint point : nearby.design) {
    point.block = -point.block;
    if (noisy() || point.x != best_.x) model_.Add(ObservationOf(point, count));
  }
  if (noisy()) {
    calls_at_rest_ = std::min(
        nearby.calls, static_cast<double>(context_.search.budget()) / 4);
  }
}

// One probe along each variable, which is shortened while it fails or explodes.
Task<> GaussNewton::MakeFirstDesign() {
  const Vector start = best_.x;
  const double first = best_.value;
  Vector lengths = model_.ellipsoid().Extents();
  std::vector<Index> variables(dimension());
  std::iota(variables.begin(), variables.end(), 0);
  for (int attempt = 0; attempt < 4 && !variables.empty() && context_.running();
       ++attempt) {
    std::vector<Vector> points;
    for (const Index i : variables) {
      const Vector offset = lengths[i] *
                            context_.search.stream().Uniform(0.9, 1) *
                            Vector::Unit(dimension(), i);
      const Vector ahead = context_.search.space().Project(start + offset);
      const Vector behind = context_.search.space().Project(start - offset);
      points.push_back(std::abs(ahead[i] - start[i]) >
                               std::abs(behind[i] - start[i]) *
                                   (attempt % 2 == 0 ? 0.9 : 1.1)
                           ? ahead
                           : behind);
    }
    const std::vector<DesignPoint> design =
        co_await oracle_.Measure(points, block_);
    std::vector<Index> again;
    for (size_t k = 0; k < design.size(); ++k) {
      if (!design[k].worked()) {
        again.push_back(variables[k]);
        lengths[variables[k]] /= 4;
        continue;
      }
      const Observation observation =
          ObservationOf(design[k], goal_.term_count());
      model_.Add(observation);
      if (observation.value < best_.value) best_ = observation;
    }
    variables = std::move(again);
  }
  if (!noisy() || 2 * best_.value < first) model_.MoveTo(best_.x);
}

std::vector<Halfspace> GaussNewton::Halfspaces() const {
  std::vector<Halfspace> halfspaces = model_.Halfspaces(context_.box());
  const Region& region = context_.search.space().region();
  for (Index j = 0; j < region.limits.size(); ++j) {
    const Vector normal =
        model_.ellipsoid().radii().transpose() * region.normals.col(j);
    const double room =
        (region.limits[j] - region.normals.col(j).dot(model_.center())) /
        normal.norm();
    if (room < 2) {
      halfspaces.push_back({normal.normalized(), std::max(0.0, room)});
    }
  }
  if (const auto boundary = hidden_.Around(model_)) {
    halfspaces.push_back(*boundary);
  }
  return halfspaces;
}

Task<double> GaussNewton::Observe(const Vector& x, const ResidualPlan* plan) {
  Search& search = context_.search;
  const int64_t remaining = search.remaining();
  if (block_.calls > remaining && remaining > 0) {
    block_ = oracle_.NewBlock(remaining);
  }
  std::vector<Vector> points = {search.space().Project(x)};
  if (plan != nullptr && search.batch() > 1) {
    AddBatchFill(context_, model_, plan->step,
                 noisy() ? 1
                         : std::clamp(plan->step.norm(),
                                      context_.settings.local.least_fill, 1.0),
                 !noisy(), std::min(search.batch(), remaining) / block_.calls,
                 points);
  }
  // The first block's calls are known, and so would not be made again.
  if (noisy() && plan != nullptr &&
      block_.number == oracle_.first_block().number &&
      archive_.Find(points[0]) != nullptr) {
    block_ = oracle_.NewBlock(block_.calls);
  }
  const std::vector<DesignPoint> design =
      co_await oracle_.Measure(points, block_);
  double first = HUGE_VAL;
  for (const DesignPoint& point : design) {
    if (!point.worked()) {
      if (context_.running() && point.x != model_.center()) {
        hidden_.Add(point.x);
      }
      continue;
    }
    const Observation observation = ObservationOf(point, goal_.term_count());
    if (&point == design.data()) first = observation.value;
    if (observation.value < best_.value) best_ = observation;
    if (noisy() || std::ranges::count(model_.observations(), point.x,
                                      &Observation::x) == 0) {
      model_.Add(observation);
    }
    ++block_size_;
    calls_at_rest_ += point.calls;
  }
  co_return first;
}

Task<double> GaussNewton::Probe(const ResidualPlan& plan) {
  const Probes probes = ChooseProbes(
      plan, Halfspaces(), 1, static_cast<double>(block_.calls),
      noisy() ? common_.width_bonus *
                    (model_.roughness() - context_.settings.local.rough_share)
              : 0);
  ++probes_in_a_row_;
  if (std::isinf(co_await Observe(model_.PointAt(probes.offsets[0]), &plan))) {
    co_return std::sqrt(settings_.contraction);
  }
  co_return std::cbrt(probes.length);
}

Task<double> GaussNewton::IterateExactly(const ResidualPlan& plan) {
  const double before = best_.value;
  const double length = plan.step.norm();
  const bool steps =
      plan.predicted_reduction > (probes_in_a_row_ > dimension()
                                      ? 0
                                      : common_.least_reduction * plan.regret);
  double factor = 1;
  if (steps && !oracle_.Knows(model_.PointAt(plan.step))) {
    probes_in_a_row_ = 0;
    const double ratio =
        (before - co_await Observe(model_.PointAt(plan.step), &plan)) /
        (plan.predicted_reduction * model_.unit() * model_.unit());
    factor = ratio < kPoorShare
                 ? std::clamp(length, settings_.least_contraction,
                              settings_.most_contraction)
             : ratio > kGoodShare && length > settings_.long_step
                 ? settings_.expansion_factor
                 : std::clamp(settings_.radius_per_step * length,
                              settings_.least_contraction, 1.0);
  } else {
    // A whole sweep of probes that find nothing must shrink the radius.
    factor = std::min(co_await Probe(plan),
                      std::pow(settings_.sweep_shrinkage,
                               1 / static_cast<double>(dimension() + 1)));
    // What is left to gain is lost in rounding.
    if (!(plan.predicted_reduction + plan.regret > 1e-14 * plan.value)) {
      factor = 0.1;
    }
  }
  context_.decrease += before - best_.value;
  model_.MoveTo(best_.x);
  co_return factor;
}

// Shared scenarios show the slopes, and new ones the residuals themselves.
void GaussNewton::ChooseBlock(const ResidualPlan& plan, bool travels) {
  const auto window =
      static_cast<double>(WindowSize(dimension(), common_.noisy_spare_points));
  const auto calls = static_cast<int64_t>(1 + calls_at_rest_ / window);
  const bool stale = !travels && (plan.level_regret > plan.regret ||
                                  block_size_ > dimension());
  if (noise_.common() && !stale) return;
  block_ = oracle_.NewBlock(std::min<int64_t>(calls, 1024));
  block_size_ = 0;
}

// The model judges the step once it has seen the call.
Task<double> GaussNewton::StepInNoise(ResidualPlan& plan) {
  probes_in_a_row_ = 0;
  const Vector step = plan.step;
  const double unit = model_.unit() * model_.unit();
  const double predicted = plan.predicted_reduction * unit;
  const double error = (plan.regret + plan.level_regret) * unit;
  const double seen = co_await Observe(model_.PointAt(step), &plan);
  if (std::isinf(seen) || !context_.running()) co_return settings_.contraction;
  std::optional<ResidualPlan> after = model_.Fit(Halfspaces());
  if (!after) co_return settings_.contraction;
  double decrease =
      -model_.Change(*after, step) * model_.unit() * model_.unit();
  // The model discounts an explosion, and so cannot judge one.
  if (seen >
      settings_.clear_ratio * (plan.value * unit + model_.NoiseOfCall(plan))) {
    decrease = -HUGE_VAL;
  }
  plan = *std::move(after);
  if (decrease > 0) {
    context_.decrease += decrease;
    model_.MoveTo(context_.search.space().Project(model_.PointAt(step)));
    plan.value -= decrease / (model_.unit() * model_.unit());
    if (decrease > settings_.clear_ratio * error) {
      calls_at_rest_ *= settings_.contraction;
    }
  }
  if (decrease < kPoorShare * predicted) {
    co_return predicted > 2 * error || std::isinf(decrease)
        ? settings_.contraction
        : 1;
  }
  co_return decrease > kGoodShare* predicted&& step.norm() > settings_.long_step
      ? std::sqrt(settings_.expansion_factor)
      : 1;
}

Task<double> GaussNewton::IterateInNoise(ResidualPlan& plan) {
  const bool significant =
      plan.predicted_reduction >
      common_.least_reduction * (plan.regret / 2 + plan.level_regret);
  ChooseBlock(plan, plan.predicted_reduction >
                        settings_.clear_ratio * plan.level_regret);
  if (significant &&
      (plan.step.norm() > settings_.short_step ||
       plan.predicted_reduction > 2 * (plan.regret + plan.level_regret))) {
    co_return co_await StepInNoise(plan);
  }
  // Amid the calls the model needs no check.
  const double share =
      plan.step.norm() > settings_.short_step ? common_.drift : 1;
  const Vector x =
      context_.search.space().Project(model_.PointAt(share * plan.step));
  const bool level = plan.level_regret > settings_.clear_ratio * plan.regret;
  // Only calls at the centre show that wide probes have misled the model. Where
  // it is the residuals there that are uncertain, the probes need not be so
  // wide.
  if (level || probes_in_a_row_ >= settings_.most_probes_in_a_row) {
    probes_in_a_row_ = 0;
    if (std::isfinite(co_await Observe(x, &plan))) model_.MoveTo(x);
    co_return level ? std::cbrt(settings_.contraction) : 1;
  }
  const double factor = co_await Probe(plan);
  if (!blocked()) model_.MoveTo(x);
  co_return factor;
}

void GaussNewton::Report(const ResidualPlan& plan) {
  const double unit = model_.unit() * model_.unit();
  context_.offer(
      {.point = oracle_.Predicted(model_.center(),
                                  noisy() ? plan.value * unit : best_.value,
                                  block_.calls),
       .radius = model_.ellipsoid().radius(),
       .extents = model_.ellipsoid().Extents(),
       .estimated_gap =
           (plan.predicted_reduction + plan.regret + plan.level_regret) * unit,
       .sensitivity = sensitivity_.get()});
}

Task<std::optional<Handover>> GaussNewton::Iterate() {
  if (std::isinf(best_.value)) {
    co_return Handover{Next::kBlocked, best_.x, HUGE_VAL};
  }
  if (noisy() != knows_noise_) {
    co_return Handover{Next::kFirstDesign, model_.center()};
  }
  const int64_t calls = context_.calls();
  const bool flat =
      std::ranges::all_of(model_.observations(), [&](const Observation& other) {
        return other.residuals == best_.residuals;
      });
  if (flat && !noisy() && model_.observations().size() > 1) {
    co_return Handover{Next::kFlat, best_.x, best_.value};
  }
  model_.Forget();
  std::optional<ResidualPlan> plan = model_.Fit(Halfspaces());
  if (!plan) co_return Handover{Next::kFirstDesign, model_.center()};
  sensitivity_.Update(model_.Describe(*plan), noisy());
  // The last calls still have something to say.
  if (noisy() && !blocked() && context_.search.remaining() == 0 &&
      plan->step.norm() < settings_.short_step) {
    model_.MoveTo(context_.search.space().Project(model_.PointAt(plan->step)));
    Report(*plan);
  }
  double factor = 1;
  if (noisy()) {
    factor = co_await IterateInNoise(*plan);
  } else {
    factor = co_await IterateExactly(*plan);
  }
  if (!context_.running()) co_return std::nullopt;
  hidden_.Age();
  const double rate =
      common_.reshape_rate / 2 / static_cast<double>(dimension());
  model_.Reshape(*plan, context_.options.learn_metric ? rate : 0, factor,
                 context_.Extents(model_.center()));
  Report(*plan);
  idle_ = context_.calls() > calls ? 0 : idle_ + 1;
  if (noisy() ? idle_ < kMostIdle
              : idle_ < kMostIdle && best_.value > 0 &&
                    !context_.Negligible(model_.ellipsoid().Extents())) {
    co_return std::nullopt;
  }
  const std::optional<Halfspace> boundary = hidden_.Around(model_);
  co_return Handover{
      boundary && boundary->limit < 2 ? Next::kBlocked : Next::kConverged,
      model_.center(), best_.value};
}

}  // namespace

Task<std::unique_ptr<Method>> MakeGaussNewton(Context& context,
                                              const Vector& start,
                                              const Archive* earlier) {
  auto search = std::make_unique<GaussNewton>(context, start);
  co_await search->Open(earlier);
  co_return search;
}

}  // namespace stratopt::internal
