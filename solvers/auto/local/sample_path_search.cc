#include "stratopt/solvers/auto/local/sample_path_search.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/common/look_ahead.h"
#include "stratopt/solvers/auto/local/batch_fill.h"
#include "stratopt/solvers/auto/local/hidden_constraint.h"
#include "stratopt/solvers/auto/local/hold_out.h"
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
        model_(model),
        hold_out_(context),
        watch_(context, model),
        dimension_(model.center().size()),
        exact_(noise_.objective() != NoiseFound::kIndependent),
        center_{model.center(), model.value()},
        wanted_calls_(model.usual_calls()),
        ahead_(context) {
    for (const auto& pair : design.pairs) {
      for (const Observation& probe : pair) {
        if (std::isinf(probe.value)) hidden_.Add(probe.x);
      }
    }
  }

  Task<> Open(const FirstDesign& design) {
    if (!exact_) co_return;
    worthwhile_ = co_await hold_out_.Open(design, model_);
  }

  Task<std::optional<Handover>> Iterate() override;

 private:
  // Each returns the factor for the radius.
  Task<double> Step(const Plan& plan, double radius_factor);
  Task<double> Probe(const Plan& plan, const Probes& probes,
                     double radius_factor);
  // With batches under independent noise, while no long step is called for.
  Task<> Sweep(const Plan& plan, const Probes& probes, bool steps);
  Task<double> Advance(const Plan& plan,
                       const std::vector<Halfspace>& halfspaces, bool steps);
  void FillBatch(const Plan& plan, double length, std::vector<Vector>& points);
  Task<std::vector<double>> Observe(std::vector<Vector>& points);
  Task<> Absorb(const Vector& x, double value, int64_t calls);
  void Move(const Plan& plan, const Observation& center, double decrease);
  void Forget(const Plan& plan);
  void Report(const Plan& plan);
  double WidthBonus() const;
  Task<Handover> Finish(bool at_boundary);

  // The hidden constraint does most of the work of keeping clear.
  double RadiusFactorAtBoundary() const {
    return std::pow(common_.expansion_factor,
                    -0.5 / static_cast<double>(dimension_));
  }
  bool validated() const {
    return noise_.objective() == NoiseFound::kCommon && !noise_.rare();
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
  NoiseModel& noise_ = oracle_.noise();
  const LocalSettings& settings_ = context_.settings.local;
  const CommonSettings& common_ = context_.settings.common;
  LocalModel& model_;
  HoldOut hold_out_;
  NoiseWatch watch_;
  Index dimension_;
  // Whether values are those of one fixed function.
  bool exact_;
  bool worthwhile_ = true;
  Observation center_;
  double wanted_calls_;
  LookAhead ahead_;
  int64_t fits_ = 0;
  HiddenConstraint hidden_;
};

Task<std::optional<Handover>> SamplePathSearch::Iterate() {
  if (!worthwhile_) {
    co_return Handover{Next::kStochasticNewton, hold_out_.trusted().x};
  }
  // The values so far were taken for exact, but were not.
  const bool misled =
      exact_ &&
      (noise_.objective() == NoiseFound::kIndependent || noise_.rare());
  if (misled || noise_.failure_prone()) {
    co_return Handover{Next::kStochasticNewton, center_.x};
  }
  std::vector<Halfspace> halfspaces = model_.Halfspaces(context_.box());
  const std::optional<Halfspace> boundary = hidden_.Around(model_);
  if (boundary) halfspaces.push_back(*boundary);
  const std::optional<Plan> plan = model_.Fit(halfspaces);
  if (!plan || ++fits_ > kMostFitsPerVariable * (dimension_ + 1) ||
      (wanted_calls_ > settings_.most_calls_per_point && ahead_.empty())) {
    co_return Handover{Next::kStochasticNewton, center_.x, NAN,
                       model_.ellipsoid().radii(),
                       exact_ ? 0 : 2 * wanted_calls_};
  }
  if (exact_) co_await watch_.AfterFit(fits_, *plan, center_);

  const bool steps =
      plan->predicted_reduction > common_.least_reduction * plan->regret;
  const int64_t count = batch() > 1 ? std::min(batch(), 2 * dimension_)
                        : steps     ? 1
                                    : probe_count();
  const double radius_factor = co_await Advance(*plan, halfspaces, steps);
  if (!context_.running()) co_return std::nullopt;
  if (const Vector pulled = co_await context_.Pull(center_.x);
      pulled != center_.x) {
    std::vector<Vector> points = {pulled};
    const double value = (co_await Observe(points))[0];
    if (std::isfinite(value)) Move(*plan, {pulled, value}, 0);
  }
  Forget(*plan);
  const double rate = common_.reshape_rate * static_cast<double>(count) /
                      static_cast<double>(dimension_);
  model_.Reshape(*plan, context_.options.learn_metric ? rate : 0, radius_factor,
                 context_.Extents(center_.x));
  if (validated()) {
    const bool teaches =
        co_await hold_out_.Review(center_, model_, *plan, fits_);
    if (!teaches) co_return co_await hold_out_.Leave(model_);
  }
  Report(*plan);
  if (context_.Negligible(model_.ellipsoid().Extents()) ||
      BelowRounding(model_.unit(), center_.value)) {
    co_return co_await Finish(/*at_boundary=*/boundary && boundary->limit < 2);
  }
  co_return std::nullopt;
}

Task<double> SamplePathSearch::Advance(const Plan& plan,
                                       const std::vector<Halfspace>& halfspaces,
                                       bool steps) {
  const double width_bonus = exact_ ? 0 : WidthBonus();
  // Unless a long step will test the radius, it follows the best probe's
  // length.
  const bool long_step =
      steps && plan.step.norm() > settings_.long_step && ahead_.empty();
  const Probes probes =
      long_step
          ? Probes()
          : ChooseProbes(plan, halfspaces, static_cast<int>(probe_count()),
                         wanted_calls_, width_bonus);
  double radius_factor = std::cbrt(probes.length);
  if (batch() > 1 && !exact_ && !long_step) {
    co_await Sweep(plan, probes, steps);
    co_return radius_factor;
  }
  if (steps) {
    radius_factor = co_await Step(plan, radius_factor);
  } else {
    radius_factor = co_await Probe(plan, probes, radius_factor);
  }
  // Along a kink most steps fail at any radius, while the shape is learned.
  if (exact_ && radius_factor < 1 &&
      model_.roughness() > settings_.rough_share) {
    radius_factor =
        std::pow(radius_factor,
                 settings_.kink_shrinkage / static_cast<double>(dimension_));
  }
  // A batch tells more about the radius than one call does.
  co_return batch() == 1
      ? radius_factor
      : std::pow(radius_factor, std::min(2.0, std::cbrt(batch())));
}

Task<> SamplePathSearch::Sweep(const Plan& plan, const Probes& probes,
                               bool steps) {
  const bool long_step = steps && plan.step.norm() > settings_.long_step;
  // Amid the calls the model needs no check.
  if (steps && !long_step) {
    Move(plan,
         {context_.box().Project(model_.PointAt(plan.step)), center_.value},
         plan.predicted_reduction);
  }
  const bool leaving =
      long_step || wanted_calls_ > settings_.most_calls_per_point;
  const Pace pace = leaving ? Pace::kDrain : Pace::kAhead;
  const auto next_round = [&] {
    RoundOfCalls next = {.calls = calls_per_point()};
    for (const Vector& offset : probes.offsets) {
      next.points.push_back(context_.box().Project(model_.PointAt(offset)));
    }
    FillBatch(plan, probes.length, next.points);
    return next;
  };
  const RoundOfCalls round = co_await ahead_.Next(pace, next_round);
  for (const Sample& sample : round.samples) {
    const double value = co_await oracle_.ValueOf(sample);
    co_await Absorb(sample.x, value, round.calls);
  }
}

void SamplePathSearch::FillBatch(const Plan& plan, double length,
                                 std::vector<Vector>& points) {
  if (batch() == 1) return;
  const int64_t calls = calls_per_point();
  const int64_t count = std::min((batch() + calls - 1) / calls,
                                 context_.search.remaining() / calls);
  for (Vector& x : points) x = context_.box().Project(x);
  AddBatchFill(context_, model_, plan.step, length, exact_, count, points);
}

// Wide probes beat noise, and narrow ones the model's own error.
double SamplePathSearch::WidthBonus() const {
  return common_.width_bonus *
         (std::max(0.0, model_.roughness() - model_.misfit()) -
          settings_.rough_share);
}

Task<double> SamplePathSearch::Step(const Plan& plan, double radius_factor) {
  const Forecast forecast =
      plan.surrogate.Predict(plan.step, static_cast<double>(calls_per_point()));
  const double before = model_.value();
  std::vector<Vector> points = {model_.PointAt(plan.step)};
  const double length = plan.step.norm();
  FillBatch(plan, exact_ ? std::clamp(length, settings_.least_fill, 1.0) : 1,
            points);
  const std::vector<double> values = co_await Observe(points);
  const double value = values[0];
  if (const size_t best = Lowest(values);
      exact_ && best > 0 && values[best] < center_.value) {
    const bool kept = center_.value - value >
                      kPoorShare * plan.predicted_reduction * model_.unit();
    const double reach = model_.UnitsOf(points[best]).norm();
    Move(plan, {points[best], values[best]},
         (center_.value - values[best]) / model_.unit());
    co_return std::clamp(reach, 1 / common_.expansion_factor,
                         kept ? common_.expansion_factor : 1);
  }
  if (std::isnan(value)) co_return 1;
  if (std::isinf(value)) co_return RadiusFactorAtBoundary();

  const double surprise = (value - before) / model_.unit() +
                          plan.surrogate.CenterValue(0) - forecast.value;
  // In noise, what the model believes once it has seen the value.
  const double decrease =
      exact_ ? (center_.value - value) / model_.unit()
             : plan.predicted_reduction -
                   surprise * forecast.with_change / forecast.variance;
  const bool explosive =
      surprise > plan.predicted_reduction +
                     settings_.explosion_errors * std::sqrt(forecast.variance);
  if (decrease > 0 && (exact_ || !explosive)) {
    Move(plan, {points[0], value}, decrease);
  }

  if (decrease < kPoorShare * plan.predicted_reduction) {
    // A failure that noise explains says nothing about the radius.
    if (exact_ ||
        (length > settings_.long_step &&
         surprise > settings_.failure_errors * std::sqrt(forecast.noise))) {
      co_return 1 / common_.expansion_factor;
    }
  } else if (decrease > kGoodShare * plan.predicted_reduction &&
             length > settings_.full_step) {
    co_return common_.expansion_factor;
  }
  co_return exact_&& length < settings_.long_step
      ? std::min(radius_factor,
                 std::max(2 * length, 1 / common_.expansion_factor))
      : radius_factor;
}

Task<double> SamplePathSearch::Probe(const Plan& plan, const Probes& probes,
                                     double radius_factor) {
  std::vector<Vector> points;
  points.reserve(probes.offsets.size());
  for (const Vector& offset : probes.offsets) {
    points.push_back(model_.PointAt(offset));
  }
  FillBatch(plan, probes.length, points);
  const std::vector<double> values = co_await Observe(points);
  const size_t best = Lowest(values);
  if (!(exact_ && values[best] < center_.value) &&
      std::ranges::count(values, HUGE_VAL) > 0) {
    co_return RadiusFactorAtBoundary();
  }
  if (!exact_) co_return radius_factor;
  if (values[best] < center_.value) {
    Move(plan, {points[best], values[best]},
         (center_.value - values[best]) / model_.unit());
    co_return radius_factor;
  }
  // A whole sweep of probes that find nothing must shrink the radius.
  co_return std::min(radius_factor,
                     std::pow(common_.expansion_factor,
                              -1.0 / static_cast<double>(dimension_ + 1)));
}

Task<std::vector<double>> SamplePathSearch::Observe(
    std::vector<Vector>& points) {
  for (Vector& x : points) x = context_.box().Project(x);
  const std::vector<double> values =
      co_await oracle_.Values(points, calls_per_point());
  const size_t best = Lowest(values);
  for (size_t i = 0; i < points.size(); ++i) {
    if (static_cast<int64_t>(i) >= MostInBatch(model_) && i != best) continue;
    co_await Absorb(points[i], values[i], calls_per_point());
  }
  co_return values;
}

Task<> SamplePathSearch::Absorb(const Vector& x, double value, int64_t calls) {
  const Observation observation = {x, value, static_cast<double>(calls)};
  if (std::isfinite(observation.value)) {
    model_.Add(observation);
    co_await watch_.AfterCall(observation, center_);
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
        wanted_calls_ * (1 + settings_.replication_rate *
                                 (share - settings_.forgotten_share) / count));
  }
  hidden_.Age();
}

void SamplePathSearch::Report(const Plan& plan) {
  const bool unconfirmed = validated() && !hold_out_.passing();
  const Observation& answer = unconfirmed ? hold_out_.trusted() : center_;
  context_.offer(
      {.point = oracle_.Predicted(
           answer.x, exact_ ? answer.value : model_.value(), calls_per_point()),
       .radius = model_.ellipsoid().radius(),
       .extents = model_.ellipsoid().Extents(),
       .estimated_gap =
           (plan.predicted_reduction + plan.regret) * model_.unit(),
       .noise = model_.noise()});
}

Task<Handover> SamplePathSearch::Finish(bool at_boundary) {
  co_await watch_.BeforeEnding(center_, at_boundary);
  if (noise_.objective() == NoiseFound::kCommon) {
    co_await hold_out_.Check(center_, model_);
    co_return co_await hold_out_.Leave(model_);
  }
  // One scenario's minimum, or its boundary, is not the mean's.
  if ((exact_ && noise_.noisy()) ||
      (at_boundary && noise_.transient_failures())) {
    co_return {Next::kStochasticNewton, center_.x};
  }
  const auto level = [&](const Observation& other) {
    return other.value == center_.value &&
           ((other.x - center_.x).array().abs() >
            1e-3 * context_.scaling.sizes().array())
               .all();
  };
  const bool plateau = std::ranges::any_of(model_.observations(), level);
  co_return {at_boundary ? Next::kBlocked
             : plateau   ? Next::kFlat
                         : Next::kConverged,
             center_.x, center_.value};
}

}  // namespace

Task<std::unique_ptr<Method>> MakeSamplePathSearch(Context& context,
                                                   const FirstDesign& design,
                                                   LocalModel& model) {
  auto search = std::make_unique<SamplePathSearch>(context, design, model);
  co_await search->Open(design);
  co_return search;
}

}  // namespace stratopt::internal
