#include "stratopt/solvers/auto/local/plan.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/subproblem/faces.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// An integer that cannot move is this many times as stiff as all else.
constexpr double kFirm = 1e9;

// Over the curvature along a face, the force that the ellipsoid narrows for.
constexpr double kMostForce = 30;

// The faces that hold a step against errors that are small beside their forces.
struct Holds {
  // What they add to the Hessian.
  Matrix stiffness;
  // The projection along those that are sure to hold.
  Matrix along;
};

Holds HoldsOf(const Plan& plan, const LocalModels& models, double scale) {
  const Frame& frame = models.frame();
  const Index size = frame.freedom();
  Holds holds = {Matrix::Zero(size, size)};
  std::vector<Vector> sure;
  const auto press = [&](const Vector& normal, double force) {
    const double error = std::sqrt(normal.dot(plan.covariance * normal));
    holds.stiffness += normal * normal.transpose() *
                       std::fmin(force * force / error, kFirm * scale);
    if (force > error) sure.push_back(normal);
  };
  const Mask held =
      Movable(plan.region) && !Movable(WithinReach(plan.region, frame));
  for (Index i = 0; i < held.size(); ++i) {
    if (held[i] && !frame.radii().row(i).isZero(0)) {
      press(frame.radii().row(i).normalized(), HUGE_VAL);
    }
  }
  for (const auto& force : plan.forces.colwise()) {
    if (force.norm() > 0) press(force.normalized(), force.norm());
  }
  // An equality holds whatever its multiplier.
  for (Index i = 1; i < models.size(); ++i) {
    if (!models[i].traits().equality || models[i].traits().flat) continue;
    const Vector slope = models[i].ExpandAt(frame.origin()).gradient;
    if (slope.norm() > 0) {
      press(slope.normalized(), plan.merit.prices[i] * slope.norm());
    }
  }
  Matrix normals(size, sure.size());
  for (Index j = 0; j < normals.cols(); ++j) normals.col(j) = sure[j];
  const Matrix across = Orthonormal(normals);
  holds.along = Matrix::Identity(size, size);
  if (across.cols() < size) holds.along -= across * across.transpose();
  return holds;
}

double Gain(const Plan& plan, const LocalModels& models) {
  const Responses& responses = models.responses();
  Merit merit = plan.merit;
  merit.Price(plan.multipliers);
  merit.credits = plan.merit.credits;
  for (Index i = 1; i < merit.prices.size(); ++i) {
    if (!responses[i]->traits().noisy) merit.prices[i] = plan.merit.prices[i];
  }
  return std::min(plan.predicted_reduction,
                  merit(ValuesAt(responses, models.frame().origin())) -
                      merit(ValuesAt(responses, plan.u)));
}

}  // namespace

Plan MakePlan(const LocalModels& models, Region region,
              const Caution& caution) {
  const Frame& frame = models.frame();
  Plan plan = {SolveSubproblem(models.responses(), frame, region, caution),
               std::move(region)};
  plan.error_ratios = plan.multipliers.head(models.size()).abs();
  plan.covariance.setZero(frame.freedom(), frame.freedom());
  for (Index i = 0; i < models.size(); ++i) {
    if (i > 0) {
      plan.error_ratios[i] =
          std::abs(plan.multipliers[i] - models[0].MultipleOf(models[i]));
    }
    if (models[i].surrogate() == nullptr) plan.error_ratios[i] = 0;
    if (plan.error_ratios[i] == 0) continue;
    plan.error_ratios[i] *= models[i].ErrorRatio(plan.predicted_reduction);
    plan.covariance += std::pow(plan.error_ratios[i], 2) *
                       models[i].surrogate()->SlopeCovariance();
  }

  plan.gain = Gain(plan, models);

  const double scale = plan.hessian.norm() + plan.damping + plan.forces.norm() +
                       std::sqrt(plan.covariance.trace()) + 1e-12;
  const Holds holds = HoldsOf(plan, models, scale);
  const bool free = holds.stiffness.isZero(0);
  const double error = std::sqrt(
      std::max(0.0,
               free ? plan.covariance.trace()
                    : (holds.along * plan.covariance * holds.along).trace()) /
      holds.along.trace());
  // A curvature under this floor could not matter.
  const double floor = plan.damping + error + 1e-12;
  const PrincipalAxes axes(free ? plan.hessian
                                : holds.along * plan.hessian * holds.along);
  plan.directions = axes.directions;
  ArrayXd own = axes.variances.array().abs() + floor;
  ArrayXd stiffness = own;
  if (!free) {
    const Matrix unheld = axes.directions * own.matrix().asDiagonal() *
                          axes.directions.transpose();
    const PrincipalAxes held(unheld + holds.stiffness);
    plan.directions = held.directions;
    own = (unheld * held.directions)
              .cwiseProduct(held.directions)
              .colwise()
              .sum()
              .transpose()
              .array()
              .max(floor);
    stiffness = held.variances.array().max(own);
  }
  const ArrayXd shares = own / stiffness;
  plan.imbalance =
      shares * (own.log() - (shares * own.log()).sum() / shares.sum());
  // A force that dwarfs the curvature along its face would leave that to
  // rounding.
  if (!free && shares.sum() > 0.9) {
    const double mean = (shares * own.log()).sum() / shares.sum();
    const ArrayXd forces =
        (plan.directions.transpose() * plan.forces).rowwise().norm().array() +
        1e-300;
    plan.imbalance +=
        (1 - shares) * (forces.log() - mean - std::log(kMostForce)).max(0);
  }
  plan.weights =
      plan.directions * (stiffness > kFirm * scale / 1e3)
                            .select(1e-6 * stiffness.rsqrt(), stiffness.rsqrt())
                            .matrix()
                            .asDiagonal();

  const auto cost = [&](const Matrix& covariance) {
    return (covariance * plan.weights).cwiseProduct(plan.weights).sum() / 2;
  };
  const std::optional<Matrix> level = models[0].LevelCovariance();
  plan.level_regret = level ? cost(*level) : 0;
  plan.regret = cost(plan.covariance) + plan.level_regret;
  return plan;
}

}  // namespace stratopt::internal
