#include "stratopt/solvers/auto/local/reshaping.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stratopt/base/principal_axes.h"

namespace stratopt::internal {
namespace {

// The variance of one call's difference between the centre and a radius away,
// as far as longer probes would help against it.
double NoiseOfSlope(const Context& context, const OutputModel& model,
                    bool objective, bool smooth) {
  const LocalSettings& settings = context.settings.local;
  if (!model.traits().noisy || model.traits().flat) return 0;
  if (model.by_odds()) return 1;
  const PerTerm& variances = model.variances();
  const double variance =
      settings.own_noise_ratio * variances[kNoise] +
      settings.shared_noise_ratio *
          (variances[kScenarioSlope] + variances[kScenarioQuadratic]);
  // Short probes seldom meet a scenario's jump, and would then seem to have no
  // noise and to be too long.
  const double least =
      (smooth ? 1e-7 : settings.level_noise_ratio) * variances[kScenarioLevel];
  const double tail = context.search.space().question().RarestTail();
  if (!objective || !context.goal.composite(0) || tail == 1) {
    return variance + least;
  }
  // A tail's noise comes in spikes, and it bends sooner than a
  // mean does.
  return (variance + least) * std::pow(tail, settings.tail_power) /
         settings.composite_noise_ratio;
}

// A slope of log-odds counts only beyond this many standard `errors`.
Matrix SecondDifferences(const LocalSettings& settings,
                         const OutputModel& model, const Frame& frame,
                         double errors) {
  const QuadraticModel local = model.ExpandAt(frame.origin());
  const PrincipalAxes axes(local.hessian);
  const Matrix curvature = axes.directions *
                           axes.variances.cwiseAbs().asDiagonal() *
                           axes.directions.transpose();
  const double square = local.gradient.squaredNorm();
  if (!model.by_odds() || square == 0) return curvature;
  // Log-odds flatten out, so a slope is as good as a second difference.
  const double known = std::sqrt(std::max(
      0.0,
      square - errors * errors * model.surrogate()->SlopeCovariance().trace()));
  const Vector normal = local.gradient.normalized();
  const Matrix across =
      Matrix::Identity(normal.size(), normal.size()) / std::sqrt(normal.size());
  return settings.odds_curvature *
             (curvature + known * normal * normal.transpose()) +
         settings.odds_across * known * across;
}

}  // namespace

Matrix TowardsCurvature(const Plan& plan, double rate, double factor) {
  const Vector stretches = factor * (-rate / 2 * plan.imbalance).exp();
  return plan.directions * stretches.asDiagonal() * plan.directions.transpose();
}

Matrix TowardsNoise(const Context& context, const LocalModels& models,
                    const Plan& plan, double calls, double share, bool smooth) {
  const LocalSettings& settings = context.settings.local;
  const Frame& frame = models.frame();
  const Matrix identity = Matrix::Identity(frame.freedom(), frame.freedom());
  double variance = 0;
  bool in_question = false;
  Matrix second_differences = 0 * identity;
  for (Eigen::Index i = 0; i < models.size(); ++i) {
    const double weight = std::abs(plan.multipliers[i]);
    in_question =
        in_question || (i > 0 && InQuestion(models[i], frame.origin()));
    if (weight == 0) continue;
    variance +=
        weight * weight * NoiseOfSlope(context, models[i], i == 0, smooth);
    // A few failures may suggest a steep slope by chance, which narrower probes
    // could never refute.
    const double errors = i == context.goal.response_count() ? 2 : 1;
    second_differences +=
        weight * SecondDifferences(settings, models[i], frame, errors);
  }
  // Narrow probes would not show the way out, should that constraint prove
  // broken.
  if (variance == 0 && in_question) return identity;
  const double mean = second_differences.diagonal().mean();
  if (!context.options.learn_metric) second_differences = mean * identity;
  const double target =
      context.options.adapt_level
          ? std::sqrt(variance) * std::pow(calls, -settings.curvature_decay)
          : mean;
  const PrincipalAxes axes(second_differences /
                           std::max(target, 1e-9 * mean + 1e-300));
  const Vector stretches = axes.variances.array()
                               .max(1 / settings.most_too_small)
                               .min(settings.most_too_large)
                               .pow(-share / 4);
  return axes.directions * stretches.asDiagonal() * axes.directions.transpose();
}

Matrix SpanningLimits(const LocalModels& models, Matrix change, double most) {
  const Vector center = models.frame().origin();
  for (Eigen::Index i = 1; i < models.size(); ++i) {
    if (!InQuestion(models[i], center)) continue;
    const Vector slope = models[i].ExpandAt(center).gradient;
    const Vector next = change.transpose() * slope;
    // Unless a step has just failed, it should span the violation too.
    const bool shrinks = next.norm() < 0.97 * slope.norm();
    const double span = std::max(models[i].Error(center),
                                 shrinks ? 0 : models[i].Value(center));
    const double wanted = std::min(span, most * slope.norm());
    if (next.norm() > 0 && next.norm() < wanted) {
      const Vector normal = next.normalized();
      change +=
          (wanted / next.norm() - 1) * change * normal * normal.transpose();
    }
  }
  return change;
}

void Install(const Context& context, Ellipsoid ellipsoid, LocalModels& models) {
  if (!ellipsoid.radii().allFinite()) ellipsoid = models.frame().ellipsoid();
  const Vector extents = context.Extents(models.center());
  ellipsoid.Confine(
      context.region.integer.select(extents.cwiseMax(1), extents));
  KeepSteps(context.region, ellipsoid);
  models.Replace(std::move(ellipsoid));
}

}  // namespace stratopt::internal
