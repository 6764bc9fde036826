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

// In radii, a step that tests the trust region's size.
constexpr double kLongStep = 0.8;
// One that stays amid the calls.
constexpr double kShortStep = 0.3;
// The factors for the radius after a good step and, in noise, a bad one. A
// model of each residual holds much further than one of their sum.
constexpr double kExpansion = 2.5;
constexpr double kContraction = 0.7;
// One figure is clearly above another at this ratio.
constexpr double kClearRatio = 4;
constexpr Index kMostProbesInARow = 3;
// It ends after this many iterations in a row that made no call.
constexpr int kMostIdle = 50;

class GaussNewton : public Method {
 public:
  GaussNewton(Context& context, const Vector& start, const Archive* earlier);

  std::optional<Handover> Iterate() override;

 private:
  bool noisy() const { return oracle_.any_noise(); }
  // Whether calls fail in some region, so that only a point that was called can
  // be the centre.
  bool blocked() const {
    return context_.search.evaluator().failed_calls() > 0 &&
           !oracle_.had_transient_failure();
  }
  Index dimension() const { return best_.x.size(); }

  void TakeUp(const Archive& earlier);
  void MakeFirstDesign();
  void MeasureNoise();
  std::vector<Halfspace> Halfspaces() const;
  // Calls `points` and enough others to fill a batch. Returns the first's
  // misfit, which is infinite if it failed.
  double Observe(std::vector<Vector> points, const ResidualPlan* plan);
  // Each returns the factor for the radius.
  double IterateExactly(const ResidualPlan& plan);
  double IterateInNoise(ResidualPlan& plan);
  double StepInNoise(ResidualPlan& plan);
  double Probe(const ResidualPlan& plan);
  void ChooseBlock(const ResidualPlan& plan, bool travels);
  void Report(const ResidualPlan& plan);

  Context& context_;
  Oracle& oracle_;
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

GaussNewton::GaussNewton(Context& context, const Vector& start,
                         const Archive* earlier)
    : context_(context),
      oracle_(context.oracle),
      model_(context.constants, start,
             Ellipsoid::AlongAxes(context.FirstProbes())),
      best_{start, HUGE_VAL},
      block_(oracle_.home()) {
  MeasureNoise();
  // The start's calls are paid for.
  const Archive::Entry* known = oracle_.archive().Find(start);
  if (noisy() && known != nullptr && known->point.worked() &&
      !oracle_.sharing()) {
    best_ = ObservationOf(oracle_.archive().WithTerms(*known),
                          oracle_.goal().term_count());
    model_.Add(best_);
  } else {
    Observe({start}, nullptr);
  }
  if (std::isinf(best_.value)) return;
  if (earlier != nullptr) TakeUp(*earlier);
  if (std::ssize(model_.observations()) < dimension() + 2) MakeFirstDesign();
}

// From the points that have been called more than once.
void GaussNewton::MeasureNoise() {
  knows_noise_ = noisy();
  const Index count = oracle_.goal().term_count();
  double squares = 0;
  double freedom = 0;
  for (const Archive::Entry& entry : oracle_.archive().entries()) {
    if (!noisy() || entry.point.calls < 2) continue;
    const DesignPoint point = oracle_.archive().WithTerms(entry);
    const Eigen::Map<const Matrix> terms(point.terms.data(), count,
                                         std::ssize(point.terms) / count);
    squares += (terms.colwise() - terms.rowwise().mean()).squaredNorm();
    freedom += point.calls - 1;
  }
  model_.SetNoise(
      {noisy(), oracle_.sharing(),
       squares / std::max(1.0, freedom) / static_cast<double>(count)});
}

void GaussNewton::TakeUp(const Archive& earlier) {
  const Index count = oracle_.goal().term_count();
  // Exact values that are of another model would mislead.
  const Archive::Entry* same = earlier.Find(best_.x);
  if (!noisy() &&
      (same == nullptr ||
       std::abs(same->point.means[0] - best_.value) > 1e-9 * best_.value)) {
    return;
  }
  const Cloud cloud = CloudAround(
      noisy() && oracle_.sharing() ? earlier.PointsByScenarios()
                                   : earlier.Points(),
      best_.x, context_.scaling.sizes(),
      WindowSize(dimension(), context_.constants.noisy_spare_points),
      /*latest=*/false);
  // A search that has stopped leaves calls too close together to go on from.
  if ((Ellipsoid(cloud.radii).Extents().array() <
       1e-4 * context_.scaling.sizes().array())
          .any()) {
    return;
  }
  for (DesignPoint point : cloud.design) {
    point.block = -point.block;
    if (noisy() || point.x != best_.x) model_.Add(ObservationOf(point, count));
  }
  if (noisy()) {
    calls_at_rest_ = std::min(
        cloud.calls, static_cast<double>(context_.search.budget()) / 4);
  }
}

// One probe along each variable, which is shortened while it fails or explodes.
void GaussNewton::MakeFirstDesign() {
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
    const std::vector<DesignPoint> design = oracle_.Measure(points, block_);
    std::vector<Index> again;
    for (size_t k = 0; k < design.size(); ++k) {
      if (!design[k].worked()) {
        again.push_back(variables[k]);
        lengths[variables[k]] /= 4;
        continue;
      }
      const Observation observation =
          ObservationOf(design[k], oracle_.goal().term_count());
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

double GaussNewton::Observe(std::vector<Vector> points,
                            const ResidualPlan* plan) {
  Search& search = context_.search;
  const int64_t remaining = search.evaluator().remaining();
  if (block_.calls * std::ssize(points) > remaining && remaining > 0) {
    points.resize(1);
    block_ = oracle_.NewBlock(remaining);
  }
  for (Vector& x : points) x = search.space().Project(x);
  if (plan != nullptr && search.batch() > 1) {
    AddBatchFill(context_, model_, plan->step,
                 noisy() ? 1 : std::clamp(plan->step.norm(), 0.3, 1.0),
                 !noisy(), std::min(search.batch(), remaining) / block_.calls,
                 points);
  }
  // The home block's calls are known, and so would not be made again.
  if (noisy() && plan != nullptr && block_.number == oracle_.home().number &&
      oracle_.archive().Find(points[0]) != nullptr) {
    block_ = oracle_.NewBlock(block_.calls);
  }
  const std::vector<DesignPoint> design = oracle_.Measure(points, block_);
  double first = HUGE_VAL;
  for (const DesignPoint& point : design) {
    if (!point.worked()) {
      if (context_.running() && point.x != model_.center()) {
        hidden_.Add(point.x);
      }
      continue;
    }
    const Observation observation =
        ObservationOf(point, oracle_.goal().term_count());
    if (&point == design.data()) first = observation.value;
    if (observation.value < best_.value) best_ = observation;
    if (noisy() || std::ranges::count(model_.observations(), point.x,
                                      &Observation::x) == 0) {
      model_.Add(observation);
    }
    ++block_size_;
    calls_at_rest_ += point.calls;
  }
  return first;
}

double GaussNewton::Probe(const ResidualPlan& plan) {
  const Probes probes = ChooseProbes(
      plan, Halfspaces(), 1, static_cast<double>(block_.calls),
      noisy() ? context_.constants.width_bonus * (model_.roughness() - 0.5)
              : 0);
  ++probes_in_a_row_;
  if (std::isinf(Observe({model_.PointAt(probes.offsets[0])}, &plan))) {
    return std::sqrt(kContraction);
  }
  return std::cbrt(probes.length);
}

double GaussNewton::IterateExactly(const ResidualPlan& plan) {
  const double before = best_.value;
  const double length = plan.step.norm();
  const bool steps = plan.predicted_reduction >
                     (probes_in_a_row_ > dimension()
                          ? 0
                          : context_.constants.least_reduction * plan.regret);
  double factor = 1;
  if (steps && !oracle_.Knows(model_.PointAt(plan.step))) {
    probes_in_a_row_ = 0;
    const double ratio =
        (before - Observe({model_.PointAt(plan.step)}, &plan)) /
        (plan.predicted_reduction * model_.unit() * model_.unit());
    factor = ratio < kPoorShare ? std::clamp(length, 0.25, 0.5)
             : ratio > kGoodShare && length > kLongStep
                 ? kExpansion
                 : std::clamp(3 * length, 0.25, 1.0);
  } else {
    // A whole sweep of probes that find nothing must shrink the radius.
    factor = std::min(Probe(plan),
                      std::pow(0.5, 1 / static_cast<double>(dimension() + 1)));
    // What is left to gain is lost in rounding.
    if (!(plan.predicted_reduction + plan.regret > 1e-14 * plan.value)) {
      factor = 0.1;
    }
  }
  context_.decrease += before - best_.value;
  model_.MoveTo(best_.x);
  return factor;
}

// Shared scenarios show the slopes, and new ones the residuals themselves.
void GaussNewton::ChooseBlock(const ResidualPlan& plan, bool travels) {
  const auto window = static_cast<double>(
      WindowSize(dimension(), context_.constants.noisy_spare_points));
  const auto calls = static_cast<int64_t>(1 + calls_at_rest_ / window);
  const bool stale = !travels && (plan.level_regret > plan.regret ||
                                  block_size_ > dimension());
  if (oracle_.sharing() && !stale) return;
  block_ = oracle_.NewBlock(std::min<int64_t>(calls, 1024));
  block_size_ = 0;
}

// The model judges the step once it has seen the call.
double GaussNewton::StepInNoise(ResidualPlan& plan) {
  probes_in_a_row_ = 0;
  const Vector step = plan.step;
  const double unit = model_.unit() * model_.unit();
  const double predicted = plan.predicted_reduction * unit;
  const double error = (plan.regret + plan.level_regret) * unit;
  const double seen = Observe({model_.PointAt(step)}, &plan);
  if (std::isinf(seen) || !context_.running()) return kContraction;
  std::optional<ResidualPlan> after = model_.Fit(Halfspaces());
  if (!after) return kContraction;
  double decrease =
      -model_.Change(*after, step) * model_.unit() * model_.unit();
  // The model discounts an explosion, and so cannot judge one.
  if (seen > kClearRatio * (plan.value * unit + model_.NoiseOfCall(plan))) {
    decrease = -HUGE_VAL;
  }
  plan = *std::move(after);
  if (decrease > 0) {
    context_.decrease += decrease;
    model_.MoveTo(context_.search.space().Project(model_.PointAt(step)));
    plan.value -= decrease / (model_.unit() * model_.unit());
    if (decrease > kClearRatio * error) calls_at_rest_ *= kContraction;
  }
  if (decrease < kPoorShare * predicted) {
    return predicted > 2 * error || std::isinf(decrease) ? kContraction : 1;
  }
  return decrease > kGoodShare * predicted && step.norm() > kLongStep
             ? std::sqrt(kExpansion)
             : 1;
}

double GaussNewton::IterateInNoise(ResidualPlan& plan) {
  const bool significant =
      plan.predicted_reduction > context_.constants.least_reduction *
                                     (plan.regret / 2 + plan.level_regret);
  ChooseBlock(plan, plan.predicted_reduction > kClearRatio * plan.level_regret);
  if (significant &&
      (plan.step.norm() > kShortStep ||
       plan.predicted_reduction > 2 * (plan.regret + plan.level_regret))) {
    return StepInNoise(plan);
  }
  // Amid the calls the model needs no check.
  const double share =
      plan.step.norm() > kShortStep ? context_.constants.drift : 1;
  const Vector x =
      context_.search.space().Project(model_.PointAt(share * plan.step));
  const bool level = plan.level_regret > kClearRatio * plan.regret;
  // Only calls at the centre show that wide probes have misled the model. Where
  // it is the residuals there that are in doubt, the probes need not be so
  // wide.
  if (level || probes_in_a_row_ >= kMostProbesInARow) {
    probes_in_a_row_ = 0;
    if (std::isfinite(Observe({x}, &plan))) model_.MoveTo(x);
    return level ? std::cbrt(kContraction) : 1;
  }
  const double factor = Probe(plan);
  if (!blocked()) model_.MoveTo(x);
  return factor;
}

void GaussNewton::Report(const ResidualPlan& plan) {
  const double unit = model_.unit() * model_.unit();
  context_.offer(
      {.point = oracle_.Presume(model_.center(),
                                noisy() ? plan.value * unit : best_.value,
                                block_.calls),
       .radius = model_.ellipsoid().radius(),
       .extents = model_.ellipsoid().Extents(),
       .estimated_gap =
           (plan.predicted_reduction + plan.regret + plan.level_regret) * unit,
       .sensitivity = sensitivity_.get()});
}

std::optional<Handover> GaussNewton::Iterate() {
  if (std::isinf(best_.value)) {
    return Handover{Next::kBlocked, best_.x, HUGE_VAL};
  }
  if (noisy() != knows_noise_) {
    return Handover{Next::kFirstDesign, model_.center()};
  }
  const int64_t calls = context_.calls();
  const bool flat =
      std::ranges::all_of(model_.observations(), [&](const Observation& other) {
        return other.residuals == best_.residuals;
      });
  if (flat && !noisy() && model_.observations().size() > 1) {
    return Handover{Next::kFlat, best_.x, best_.value};
  }
  model_.Forget();
  std::optional<ResidualPlan> plan = model_.Fit(Halfspaces());
  if (!plan) return Handover{Next::kFirstDesign, model_.center()};
  sensitivity_.Update(model_.Describe(*plan), noisy());
  // The last calls still have something to say.
  if (noisy() && !blocked() && context_.search.evaluator().remaining() == 0 &&
      plan->step.norm() < kShortStep) {
    model_.MoveTo(context_.search.space().Project(model_.PointAt(plan->step)));
    Report(*plan);
  }
  const double factor = noisy() ? IterateInNoise(*plan) : IterateExactly(*plan);
  if (!context_.running()) return std::nullopt;
  hidden_.Age();
  const double rate =
      context_.constants.reshape_rate / 2 / static_cast<double>(dimension());
  model_.Reshape(*plan, context_.options.learn_metric ? rate : 0, factor,
                 context_.Extents(model_.center()));
  Report(*plan);
  idle_ = context_.calls() > calls ? 0 : idle_ + 1;
  if (noisy() ? idle_ < kMostIdle
              : idle_ < kMostIdle && best_.value > 0 &&
                    !context_.Negligible(model_.ellipsoid().Extents())) {
    return std::nullopt;
  }
  const std::optional<Halfspace> boundary = hidden_.Around(model_);
  return Handover{
      boundary && boundary->limit < 2 ? Next::kBlocked : Next::kConverged,
      model_.center(), best_.value};
}

}  // namespace

std::unique_ptr<Method> MakeGaussNewton(Context& context, const Vector& start,
                                        const Archive* earlier) {
  return std::make_unique<GaussNewton>(context, start, earlier);
}

}  // namespace stratopt::internal
