#include "stratopt/solvers/auto/local/closing.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/validation/validation.h"

namespace stratopt::internal {
namespace {

// A last step inside begins this many calls from the end.
constexpr int64_t kLastCalls = 3;

// What the margins at the centre would cost after one call, in the objective's
// own terms. It is empty if no constraint with noise is in question.
std::optional<double> CostOfMargins(const LocalModels& models,
                                    const Plan& plan) {
  std::optional<double> cost;
  for (Eigen::Index i = 1; i < models.size(); ++i) {
    if (!models[i].traits().noisy ||
        (plan.multipliers[i] == 0 &&
         !InQuestion(models[i], models.frame().origin()))) {
      continue;
    }
    cost = cost.value_or(0) + 2 * std::abs(plan.multipliers[i]) *
                                  std::sqrt(models[i].CallVariance()) *
                                  models[0].unit();
  }
  return cost;
}

double Violation(const LocalModels& models, const Plan& plan) {
  return plan.merit.Penalty(ValuesAt(models.responses(), plan.u));
}

bool Reached(const LocalModels& models, const Plan& plan) {
  return Violation(models, plan) < 0.1;
}

// A validation of `x`, which begins with what the models believe there.
Validation ValidationAt(Context& context, const LocalModels& models,
                        const Plan& plan, const Vector& x) {
  Frame frame = models.frame();
  const Vector u = frame.UnitsOf(x);
  frame.MoveTo(x);
  std::vector<Prior> priors;
  for (Eigen::Index i = 0; i < models.size(); ++i) {
    const OutputModel& model = models[i];
    Matrix covariance = Matrix::Zero(u.size(), u.size());
    if (model.surrogate() != nullptr) {
      covariance = model.surrogate()->SlopeCovariance();
    }
    // The search has gone where the errors in a constraint's slope flatter it,
    // which on average is by this much.
    const double flattery =
        model.traits().noisy && !model.traits().equality
            ? std::min(model.Error(u),
                       plan.multipliers[i] * (covariance * plan.weights)
                                                 .cwiseProduct(plan.weights)
                                                 .sum())
            : 0;
    priors.push_back({.traits = model.traits(),
                      .unit = model.unit(),
                      .shape = model.ExpandAt(u),
                      .slope_covariance = covariance,
                      .level = i == 0 ? model.Mean(u) / model.unit()
                                      : model.Value(u) + flattery,
                      .error = model.Error(u),
                      .call_variance = model.CallVariance(),
                      .indicator = model.indicator(),
                      .read = [&model](const Sample& sample) {
                        return model.CallsOf(sample);
                      }});
  }
  return {context,
          std::move(frame),
          plan.region,
          std::move(priors),
          plan.forces.rowwise().sum(),
          plan.multipliers.head(models.size())};
}

}  // namespace

bool Closing::ValidationDue(const Plan& plan) const {
  if (descent_.exact() || !context_.leading ||
      context_.calls() < next_validation_) {
    return false;
  }
  const std::optional<double> cost = CostOfMargins(descent_.models(), plan);
  if (!cost && (!(plan.region.integer || !Movable(plan.region)).all() ||
                context_.goal.calibrates())) {
    return false;
  }
  // A search that has not reached the constraints goes on for as long as it
  // may.
  const bool reached = Reached(descent_.models(), plan);
  return context_.search.remaining() <=
         CallsToValidate(context_, reached ? cost.value_or(0) : 0, gap_);
}

bool Closing::StepDue(const Plan& plan) {
  if (context_.goal.response_count() == 1 ||
      Violation(descent_.models(), plan) > 1e-3) {
    return false;
  }
  if (context_.search.remaining() > kLastCalls) {
    return !descent_.exact() && descent_.answer().lags() &&
           context_.calls() >= next_step_;
  }
  const bool outside =
      descent_.exact()
          ? context_.goal.Violation(descent_.center()) > 0
          : context_.limited && !CostOfMargins(descent_.models(), plan) &&
                descent_.Describe(plan).point.x != descent_.Ahead(plan);
  return outside && std::exchange(stepped_, context_.search.search_budget()) !=
                        context_.search.search_budget();
}

Task<> Closing::StepInside(const Plan& plan) {
  next_step_ = context_.calls() * 11 / 10 + 16;
  Validation validation =
      ValidationAt(context_, descent_.models(), plan, descent_.Ahead(plan));
  const std::optional<Candidate> none;
  const Design points = co_await validation.StepInside(none);
  for (const DesignPoint& point : points) {
    const Observation called = {point, point.means[0]};
    const std::vector<Vector> again = {point.x};
    if (!descent_.exact() || !context_.noise.any()) {
      co_await descent_.Absorb(called);
    } else if (context_.goal.Violation(point) == 0) {
      // Only its value on the search's own scenario can be compared.
      co_await descent_.Observe(again, context_.oracle.first_block());
    }
  }
}

void Closing::Follow(const Plan& plan) {
  const double gap =
      (std::max(0.0, plan.gain) + plan.regret) * descent_.models()[0].unit();
  // The price of a violation that cannot be mended yet is no measure of it.
  if (Reached(descent_.models(), plan)) {
    gap_ = std::lerp(gap_, gap, gap_ == 0 || descent_.pooled() ? 0.5 : 0.1);
  }
}

Task<bool> Closing::RunIfDue(const Plan& plan) {
  const int64_t calls = context_.calls();
  if (context_.search.remaining() <= 0 || done()) co_return false;
  if (ValidationDue(plan)) {
    Validation validation =
        ValidationAt(context_, descent_.models(), plan, descent_.Ahead(plan));
    const Candidate like = descent_.Describe(plan);
    const Design points = co_await validation.Run(context_.search.remaining(),
                                                  like, /*refutable=*/true);
    // If it was refuted, the search needs calls to mend its models.
    next_validation_ =
        context_.calls() +
        std::llround(context_.settings.validation.mending_share *
                     static_cast<double>(context_.search.remaining()));
    if (!points.empty() && !validation.refuted()) {
      validated_ = context_.search.search_budget();
    }
    // A journal's run may go on with a larger budget.
    for (const DesignPoint& point : points) {
      const Observation called = {point, point.means[0]};
      if (point.calls > 1) co_await descent_.Absorb(called);
    }
  } else if (StepDue(plan)) {
    co_await StepInside(plan);
  }
  co_return context_.calls() > calls;
}

}  // namespace stratopt::internal
