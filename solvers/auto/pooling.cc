#include "stratopt/solvers/auto/pooling.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/look_ahead.h"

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
  return plan.step.norm() > 0.9 && plan.promise > 2 * plan.regret;
}

// Probes should reach about as far as one scenario's minimum is from the
// mean's.
double Zoom(const Constants& constants, LocalModel& model, const Plan& plan,
            double calls) {
  const double level = constants.pooled_level *
                       std::sqrt(model.variances()[kScenarioSlope] / calls);
  const double most = std::sqrt(constants.level_factor);
  if (Travels(plan)) return most;
  return std::clamp(std::pow(level / model.curvature(), 0.25), 1 / most, most);
}

}  // namespace

Handover RunPooling(Context& context, LocalModel& model) {
  const Constants& constants = context.constants;
  const auto dimension = static_cast<double>(model.center().size());
  double wanted_calls = 1;
  double scenarios = 0;
  LookAhead ahead(context);
  Pace pace = Pace::kInStep;
  for (int round = 1;
       wanted_calls <= constants.most_calls_per_point || !ahead.empty();
       ++round) {
    if (wanted_calls > constants.most_calls_per_point) pace = Pace::kDrain;
    const RoundOfCalls done =
        ahead.Next(pace, [&] { return RoundAt(context, model, wanted_calls); });
    if (!context.running()) return {Next::kInterrupted};
    const std::vector<Sample>& samples = done.samples;
    const int64_t calls = done.calls;
    // The model has no place for a scenario that is missing at some points.
    if (std::ranges::any_of(samples, [&](const Sample& sample) {
          return sample.moments.count() < calls;
        })) {
      break;
    }
    for (const Sample& sample : samples) {
      model.Add(
          {sample.x, sample.moments.mean(), static_cast<double>(calls), round});
    }
    scenarios += static_cast<double>(calls);
    const auto kept = static_cast<double>(model.observations().size());
    if (model.excess() > 0) wanted_calls *= 1 + (dimension + 1) / kept;
    while (model.excess() > 0) model.ForgetOldest();

    // A round brings d + 1 observations, so the variances get two updates.
    const std::vector<Halfspace> walls = model.Walls(context.box());
    std::optional<Plan> plan = model.Fit(walls);
    if (plan) plan = model.Fit(walls);
    if (!plan) break;
    // The model discounts outliers, so under heavy tails it would court them.
    if (model.outliers() > 2) return {Next::kAveraging, model.center()};
    pace = Travels(*plan) ? Pace::kInStep : Pace::kAhead;
    // The centre must not run ahead of the calls that have come back.
    const Vector behind = model.UnitsOf(done.center);
    if (!behind.isZero(0) &&
        (plan->step - behind).norm() > std::max(1.0, behind.norm())) {
      plan->step.setZero();
      plan->promise = 0;
    }
    const double unit = model.unit();
    const Vector x =
        context.leash.Pull(context.box().Project(model.PointAt(plan->step)));
    context.incumbent.NoteProgress(plan->promise * unit);
    model.MoveTo(*plan, x);
    model.Reshape(*plan,
                  context.options.learn_metric
                      ? std::min(1.0, 2 * constants.reshape_rate)
                      : 0,
                  Zoom(constants, model, *plan, static_cast<double>(calls)),
                  context.leash.Extents(x));
    context.incumbent.Offer({.x = x,
                             .estimate = {.mean = model.value()},
                             .radius = model.ellipsoid().radius(),
                             .sample_size = calls,
                             .headroom = plan->regret * unit});
  }
  return {Next::kAveraging, model.center(), NAN, model.ellipsoid().radii(),
          scenarios / 2};
}

}  // namespace stratopt::internal
