#include "stratopt/solvers/auto/constrained/subproblem.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/constrained/lattice.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Role = ResponseModel::Role;

// A violation of b costs this times b^2 / 2, so a program always has a
// solution.
constexpr double kViolationPrice = 1e6;
// Even a constraint that does not bind has this price, so that breaking it
// counts.
constexpr double kLeastPrice = 0.3;
constexpr double kLeastDamping = 1e-6;
constexpr int kNewtonSteps = 4;
constexpr int kNodes = 100;
// A program costs the cube of its constraints, and no more than one for each
// variable can bind. Past twice that, or this many, it has only the nearest.
constexpr Index kFewConstraints = 40;

// Sequential quadratic programming on the models. The trust region enters as a
// damping of the step, as in Levenberg and Marquardt's method.
class Newton {
 public:
  Newton(const OutputModels& models, const Caution& caution)
      : models_(models),
        frame_(models.frame()),
        caution_(caution),
        multipliers_(Vector::Unit(models.size(), 0)),
        merit_{ArrayXd::Ones(models.size()), ArrayXd::Zero(models.size()),
               Mask::Zero(models.size())} {
    for (Index i = 0; i < models.size(); ++i) {
      merit_.equal[i] = models[i].role() == Role::kEquality;
    }
  }

  // It ignores that coordinates must be integers.
  Vector Minimize(const Region& region, Vector x, double radius);
  Vector Restore(const Region& region, Vector x, const Mask& tight);
  // The best point of the region for the last quadratic program.
  std::optional<Vector> Round(const Region& region) const {
    return region.Solve(Program(damping_), kNodes);
  }

  double MeritAt(const Vector& x) const {
    return merit_(models_.Values(frame_.ToUnits(x)));
  }
  const Merit& merit() const { return merit_; }
  // Everything but the point and its predicted reduction.
  Proposal Describe(const Region& region) const;

 private:
  void Expand(const Vector& u);
  void ChooseWorkingSet();
  Region::Query Program(double damping) const;
  std::optional<Region::Solution> SolveWithin(const Region& region,
                                              double radius);

  const OutputModels& models_;
  const Frame& frame_;
  Caution caution_;
  ArrayXd multipliers_;
  Merit merit_;
  double damping_ = 1;
  Matrix forces_;
  // The expansion about `u_`: each response's slope and value, and the
  // Lagrangian's Hessian with its principal axes.
  Vector u_;
  Matrix slopes_;
  ArrayXd values_;
  Matrix directions_;
  ArrayXd curvatures_;
  // The responses that the programs have as constraints.
  std::vector<Index> working_set_;
};

void Newton::Expand(const Vector& u) {
  u_ = u;
  slopes_.resize(u.size(), models_.size());
  Matrix hessian = Matrix::Zero(u.size(), u.size());
  for (Index i = 0; i < models_.size(); ++i) {
    const QuadraticModel expansion = models_[i].ExpandAt(u);
    slopes_.col(i) = expansion.gradient;
    hessian += multipliers_[i] * expansion.hessian;
  }
  values_ = models_.Values(u) + merit_.margins;
  const PrincipalAxes axes(hessian);
  directions_ = axes.directions;
  curvatures_ = axes.variances;
  ChooseWorkingSet();
}

void Newton::ChooseWorkingSet() {
  working_set_.resize(models_.size() - 1);
  std::iota(working_set_.begin(), working_set_.end(), 1);
  const Index most = std::max(kFewConstraints, 2 * u_.size());
  if (std::ssize(working_set_) <= most) return;
  const ArrayXd room =
      -values_ / slopes_.colwise().norm().transpose().array().max(1e-300);
  std::ranges::stable_sort(working_set_, {}, [&](Index i) {
    const bool binds = merit_.equal[i] || multipliers_[i] != 0;
    return std::tuple(models_[i].flat(), !binds, room[i]);
  });
  working_set_.resize(most);
}

// Its variables are the step, whitened, and then each constraint's violation.
Region::Query Newton::Program(double damping) const {
  const Index size = u_.size();
  const Index count = std::ssize(working_set_);
  const ArrayXd stiffness = curvatures_.max(0) + damping;
  const Matrix root = directions_ * stiffness.rsqrt().matrix().asDiagonal();
  const Vector free_step =
      -root * (root.transpose() * (slopes_.col(0) + damping * u_));
  Region::Query query = {
      frame_.center + frame_.radii.cwiseProduct(u_ + free_step),
      Matrix::Zero(size, size + count), Matrix::Zero(size + count, 2 * count),
      Vector(2 * count)};
  query.map.leftCols(size) = frame_.radii.asDiagonal() * root;
  for (Index i = 0; i < count; ++i) {
    const Index response = working_set_[i];
    const auto slope = slopes_.col(response);
    query.normals.col(i).head(size) = root.transpose() * slope;
    query.normals(size + i, i) = -1 / std::sqrt(kViolationPrice);
    // Nothing can be done about a constraint that is flat.
    query.limits[i] = models_[response].flat()
                          ? HUGE_VAL
                          : -values_[response] - slope.dot(free_step);
    query.normals.col(count + i) = -query.normals.col(i);
    query.limits[count + i] =
        merit_.equal[response] && !models_[response].flat() ? -query.limits[i]
                                                            : HUGE_VAL;
  }
  return query;
}

std::optional<Region::Solution> Newton::SolveWithin(const Region& region,
                                                    double radius) {
  std::optional<Region::Solution> best;
  double too_little = 0;
  double enough = HUGE_VAL;
  double damping = damping_;
  for (int attempt = 0; attempt < 30 && enough > 1.05 * too_little; ++attempt) {
    std::optional<Region::Solution> solution =
        region.SolveRelaxed(Program(damping));
    const double length =
        solution ? frame_.ToUnits(solution->x).norm() / radius : HUGE_VAL;
    if (length <= 1.05) {
      best = std::move(solution);
      damping_ = enough = damping;
      if (length > 0.95 || damping <= kLeastDamping) break;
    } else {
      too_little = damping;
    }
    // The length is often inverse to the damping; if not, go further each time.
    const double factor =
        std::pow(std::clamp(length, 1e-3, 1e3), 1 << std::min(attempt, 4));
    damping = std::clamp(damping * std::clamp(factor, 1e-4, 1e4), kLeastDamping,
                         1e30);
    if (too_little > 0 && enough < HUGE_VAL) {
      damping = std::sqrt(too_little * enough);
    }
  }
  return best;
}

Vector Newton::Minimize(const Region& region, Vector x, double radius) {
  const Index count = models_.size() - 1;
  for (int step = 0; step < kNewtonSteps; ++step) {
    const Vector u = frame_.ToUnits(x);
    if (step < kNewtonSteps - 1) merit_.margins = Margins(models_, u, caution_);
    Expand(u);
    const std::optional<Region::Solution> solution =
        SolveWithin(region, radius);
    if (!solution) break;
    forces_ = frame_.radii.asDiagonal() * solution->forces;
    const Index working = std::ssize(working_set_);
    multipliers_.tail(count).setZero();
    multipliers_(working_set_) =
        solution->pressures.head(working) - solution->pressures.tail(working);
    merit_.prices.tail(count) =
        (2 * multipliers_.tail(count).abs()).max(kLeastPrice);
    // The first step sets the multipliers, without which no price is right.
    const double before = MeritAt(x);
    Vector next = solution->x;
    for (int halvings = 0; halvings < 3 && step > 0 && MeritAt(next) > before;
         ++halvings) {
      next = halvings < 2 ? ((next + x) / 2).eval() : x;
    }
    const bool settled = step > 0 && frame_.ToUnits(next).isApprox(u, 1e-3);
    x = next;
    if (settled) break;
  }
  return x;
}

Vector Newton::Restore(const Region& region, Vector x, const Mask& tight) {
  merit_.equal = merit_.equal || tight;
  multipliers_.setZero();
  for (int step = 0; step < kNewtonSteps && frame_.ToUnits(x).norm() < 2;
       ++step) {
    const Vector u = frame_.ToUnits(x);
    merit_.margins = Margins(models_, u, caution_);
    Expand(u);
    slopes_.col(0) = -u;
    const std::optional<Region::Solution> solution =
        region.SolveRelaxed(Program(1));
    if (!solution) break;
    x = solution->x;
    if (frame_.ToUnits(x).isApprox(u, 1e-3)) break;
  }
  return x;
}

Proposal Newton::Describe(const Region& region) const {
  const Index size = u_.size();
  Proposal proposal = {.merit = merit_,
                       .multipliers = multipliers_,
                       .covariance = Matrix::Zero(size, size)};
  for (Index i = 0; i < models_.size(); ++i) {
    if (multipliers_[i] == 0) continue;
    proposal.covariance +=
        std::pow(multipliers_[i], 2) * models_[i].SlopeCovariance();
  }
  const double error =
      std::sqrt(proposal.covariance.trace() / static_cast<double>(size)) +
      1e-12;
  Matrix stiffness =
      directions_ *
      (curvatures_.abs() + damping_ + error).matrix().asDiagonal() *
      directions_.transpose();
  proposal.stiffness = stiffness.diagonal();
  // A face holds the point against errors that are small beside its force.
  const double firm = 1e6 * stiffness.trace();
  const auto press = [&](const Vector& force) {
    stiffness += force * force.transpose() *
                 std::min(1 / error, firm / (force.squaredNorm() + 1e-300));
  };
  for (const auto& force : forces_.colwise()) press(force);
  for (Index i = 1; i < models_.size(); ++i) {
    press(multipliers_[i] * slopes_.col(i));
  }
  for (Index j = 0; j < region.limits.size(); ++j) {
    const Vector normal =
        frame_.radii.cwiseProduct(region.normals.col(j)).normalized();
    if (region.equal[j]) stiffness += firm * normal * normal.transpose();
  }
  stiffness.diagonal().array() +=
      firm *
      (region.box.lower.array() == region.box.upper.array()).cast<double>();
  const PrincipalAxes axes(stiffness);
  proposal.weights =
      axes.directions *
      axes.variances.array().max(error).rsqrt().matrix().asDiagonal();
  proposal.regret = (proposal.covariance * proposal.weights)
                        .cwiseProduct(proposal.weights)
                        .sum() /
                    2;
  return proposal;
}

}  // namespace

Vector Restore(const OutputModels& models, const Region& region,
               const Caution& caution, const Vector& x, const Mask& tight) {
  const Vector restored =
      Newton(models, caution).Restore(region.WithIntegersFixed(x), x, tight);
  return region.Nearest(restored, models.frame().radii).value_or(x);
}

Proposal Propose(const OutputModels& models, const Region& region,
                 const Caution& caution) {
  const Frame& frame = models.frame();
  Newton newton(models, caution);
  Vector x = newton.Minimize(region, frame.center, 1);
  Proposal proposal = newton.Describe(region);
  if ((region.integer && region.box.lower.array() < region.box.upper.array())
          .any()) {
    x = newton.Round(region).value_or(frame.center);
    if (!region.integer.all()) {
      const double integer_length =
          region.integer.select(frame.ToUnits(x), 0.0).matrix().norm();
      x = newton.Minimize(region.WithIntegersFixed(x), x,
                          std::hypot(1, integer_length));
    }
    proposal.merit.margins = newton.merit().margins;
    proposal.merit.prices = proposal.merit.prices.max(newton.merit().prices);
    x = BestNearby(models, region, proposal.merit,
                   region.Nearest(x, frame.radii).value_or(frame.center));
  }
  proposal.x = region.Nearest(x, frame.radii).value_or(frame.center);
  const auto merit = [&](const Vector& point) {
    return proposal.merit(models.Values(frame.ToUnits(point)));
  };
  proposal.predicted_reduction = merit(frame.center) - merit(proposal.x);
  if (!(proposal.predicted_reduction > 0)) {
    proposal.x = frame.center;
    proposal.predicted_reduction = 0;
  }
  return proposal;
}

}  // namespace stratopt::internal
