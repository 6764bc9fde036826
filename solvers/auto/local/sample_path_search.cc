#include "stratopt/solvers/auto/local/sample_path_search.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/common/look_ahead.h"
#include "stratopt/solvers/auto/local/batch_fill.h"
#include "stratopt/solvers/auto/local/hidden_constraint.h"
#include "stratopt/solvers/auto/local/hold_out.h"
#include "stratopt/solvers/auto/local/model_guard.h"
#include "stratopt/solvers/auto/local/noise_watch.h"
#include "stratopt/solvers/auto/local/probe_choice.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// Fits are slow, so a descent gets at most this many for each variable.
constexpr int64_t kMostFitsPerVariable = 500;

// The first of the least values. NaN is never least.
size_t Lowest(const std::vector<double>& values) {
  const auto rank = [](double value) { return std::fmin(value, HUGE_VAL); };
  return std::ranges::min_element(values, {}, rank) - values.begin();
}

class SamplePathSearch : public Method {
 public:
  SamplePathSearch(Context& context, const FirstDesign& design,
                   LocalModel& model)
      : context_(context),
        oracle_(context.oracle),
        constants_(context.constants),
        model_(model),
        hold_out_(context),
        watch_(context, model),
        dimension_(model.center().size()),
        exact_(oracle_.noise() != NoiseKind::kIndependent),
        center_{model.center(), model.value()},
        wanted_calls_(model.usual_calls()),
        ahead_(context) {
    for (const auto& pair : design.pairs) {
      for (const Observation& probe : pair) {
        if (std::isinf(probe.value)) hidden_.Add(probe.x);
      }
    }
    worthwhile_ = !exact_ || hold_out_.Open(design, model_);
  }

  std::optional<Handover> Iterate() override;

 private:
  // Each returns the factor for the radius.
  double Step(const Plan& plan, double radius_factor);
  double Probe(const Plan& plan, const Probes& probes, double radius_factor);
  // With batches under independent noise, while no long step is called for.
  void Sweep(const Plan& plan, const Probes& probes, bool steps);
  double Advance(const Plan& plan, const std::vector<Halfspace>& halfspaces,
                 bool steps);
  void FillBatch(const Plan& plan, double length, std::vector<Vector>& points);
  std::vector<double> Observe(std::vector<Vector>& points);
  void Absorb(const Observation& observation);
  void Move(const Plan& plan, const Observation& center, double decrease);
  void Forget(const Plan& plan);
  void Report(const Plan& plan);
  double WidthBonus();
  Handover Finish(bool at_boundary);

  // The hidden constraint does most of the work of keeping clear.
  double RadiusFactorAtBoundary() const {
    return std::pow(constants_.expansion,
                    -0.5 / static_cast<double>(dimension_));
  }
  bool validated() const {
    return oracle_.noise() == NoiseKind::kCommon && !oracle_.rare_noise();
  }
  int64_t batch() const { return context_.search.batch(); }
  int64_t calls_per_point() const {
    return exact_ ? 1
                  : std::max<int64_t>(std::llround(wanted_calls_),
                                      1 + (batch() - 1) / MostInBatch(model_));
  }
  int64_t probe_count() const {
    return std::min(dimension_, calls_per_point());
  }

  Context& context_;
  Oracle& oracle_;
  const Constants& constants_;
  LocalModel& model_;
  HoldOut hold_out_;
  NoiseWatch watch_;
  Index dimension_;
  // Whether values are those of one fixed function.
  bool exact_;
  bool worthwhile_;
  Observation center_;
  double wanted_calls_;
  LookAhead ahead_;
  int64_t fits_ = 0;
  HiddenConstraint hidden_;
  ModelGuard guard_;
};

std::optional<Handover> SamplePathSearch::Iterate() {
  if (!worthwhile_) {
    return Handover{Next::kStochasticNewton, hold_out_.trusted().x};
  }
  // The values so far were taken for exact, but were not.
  const bool misled = exact_ && (oracle_.noise() == NoiseKind::kIndependent ||
                                 oracle_.rare_noise());
  if (misled || oracle_.failure_prone()) {
    return Handover{Next::kStochasticNewton, center_.x};
  }
  std::vector<Halfspace> halfspaces = model_.Halfspaces(context_.box());
  const std::optional<Halfspace> boundary = hidden_.Around(model_);
  if (boundary) halfspaces.push_back(*boundary);
  const std::optional<Plan> plan = model_.Fit(halfspaces);
  if (!plan || ++fits_ > kMostFitsPerVariable * (dimension_ + 1) ||
      (wanted_calls_ > constants_.most_calls_per_point && ahead_.empty())) {
    return Handover{Next::kStochasticNewton, center_.x, NAN,
                    model_.ellipsoid().radii(), exact_ ? 0 : 2 * wanted_calls_};
  }
  if (exact_) watch_.AfterFit(fits_, *plan, center_);

  const bool steps =
      plan->predicted_reduction > constants_.least_reduction * plan->regret;
  const int64_t count = batch() > 1 ? std::min(batch(), 2 * dimension_)
                        : steps     ? 1
                                    : probe_count();
  const double radius_factor = Advance(*plan, halfspaces, steps);
  guard_.NoteRadiusFactor(radius_factor);
  if (!context_.running()) return std::nullopt;
  if (const Vector pulled = context_.Pull(center_.x); pulled != center_.x) {
    std::vector<Vector> points = {pulled};
    const double value = Observe(points)[0];
    if (std::isfinite(value)) Move(*plan, {pulled, value}, 0);
  }
  Forget(*plan);
  const double rate = constants_.reshape_rate * static_cast<double>(count) /
                      static_cast<double>(dimension_);
  model_.Reshape(*plan, context_.options.learn_metric ? rate : 0, radius_factor,
                 context_.Extents(center_.x));
  if (validated() && !hold_out_.Review(center_, model_, *plan, fits_)) {
    return hold_out_.Leave(model_);
  }
  Report(*plan);
  if (context_.Negligible(model_.ellipsoid().Extents()) ||
      BelowRounding(model_.unit(), center_.value)) {
    return Finish(/*at_boundary=*/boundary && boundary->limit < 2);
  }
  return std::nullopt;
}

double SamplePathSearch::Advance(const Plan& plan,
                                 const std::vector<Halfspace>& halfspaces,
                                 bool steps) {
  const double width_bonus = exact_ ? 0 : WidthBonus();
  // Unless a long step will test the radius, it follows the best probe's
  // length.
  const bool long_step = steps && plan.step.norm() > 0.5 && ahead_.empty();
  const Probes probes =
      long_step
          ? Probes()
          : ChooseProbes(plan, halfspaces, static_cast<int>(probe_count()),
                         wanted_calls_, width_bonus);
  double radius_factor = std::cbrt(probes.length);
  if (batch() > 1 && !exact_ && !long_step) {
    Sweep(plan, probes, steps);
    return radius_factor;
  }
  radius_factor =
      steps ? Step(plan, radius_factor) : Probe(plan, probes, radius_factor);
  // Along a kink most steps fail at any radius, while the shape is learned.
  if (exact_ && radius_factor < 1 && model_.roughness() > 0.5) {
    radius_factor =
        std::pow(radius_factor,
                 constants_.kink_shrinkage / static_cast<double>(dimension_));
  }
  // A batch tells more about the radius than one call does.
  return batch() == 1
             ? radius_factor
             : std::pow(radius_factor, std::min(2.0, std::cbrt(batch())));
}

void SamplePathSearch::Sweep(const Plan& plan, const Probes& probes,
                             bool steps) {
  const bool long_step = steps && plan.step.norm() > 0.5;
  // Amid the calls the model needs no check.
  if (steps && !long_step) {
    Move(plan,
         {context_.box().Project(model_.PointAt(plan.step)), center_.value},
         plan.predicted_reduction);
  }
  const bool leaving =
      long_step || wanted_calls_ > constants_.most_calls_per_point;
  const RoundOfCalls round =
      ahead_.Next(leaving ? Pace::kDrain : Pace::kAhead, [&] {
        RoundOfCalls next = {.calls = calls_per_point()};
        for (const Vector& offset : probes.offsets) {
          next.points.push_back(context_.box().Project(model_.PointAt(offset)));
        }
        FillBatch(plan, probes.length, next.points);
        return next;
      });
  for (const Sample& sample : round.samples) {
    Absorb(
        {sample.x, oracle_.ValueOf(sample), static_cast<double>(round.calls)});
  }
}

void SamplePathSearch::FillBatch(const Plan& plan, double length,
                                 std::vector<Vector>& points) {
  if (batch() == 1) return;
  const int64_t calls = calls_per_point();
  const int64_t count =
      std::min((batch() + calls - 1) / calls,
               context_.search.evaluator().remaining() / calls);
  for (Vector& x : points) x = context_.box().Project(x);
  AddBatchFill(context_, model_, plan.step, length, exact_, count, points);
}

// Wide probes beat noise, and narrow ones the model's own error.
double SamplePathSearch::WidthBonus() {
  guard_.Track(model_.noise(), model_.noise_freedom());
  return constants_.width_bonus *
         (std::max(0.0, model_.roughness() - model_.misfit() - guard_.Alarm()) -
          0.5);
}

double SamplePathSearch::Step(const Plan& plan, double radius_factor) {
  const Forecast forecast =
      plan.surrogate.Predict(plan.step, static_cast<double>(calls_per_point()));
  const double before = model_.value();
  std::vector<Vector> points = {model_.PointAt(plan.step)};
  const double length = plan.step.norm();
  FillBatch(plan, exact_ ? std::clamp(length, 0.3, 1.0) : 1, points);
  const std::vector<double> values = Observe(points);
  const double value = values[0];
  if (const size_t best = Lowest(values);
      exact_ && best > 0 && values[best] < center_.value) {
    const bool kept = center_.value - value >
                      kPoorShare * plan.predicted_reduction * model_.unit();
    const double reach = model_.UnitsOf(points[best]).norm();
    Move(plan, {points[best], values[best]},
         (center_.value - values[best]) / model_.unit());
    return std::clamp(reach, 1 / constants_.expansion,
                      kept ? constants_.expansion : 1);
  }
  if (std::isnan(value)) return 1;
  if (std::isinf(value)) return RadiusFactorAtBoundary();

  const double surprise = (value - before) / model_.unit() +
                          plan.surrogate.CenterValue(0) - forecast.value;
  // In noise, what the model believes once it has seen the value.
  const double decrease =
      exact_ ? (center_.value - value) / model_.unit()
             : plan.predicted_reduction -
                   surprise * forecast.with_change / forecast.variance;
  const bool explosive =
      surprise > plan.predicted_reduction + 4 * std::sqrt(forecast.variance);
  if (!exact_ &&
      !guard_.Admits(value, static_cast<double>(calls_per_point()))) {
    return length > 0.5 ? 1 / constants_.expansion : radius_factor;
  }
  if (decrease > 0 && (exact_ || !explosive)) {
    Move(plan, {points[0], value}, decrease);
  }

  if (decrease < kPoorShare * plan.predicted_reduction) {
    // A failure that noise explains says nothing about the radius.
    if (exact_ || (length > 0.5 && surprise > 2 * std::sqrt(forecast.noise))) {
      return 1 / constants_.expansion;
    }
  } else if (decrease > kGoodShare * plan.predicted_reduction && length > 0.9) {
    return constants_.expansion;
  }
  return exact_ && length < 0.5
             ? std::min(radius_factor,
                        std::max(2 * length, 1 / constants_.expansion))
             : radius_factor;
}

double SamplePathSearch::Probe(const Plan& plan, const Probes& probes,
                               double radius_factor) {
  std::vector<Vector> points;
  points.reserve(probes.offsets.size());
  for (const Vector& offset : probes.offsets) {
    points.push_back(model_.PointAt(offset));
  }
  FillBatch(plan, probes.length, points);
  const std::vector<double> values = Observe(points);
  const size_t best = Lowest(values);
  if (!(exact_ && values[best] < center_.value) &&
      std::ranges::count(values, HUGE_VAL) > 0) {
    return RadiusFactorAtBoundary();
  }
  if (!exact_) return radius_factor;
  if (values[best] < center_.value) {
    Move(plan, {points[best], values[best]},
         (center_.value - values[best]) / model_.unit());
    return radius_factor;
  }
  // A whole sweep of probes that find nothing must shrink the radius.
  return std::min(radius_factor,
                  std::pow(constants_.expansion,
                           -1.0 / static_cast<double>(dimension_ + 1)));
}

std::vector<double> SamplePathSearch::Observe(std::vector<Vector>& points) {
  for (Vector& x : points) x = context_.box().Project(x);
  const std::vector<double> values = oracle_.Values(points, calls_per_point());
  const size_t best = Lowest(values);
  for (size_t i = 0; i < points.size(); ++i) {
    if (static_cast<int64_t>(i) >= MostInBatch(model_) && i != best) continue;
    Absorb({points[i], values[i], static_cast<double>(calls_per_point())});
  }
  return values;
}

void SamplePathSearch::Absorb(const Observation& observation) {
  if (std::isfinite(observation.value)) {
    model_.Add(observation);
    watch_.AfterCall(observation, center_);
  } else if (std::isinf(observation.value) && observation.x != center_.x) {
    hidden_.Add(observation.x);
  }
}

void SamplePathSearch::Move(const Plan& plan, const Observation& center,
                            double decrease) {
  context_.decrease += decrease * model_.unit();
  model_.MoveTo(plan, center.x);
  center_ = center;
}

// Calls per point rise once the model has to forget calls that still matter.
void SamplePathSearch::Forget(const Plan& plan) {
  const auto count = static_cast<double>(model_.observations().size());
  for (Index i = 0; model_.excess() > 0; ++i) {
    model_.ForgetOldest();
    if (exact_) continue;
    const double loss =
        (plan.weights.transpose() * plan.surrogate.Influence(i)).squaredNorm() /
        2;
    const double share = std::fmin(1.0, loss * count / plan.regret);
    wanted_calls_ = std::max(
        1.0,
        wanted_calls_ * (1 + 2 * (share - constants_.forgotten_share) / count));
  }
  hidden_.Age();
}

void SamplePathSearch::Report(const Plan& plan) {
  const bool doubted = validated() && !hold_out_.passing();
  const Observation& answer = doubted ? hold_out_.trusted() : center_;
  context_.offer(
      {.point = oracle_.Presume(
           answer.x, exact_ ? answer.value : model_.value(), calls_per_point()),
       .radius = model_.ellipsoid().radius(),
       .extents = model_.ellipsoid().Extents(),
       .estimated_gap =
           (plan.predicted_reduction + plan.regret) * model_.unit(),
       .noise = model_.noise(),
       .misfit = exact_ ? model_.roughness() : 0});
}

Handover SamplePathSearch::Finish(bool at_boundary) {
  watch_.BeforeEnding(center_, at_boundary);
  if (oracle_.noise() == NoiseKind::kCommon) {
    hold_out_.Check(center_, model_);
    return hold_out_.Leave(model_);
  }
  // One scenario's minimum, or its boundary, is not the mean's.
  if ((exact_ && oracle_.noisy()) ||
      (at_boundary && oracle_.had_transient_failure())) {
    return {Next::kStochasticNewton, center_.x};
  }
  const auto level = [&](const Observation& other) {
    return other.value == center_.value &&
           ((other.x - center_.x).array().abs() >
            1e-3 * context_.scaling.sizes().array())
               .all();
  };
  const bool plateau = std::ranges::any_of(model_.observations(), level);
  return {at_boundary ? Next::kBlocked
          : plateau   ? Next::kFlat
                      : Next::kConverged,
          center_.x, center_.value};
}

}  // namespace

std::unique_ptr<Method> MakeSamplePathSearch(Context& context,
                                             const FirstDesign& design,
                                             LocalModel& model) {
  return std::make_unique<SamplePathSearch>(context, design, model);
}

}  // namespace stratopt::internal
