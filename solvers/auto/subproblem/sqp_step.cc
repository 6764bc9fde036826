#include "stratopt/solvers/auto/subproblem/sqp_step.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/base/principal_axes.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// A violation of b costs this times b^2 / 2, so a program always has a
// solution.
constexpr double kViolationPrice = 1e6;
constexpr double kLeastDamping = 1e-6;
constexpr int kNewtonSteps = 4;
constexpr int kNodes = 100;
// A program costs the cube of its constraints, and no more than one for each
// variable can bind. Past twice that, or this many, it has only the nearest.
constexpr Index kFewConstraints = 40;

}  // namespace

void SqpStep::Expand(const Vector& u) {
  u_ = u;
  slopes_.resize(u.size(), multipliers_.size());
  hessian_.setZero(u.size(), u.size());
  for (Index i = 0; i < multipliers_.size(); ++i) {
    const QuadraticModel expansion = responses_[i]->ExpandAt(u);
    slopes_.col(i) = expansion.gradient;
    hessian_ += multipliers_[i] * expansion.hessian;
  }
  values_ = ValuesAt(responses_, u) + merit_.margins;
  const PrincipalAxes axes(hessian_);
  directions_ = axes.directions;
  curvatures_ = axes.variances;
  ChooseWorkingSet();
}

void SqpStep::ChooseWorkingSet() {
  working_set_.clear();
  for (Index i = 1; i < multipliers_.size(); ++i) {
    // Nothing can be done about a constraint that is flat.
    if (!responses_[i]->traits().flat) working_set_.push_back(i);
  }
  const Index most = std::max(kFewConstraints, 2 * u_.size());
  if (std::ssize(working_set_) <= most) return;
  const ArrayXd room =
      -values_ / slopes_.colwise().norm().transpose().array().max(1e-300);
  std::ranges::stable_sort(working_set_, {}, [&](Index i) {
    return std::pair(!merit_.equal[i] && multipliers_[i] == 0, room[i]);
  });
  working_set_.resize(most);
}

// Its variables are the step, whitened, and then each constraint's violation.
Region::Query SqpStep::Program(double damping) const {
  const Index size = u_.size();
  const Index count = std::ssize(working_set_);
  const ArrayXd stiffness = curvatures_.max(0) + damping;
  const Matrix root = directions_ * stiffness.rsqrt().matrix().asDiagonal();
  const Vector free_step =
      -root * (root.transpose() * (slopes_.col(0) + damping * u_));

  Region::Query query = {frame_.PointAt(u_ + free_step),
                         Matrix::Zero(frame_.center().size(), size + count),
                         Matrix::Zero(size + count, 2 * count),
                         Vector(2 * count)};
  query.map.leftCols(size) = frame_.radii() * root;
  for (Index i = 0; i < count; ++i) {
    const Index response = working_set_[i];
    const auto slope = slopes_.col(response);
    query.normals.col(i).head(size) = root.transpose() * slope;
    query.normals(size + i, i) = -1 / std::sqrt(kViolationPrice);
    query.limits[i] = -values_[response] - slope.dot(free_step);
    query.normals.col(count + i) = -query.normals.col(i);
    query.limits[count + i] =
        merit_.equal[response] ? -query.limits[i] : HUGE_VAL;
  }
  return query;
}

std::optional<Region::Solution> SqpStep::SolveWithin(const Region& region,
                                                     double radius) {
  std::optional<Region::Solution> best;
  double too_little = 0;
  double enough = HUGE_VAL;
  double damping = damping_;
  for (int attempt = 0; attempt < 30 && enough > 1.05 * too_little; ++attempt) {
    std::optional<Region::Solution> solution =
        region.SolveRelaxed(Program(damping));
    const double length =
        solution ? frame_.UnitsOf(solution->x).norm() / radius : HUGE_VAL;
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

Matrix SqpStep::Forces(const Matrix& of_faces) const {
  std::vector<Index> pressed;
  for (const Index i : working_set_) {
    if (multipliers_[i] != 0) pressed.push_back(i);
  }
  Matrix forces(u_.size(), of_faces.cols() + std::ssize(pressed));
  forces << frame_.radii().transpose() * of_faces,
      slopes_(Eigen::all, pressed) *
          multipliers_(pressed).matrix().asDiagonal();
  return forces;
}

Step SqpStep::Minimize(const Region& region, Vector u, double radius) {
  const auto merit = [&](const Vector& v) {
    return merit_(ValuesAt(responses_, v));
  };
  Vector x = frame_.PointAt(u);
  Matrix forces(u.size(), 0);
  for (int step = 0; step < kNewtonSteps; ++step) {
    if (step < kNewtonSteps - 1) {
      merit_.margins = Margins(responses_, u, caution_);
    }
    Expand(u);
    const std::optional<Region::Solution> solution =
        SolveWithin(region, radius);
    if (!solution) break;
    const Index working = std::ssize(working_set_);
    multipliers_.tail(multipliers_.size() - 1).setZero();
    multipliers_(working_set_) =
        solution->pressures.head(working) - solution->pressures.tail(working);
    merit_.Price(multipliers_);
    forces = Forces(solution->forces);

    // The first step sets the multipliers, without which no price is right.
    const double before = merit(u);
    Vector next = solution->x;
    for (int halvings = 0;
         halvings < 3 && step > 0 && merit(frame_.UnitsOf(next)) > before;
         ++halvings) {
      next = halvings < 2 ? ((next + x) / 2).eval() : x;
    }
    x = next;
    const Vector last = std::exchange(u, frame_.UnitsOf(x));
    if (step > 0 && u.isApprox(last, 1e-3)) break;
  }
  return {merit_, x, u, 0, multipliers_, hessian_, damping_, forces};
}

std::optional<Vector> SqpStep::Round(const Region& region) const {
  return region.Solve(Program(damping_), kNodes);
}

}  // namespace stratopt::internal
