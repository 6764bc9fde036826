#include "stratopt/solvers/auto/local/pooling.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/common/look_ahead.h"
#include "stratopt/solvers/auto/common/random_turn.h"

namespace stratopt::internal {
namespace {

// The centre, and a probe along each of a random set of radii.
RoundOfCalls RoundAt(Context& context, const LocalModel& model,
                     double wanted_calls) {
  const Box& box = context.box();
  const Matrix offsets =
      model.ellipsoid().radii() *
      RandomTurn(model.center().size(), context.search.stream());
  std::vector<Vector> points = {model.center()};
  for (const auto& offset : offsets.colwise()) {
    const Vector ahead = box.Project(model.center() + offset);
    const Vector behind = box.Project(model.center() - offset);
    const bool room = (ahead - model.center()).norm() >
                      0.5 * (behind - model.center()).norm();
    points.push_back(room ? ahead : behind);
  }
  // Powers of two keep the sampler's balance.
  const auto calls = std::bit_floor(static_cast<uint64_t>(1.4 * wanted_calls));
  return {points, static_cast<int64_t>(calls), model.center()};
}

bool Travels(const Plan& plan) {
  return plan.step.norm() > 0.9 && plan.predicted_reduction > 2 * plan.regret;
}

// Probes should reach about as far as one scenario's minimum is from the
// mean's.
double RadiusFactor(const AutoSettings& settings, LocalModel& model,
                    const Plan& plan, double calls) {
  const double target = settings.local.pooled_curvature *
                        std::sqrt(model.variances()[kScenarioSlope] / calls);
  const double most = std::sqrt(settings.newton.curvature_factor);
  if (Travels(plan)) return most;
  return std::clamp(std::pow(target / model.curvature(), 0.25), 1 / most, most);
}

class Pooling : public Method {
 public:
  Pooling(Context& context, LocalModel& model)
      : context_(context), model_(model), ahead_(context) {}

  Task<std::optional<Handover>> Iterate() override;

 private:
  [[nodiscard]] bool Absorb(const RoundOfCalls& round);
  Task<> Step(Plan& plan, const RoundOfCalls& round);
  Handover Leave() const {
    return {Next::kStochasticNewton, model_.center(), NAN,
            model_.ellipsoid().radii(), scenarios_ / 2};
  }

  Context& context_;
  const LocalSettings& settings_ = context_.settings.local;
  LocalModel& model_;
  LookAhead ahead_;
  Pace pace_ = Pace::kInStep;
  double wanted_calls_ = 1;
  double scenarios_ = 0;
  int rounds_ = 0;
};

Task<std::optional<Handover>> Pooling::Iterate() {
  if (wanted_calls_ > settings_.most_calls_per_point) {
    if (ahead_.empty()) co_return Leave();
    pace_ = Pace::kDrain;
  }
  const auto next = [&] { return RoundAt(context_, model_, wanted_calls_); };
  const RoundOfCalls round = co_await ahead_.Next(pace_, next);
  if (!context_.running() || !Absorb(round)) co_return Leave();
  // A round brings d + 1 observations, so the variances get two updates.
  const std::vector<Halfspace> halfspaces = model_.Halfspaces(context_.box());
  std::optional<Plan> plan = model_.Fit(halfspaces);
  if (plan) plan = model_.Fit(halfspaces);
  if (!plan) co_return Leave();
  // The model discounts outliers, so under heavy tails it would court them.
  if (model_.outliers() > settings_.most_outliers) {
    co_return Handover{Next::kStochasticNewton, model_.center()};
  }
  pace_ = Travels(*plan) ? Pace::kInStep : Pace::kAhead;
  co_await Step(*plan, round);
  co_return std::nullopt;
}

bool Pooling::Absorb(const RoundOfCalls& round) {
  // The model has no place for a scenario that is missing at some points.
  if (std::ranges::any_of(round.samples, [&](const Sample& sample) {
        return sample.moments.count() < round.calls;
      })) {
    return false;
  }
  const auto calls = static_cast<double>(round.calls);
  ++rounds_;
  for (const Sample& sample : round.samples) {
    model_.Add({sample.x, sample.moments.mean(), calls, rounds_});
  }
  scenarios_ += calls;
  if (model_.excess() > 0) {
    wanted_calls_ *= 1 + static_cast<double>(round.samples.size()) /
                             static_cast<double>(model_.observations().size());
  }
  while (model_.excess() > 0) model_.ForgetOldest();
  return true;
}

Task<> Pooling::Step(Plan& plan, const RoundOfCalls& round) {
  // The centre must not run ahead of the calls that have come back.
  const Vector behind = model_.UnitsOf(round.center);
  if (!behind.isZero(0) &&
      (plan.step - behind).norm() > std::max(1.0, behind.norm())) {
    plan.step.setZero();
    plan.predicted_reduction = 0;
  }
  const double unit = model_.unit();
  const Vector x =
      co_await context_.Pull(context_.box().Project(model_.PointAt(plan.step)));
  context_.decrease += plan.predicted_reduction * unit;
  model_.MoveTo(plan, x);
  model_.Reshape(plan,
                 context_.options.learn_metric
                     ? std::min(1.0, 2 * context_.settings.common.reshape_rate)
                     : 0,
                 RadiusFactor(context_.settings, model_, plan,
                              static_cast<double>(round.calls)),
                 context_.Extents(x));
  context_.offer(
      {.point = context_.oracle.Predicted(x, model_.value(), round.calls),
       .radius = model_.ellipsoid().radius(),
       .extents = model_.ellipsoid().Extents(),
       .estimated_gap = plan.regret * unit});
}

}  // namespace

std::unique_ptr<Method> MakePooling(Context& context, LocalModel& model) {
  return std::make_unique<Pooling>(context, model);
}

}  // namespace stratopt::internal
