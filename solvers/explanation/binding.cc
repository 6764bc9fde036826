#include "stratopt/solvers/explanation/binding.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "Eigen/Cholesky"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// The slopes' errors are correlated, which the multipliers' fit leaves out.
constexpr double kCorrelationAllowance = 2;

class Binding {
 public:
  Binding(const Effects& effects, const std::vector<Neighbour>& neighbours,
          double sense)
      : effects_(effects),
        space_(effects.space()),
        center_(effects.calls().center()),
        neighbours_(neighbours),
        sense_(sense) {}

  // Whether a step in a variable of this kind may reach the limit.
  bool Reached(size_t constraint, bool integer) const {
    return std::ranges::any_of(neighbours_, [&](const Neighbour& each) {
      return space_.region().integer[each.variable] == integer &&
             !(effects_.ExcessAt(constraint, each.x).interval.high <= 0);
    });
  }

  void FindBlockedSteps(std::vector<ConstraintEffects>& found) const;
  void FitMultipliers(const std::vector<size_t>& near,
                      std::vector<ConstraintEffects>& found) const;

 private:
  const Effects& effects_;
  const SearchSpace& space_;
  const Vector& center_;
  const std::vector<Neighbour>& neighbours_;
  double sense_;
};

// The best step that surely gains, and that one constraint alone forbids.
void Binding::FindBlockedSteps(std::vector<ConstraintEffects>& found) const {
  for (const auto& [variable, x] : neighbours_) {
    if (!space_.region().integer[variable]) continue;
    Estimate fall = effects_.OnObjective(x, center_);
    fall.mean *= -sense_;
    const Change gain = effects_.WithInterval(fall);
    std::vector<size_t> broken;
    for (size_t i = 0; i < found.size() && gain.interval.low > 0; ++i) {
      if (!(effects_.ExcessAt(i, x).estimate <= 0)) broken.push_back(i);
    }
    if (broken.size() != 1) continue;
    ConstraintEffects& constraint = found[broken[0]];
    const Change excess = effects_.ExcessAt(broken[0], x);
    if (excess.estimate > 0 &&
        !(constraint.step_gain.estimate > gain.estimate)) {
      constraint = {constraint.text, true, {}, excess, gain};
    }
  }
}

// By weighted least squares on the Karush-Kuhn-Tucker conditions, over the
// continuous variables that are clear of their bounds.
void Binding::FitMultipliers(const std::vector<size_t>& near,
                             std::vector<ConstraintEffects>& found) const {
  const Index count = std::ssize(near);
  // A row for each variable. The objective's column is last.
  Matrix slopes(neighbours_.size(), count + 1);
  Matrix variances(neighbours_.size(), count + 1);
  Index rows = 0;
  double freedom = Effects::kLeastFreedom;
  for (size_t k = 1; k < neighbours_.size(); ++k) {
    const auto& [variable, x] = neighbours_[k];
    if (space_.region().integer[variable] ||
        neighbours_[k - 1].variable != variable) {
      continue;
    }
    // Half steps, since the chord over whole ones is far from a nonlinear
    // output's slope.
    const Vector to = (center_ + x) / 2;
    const Vector from = (center_ + neighbours_[k - 1].x) / 2;
    for (Index j = 0; j <= count; ++j) {
      const Estimate slope = j < count ? effects_.OnExcess(near[j], to, from)
                                       : effects_.OnObjective(to, from);
      slopes(rows, j) = slope.mean;
      variances(rows, j) = slope.variance + std::pow(1e-6 * slope.mean, 2);
      freedom = std::max(freedom, slope.degrees_of_freedom);
    }
    ++rows;
  }
  if (count == 0 || rows < count) return;
  const Matrix normals = slopes.topLeftCorner(rows, count);
  const Vector gradient = sense_ * slopes.col(count).head(rows);
  Vector multipliers = Vector::Zero(count);
  Vector weights = Vector::Ones(rows);
  Matrix covariance;
  for (int pass = 0; pass < 3; ++pass) {
    const Matrix weighted = weights.asDiagonal() * normals;
    const Eigen::LLT<Matrix> factor(Matrix(normals.transpose() * weighted));
    if (factor.info() != Eigen::Success) return;
    covariance = factor.solve(Matrix(Matrix::Identity(count, count)));
    multipliers = -covariance * (weighted.transpose() * gradient);
    weights = (variances.col(count).head(rows) +
               variances.topLeftCorner(rows, count) * multipliers.cwiseAbs2())
                  .cwiseMax(1e-200)
                  .cwiseInverse();
  }
  // A result short of the optimum leaves the conditions unmet.
  const double misfit =
      weights.dot((gradient + normals * multipliers).cwiseAbs2()) /
      static_cast<double>(std::max<Index>(1, rows - count));
  for (Index j = 0; j < count; ++j) {
    const Change price = effects_.WithInterval(
        {multipliers[j],
         kCorrelationAllowance * std::max(1.0, misfit) * covariance(j, j),
         freedom});
    const bool equal =
        space_.constraints()[near[j]].relation == Relation::kEqual;
    if (price.interval.low > 0 || (equal && price.interval.high < 0)) {
      found[near[j]].binds = true;
      found[near[j]].shadow_price = price;
    }
  }
}

}  // namespace

std::vector<ConstraintEffects> ExplainConstraints(
    const Effects& effects, const Result& result,
    const std::vector<Neighbour>& neighbours, double sense) {
  constexpr size_t kMostPairs = 20000;
  const Binding binding(effects, neighbours, sense);
  const SearchSpace& space = effects.space();
  std::vector<ConstraintEffects> found;
  found.reserve(result.constraints.size());
  for (const ConstraintCheck& check : result.constraints) {
    found.push_back({check.text});
  }
  if (neighbours.empty() || result.termination == Termination::kInfeasible ||
      neighbours.size() * found.size() > kMostPairs) {
    return found;
  }
  const bool complete =
      (space.region().integer || effects.calls().reach().array().isFinite())
          .all();
  std::vector<size_t> near;
  for (size_t i = 0; i < found.size(); ++i) {
    if (binding.Reached(i, /*integer=*/false)) {
      near.push_back(i);
    } else if (complete && !binding.Reached(i, /*integer=*/true) &&
               space.constraints()[i].relation != Relation::kEqual) {
      found[i].binds = false;
    }
  }
  binding.FindBlockedSteps(found);
  binding.FitMultipliers(near, found);
  return found;
}

}  // namespace stratopt::internal
