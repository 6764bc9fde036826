#include "stratopt/solvers/auto/stepping.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/audit.h"
#include "stratopt/solvers/auto/fence.h"
#include "stratopt/solvers/auto/model_guard.h"
#include "stratopt/solvers/auto/probe_choice.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// The usual thresholds on the achieved share of a step's promise.
constexpr double kPoorShare = 0.1;
constexpr double kGoodShare = 0.7;
// Fits are slow, so a descent gets at most this many for each variable.
constexpr int64_t kMostFitsPerVariable = 500;

class Stepping {
 public:
  Stepping(Context& context, LocalModel& model)
      : context_(context),
        oracle_(context.oracle),
        constants_(context.constants),
        model_(model),
        audit_(context),
        dimension_(model.center().size()),
        exact_(oracle_.noise() != NoiseKind::kIndependent),
        center_{model.center(), model.value()} {}

  Handover Run(const FirstDesign& design);

 private:
  std::optional<Handover> Iterate();
  // Each returns the factor for the radius.
  double Step(const Plan& plan, double zoom);
  double Probe(const Plan& plan, const Probes& probes, double zoom);
  std::vector<double> Observe(std::vector<Vector>& points);
  void Move(const Plan& plan, const Observation& center, double decrease);
  void Forget(const Plan& plan);
  void Report(const Plan& plan);
  void LookForNoise(const Plan& plan);
  double WidthBonus();
  Handover Finish(bool fenced);

  // A change that is not negligible beside the whole descent.
  double Noticeable() const { return 1e-3 * oracle_.FromStart(center_.value); }

  // The fence does most of the work of keeping clear.
  double ZoomAtFence() const {
    return std::pow(constants_.radius_factor,
                    -0.5 / static_cast<double>(dimension_));
  }
  bool audited() const {
    return oracle_.noise() == NoiseKind::kCommon && !oracle_.rare_noise();
  }
  int64_t calls_per_point() const { return std::llround(wanted_calls_); }

  Context& context_;
  Oracle& oracle_;
  const Constants& constants_;
  LocalModel& model_;
  Audit audit_;
  Index dimension_;
  // Whether values are those of one fixed function.
  bool exact_;
  Observation center_;
  double wanted_calls_ = 1;
  int64_t fits_ = 0;
  int64_t doubts_ = 0;
  Fence fence_;
  ModelGuard guard_;
};

Handover Stepping::Run(const FirstDesign& design) {
  for (const auto& pair : design.pairs) {
    for (const Observation& probe : pair) {
      if (std::isinf(probe.value)) fence_.Add(probe.x);
    }
  }
  if (exact_ && !audit_.Open(design, model_)) {
    return {Next::kAveraging, audit_.trusted().x};
  }
  while (context_.running()) {
    // The values so far were taken for exact, but were not.
    const bool misled = exact_ && (oracle_.noise() == NoiseKind::kIndependent ||
                                   oracle_.rare_noise());
    if (misled || oracle_.accident_prone()) {
      return {Next::kAveraging, center_.x};
    }
    if (std::optional<Handover> handover = Iterate()) return *handover;
  }
  return {Next::kInterrupted};
}

std::optional<Handover> Stepping::Iterate() {
  std::vector<Halfspace> walls = model_.Walls(context_.box());
  const std::optional<Halfspace> fence = fence_.Around(model_);
  if (fence) walls.push_back(*fence);
  const std::optional<Plan> plan = model_.Fit(walls);
  if (!plan || ++fits_ > kMostFitsPerVariable * (dimension_ + 1) ||
      wanted_calls_ > constants_.most_calls_per_point) {
    return Handover{Next::kAveraging, center_.x, NAN,
                    model_.ellipsoid().radii(), exact_ ? 0 : 2 * wanted_calls_};
  }
  if (!oracle_.noisy() && exact_ && fits_ % AuditPeriod(model_) == 0) {
    LookForNoise(*plan);
  }

  const int count = static_cast<int>(std::min(dimension_, calls_per_point()));
  const double width_bonus = exact_ ? 0 : WidthBonus();
  const bool steps = plan->promise > constants_.least_promise * plan->regret;
  // Unless a long step will test the radius, it follows the best probe's
  // length.
  const Probes probes =
      steps && plan->step.norm() > 0.5
          ? Probes()
          : ChooseProbes(*plan, walls, count, wanted_calls_, width_bonus);
  double zoom = std::cbrt(probes.length);
  zoom = steps ? Step(*plan, zoom) : Probe(*plan, probes, zoom);
  // Along a kink most steps fail at any radius, while the shape is learned.
  if (exact_ && zoom < 1 && model_.roughness() > 0.5) {
    zoom = std::pow(
        zoom, constants_.kink_shrinkage / static_cast<double>(dimension_));
  }
  if (!context_.running()) return std::nullopt;
  if (const Vector pulled = context_.leash.Pull(center_.x);
      pulled != center_.x) {
    std::vector<Vector> points = {pulled};
    const double value = Observe(points)[0];
    if (std::isfinite(value)) Move(*plan, {pulled, value}, 0);
  }
  Forget(*plan);
  const double rate = constants_.reshape_rate * (steps ? 1 : count) /
                      static_cast<double>(dimension_);
  model_.Reshape(*plan, context_.options.learn_metric ? rate : 0, zoom,
                 context_.leash.Extents(center_.x));
  if (audited() && !audit_.Review(center_, model_, *plan, fits_)) {
    return audit_.Leave(model_);
  }
  Report(*plan);
  if (context_.Negligible(model_.ellipsoid().Extents()) ||
      BelowRounding(model_.unit(), center_.value)) {
    return Finish(/*fenced=*/fence && fence->limit < 2);
  }
  return std::nullopt;
}

// Wide probes beat noise, and narrow ones the model's own error.
double Stepping::WidthBonus() {
  guard_.Track(model_.noise(), model_.noise_freedom());
  return constants_.width_bonus *
         (std::max(0.0, model_.roughness() - guard_.Alarm()) - 0.5);
}

double Stepping::Step(const Plan& plan, double zoom) {
  const Forecast forecast =
      plan.surrogate.Predict(plan.step, static_cast<double>(calls_per_point()));
  const double before = model_.value();
  std::vector<Vector> points = {model_.PointAt(plan.step)};
  const double value = Observe(points)[0];
  if (std::isnan(value)) return 1;
  if (std::isinf(value)) return ZoomAtFence();

  const double surprise = (value - before) / model_.unit() +
                          plan.surrogate.CenterValue(0) - forecast.value;
  // In noise, what the model believes once it has seen the value.
  const double decrease =
      exact_
          ? (center_.value - value) / model_.unit()
          : plan.promise - surprise * forecast.with_change / forecast.variance;
  const bool explosive =
      surprise > plan.promise + 4 * std::sqrt(forecast.variance);
  const double length = plan.step.norm();
  if (!exact_ &&
      !guard_.Admits(value, static_cast<double>(calls_per_point()))) {
    return length > 0.5 ? 1 / constants_.radius_factor : zoom;
  }
  if (decrease > 0 && (exact_ || !explosive)) {
    Move(plan, {points[0], value}, decrease);
  }

  if (decrease < kPoorShare * plan.promise) {
    // A failure that noise explains says nothing about the radius.
    if (exact_ || (length > 0.5 && surprise > 2 * std::sqrt(forecast.noise))) {
      return 1 / constants_.radius_factor;
    }
  } else if (decrease > kGoodShare * plan.promise && length > 0.9) {
    return constants_.radius_factor;
  }
  return exact_ && length < 0.5
             ? std::min(zoom,
                        std::max(2 * length, 1 / constants_.radius_factor))
             : zoom;
}

double Stepping::Probe(const Plan& plan, const Probes& probes, double zoom) {
  std::vector<Vector> points;
  points.reserve(probes.offsets.size());
  for (const Vector& offset : probes.offsets) {
    points.push_back(model_.PointAt(offset));
  }
  const std::vector<double> values = Observe(points);
  if (std::ranges::count(values, HUGE_VAL) > 0) return ZoomAtFence();
  if (!exact_) return zoom;
  if (values[0] < center_.value) {
    Move(plan, {points[0], values[0]},
         (center_.value - values[0]) / model_.unit());
    return zoom;
  }
  // A whole sweep of probes that find nothing must shrink the radius.
  return std::min(zoom, std::pow(constants_.radius_factor,
                                 -1.0 / static_cast<double>(dimension_ + 1)));
}

std::vector<double> Stepping::Observe(std::vector<Vector>& points) {
  for (Vector& x : points) x = context_.box().Project(x);
  const std::vector<double> values = oracle_.Values(points, calls_per_point());
  for (size_t i = 0; i < points.size(); ++i) {
    if (std::isfinite(values[i])) {
      model_.Add(
          {points[i], values[i], static_cast<double>(calls_per_point())});
      if (std::abs(values[i] - center_.value) >
          std::max(50 * model_.unit(), Noticeable())) {
        oracle_.Doubt(points[i], values[i], /*urgent=*/true);
      }
    } else if (std::isinf(values[i]) && points[i] != center_.x) {
      fence_.Add(points[i]);
    }
  }
  return values;
}

void Stepping::Move(const Plan& plan, const Observation& center,
                    double decrease) {
  context_.incumbent.NoteProgress(decrease * model_.unit());
  model_.MoveTo(plan, center.x);
  center_ = center;
}

// Calls per point rise once the model has to forget calls that still matter.
void Stepping::Forget(const Plan& plan) {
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
  fence_.Age();
}

void Stepping::Report(const Plan& plan) {
  const bool doubted = audited() && !audit_.passing();
  const Observation& answer = doubted ? audit_.trusted() : center_;
  context_.incumbent.Offer(
      {.x = answer.x,
       .estimate = {.mean = exact_ ? answer.value : model_.value()},
       .radius = model_.ellipsoid().radius(),
       .sample_size = calls_per_point(),
       .headroom = (plan.promise + plan.regret) * model_.unit()});
}

void Stepping::LookForNoise(const Plan& plan) {
  // Noise is likeliest to show where the model fits worst.
  const Index count =
      std::min(AuditPeriod(model_), std::ssize(model_.observations()));
  Index worst = 0;
  const double misfit =
      plan.surrogate.Misfits().tail(count).abs().maxCoeff(&worst) *
      model_.unit();
  const auto recent = model_.observations().end() - count;
  const auto highest = std::ranges::max_element(
      recent, model_.observations().end(), {}, &Observation::value);
  if (oracle_.noise() == NoiseKind::kUnseen) {
    oracle_.Compare(highest->value, oracle_.FreshValue(highest->x));
    return;
  }
  if (model_.roughness() > 0.5 && misfit > Noticeable()) {
    // The centre was picked for its low value, so it is the likeliest to be
    // luck.
    const Observation& suspect = ++doubts_ % 2 == 0 ? recent[worst] : center_;
    oracle_.Doubt(suspect.x, suspect.value);
  }
}

Handover Stepping::Finish(bool fenced) {
  while (oracle_.noise() == NoiseKind::kUnseen && context_.running() &&
         !oracle_.had_accident()) {
    oracle_.Compare(center_.value, oracle_.FreshValue(center_.x));
  }
  // A point among failures may itself have worked only by luck.
  for (int i = 0; fenced && i < 4 && !oracle_.had_accident(); ++i) {
    oracle_.Compare(center_.value, oracle_.FreshValue(center_.x));
  }
  if (oracle_.noise() == NoiseKind::kCommon) {
    audit_.Check(center_, model_);
    return audit_.Leave(model_);
  }
  // One scenario's minimum, or its boundary, is not the mean's.
  if ((exact_ && oracle_.noisy()) || (fenced && oracle_.had_accident())) {
    return {Next::kAveraging, center_.x};
  }
  const auto level = [&](const Observation& other) {
    return other.value == center_.value &&
           ((other.x - center_.x).array().abs() >
            1e-3 * context_.leash.sizes().array())
               .all();
  };
  const bool plateau = std::ranges::any_of(model_.observations(), level);
  return {fenced    ? Next::kBlocked
          : plateau ? Next::kFlat
                    : Next::kConverged,
          center_.x, center_.value};
}

}  // namespace

Handover RunStepping(Context& context, const FirstDesign& design,
                     LocalModel& model) {
  return Stepping(context, model).Run(design);
}

}  // namespace stratopt::internal
