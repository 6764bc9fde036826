#include "stratopt/solvers/auto/newton/running_limits.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/modelling/formula_model.h"
#include "stratopt/solvers/auto/subproblem/faces.h"

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;

RunningLimits::RunningLimits(Context& context, Frame frame)
    : context_(context),
      frame_(std::move(frame)),
      gradients_(
          Matrix::Zero(frame_.center().size(), context.goal.response_count())),
      levels_(ArrayXd::Zero(gradients_.cols())),
      variances_(levels_),
      multipliers_(Vector::Unit(levels_.size(), 0)),
      force_(Vector::Zero(gradients_.rows())) {}

void RunningLimits::Begin(Frame frame, Index count, double curvature) {
  levels_ +=
      (gradients_.transpose() * (frame.center() - frame_.center())).array();
  frame_ = std::move(frame);
  count_ = count;
  curvature_ = curvature;
}

// In the ellipsoid's own metric, so that the move changes no slope along a
// face.
Vector RunningLimits::Inside(const Vector& x) const {
  const SearchSpace& space = context_.search.space();
  Region faces = Inequalities(context_.region, frame_);
  for (const Constraint& constraint : space.constraints()) {
    if (!constraint.nonlinear()) continue;
    const auto [excess, slope] = space.Excess(constraint, x);
    if (excess > 0 && std::isfinite(excess + slope.sum())) {
      AddRow(slope, slope.dot(x) - excess, faces);
    }
  }
  const auto inside = faces.Contains(x)
                          ? std::nullopt
                          : faces.SolveRelaxed({x, frame_.radii()});
  return space.ProjectNonlinear(
      internal::Nearest(context_.region, frame_, inside ? inside->x : x));
}

std::vector<Prior> RunningLimits::Priors(const Frame& frame) const {
  const Index size = frame.freedom();
  std::vector<Prior> priors;
  for (Index i = 0; i < levels_.size(); ++i) {
    const Vector slope = frame.radii().transpose() * gradients_.col(i);
    const double unit = slope.norm() > 0 ? slope.norm() : 1;
    const double variance = variances_[i] / (unit * unit);
    const bool equality =
        i > 0 && context_.goal.constraint(i).relation == Relation::kEqual;
    const double level =
        (levels_[i] + gradients_.col(i).dot(frame.center() - frame_.center())) /
        unit;
    priors.push_back(
        {.traits = {.equality = equality,
                    .noisy = variance > 0,
                    .flat = slope.isZero(0)},
         .unit = unit,
         .shape = {slope / unit, Matrix::Zero(size, size)},
         .slope_covariance =
             Matrix::Identity(size, size) * variance / calls_ / 2,
         .level = level,
         .error = std::sqrt(variance / calls_),
         .call_variance = variance,
         .read = [&goal = context_.goal, i](const Sample& sample) -> ArrayXd {
           return goal.Read(sample).row(i);
         }});
  }
  return priors;
}

Step RunningLimits::Nearest(const Frame& frame, const Vector& target) const {
  std::vector<Prior> priors = Priors(frame);
  priors[0] = {
      .shape = {-target, Matrix::Identity(target.size(), target.size())}};
  std::vector<MeasuredModel> models;
  models.reserve(priors.size());
  for (Prior& prior : priors) {
    models.emplace_back(context_.settings.validation, std::move(prior),
                        models.empty());
  }
  const std::vector<FormulaModel> formulas =
      FormulasIn(context_.search.space(), frame);
  Responses responses;
  for (const MeasuredModel& model : models) responses.push_back(&model);
  for (const FormulaModel& formula : formulas) responses.push_back(&formula);
  // The iterate goes to the limits themselves, and only the answer keeps
  // inside.
  return SolveSubproblem(responses, frame, context_.region, {.reach = 0});
}

// A step of least mean squares for the gradients, which for a whole design is
// the least-squares fit.
void RunningLimits::Learn(const std::vector<Sample>& samples, double weight) {
  Design design;
  for (const Sample& sample : samples) {
    if (sample.moments.count() > 0) {
      design.push_back(context_.goal.Summarize(sample));
    }
  }
  if (design.size() < 2) return;
  Matrix units(frame_.freedom(), design.size());
  Matrix misfits(levels_.size(), design.size());
  for (Index k = 0; k < units.cols(); ++k) {
    units.col(k) = frame_.UnitsOf(design[k].x);
    misfits.col(k) = design[k].means.matrix() -
                     gradients_.transpose() * (design[k].x - frame_.center());
  }
  const DesignPoint& center = design[0];
  if (center.x == frame_.center()) {
    // Calls count for less as the iterate leaves them behind.
    calls_ = std::min(calls_ + center.calls,
                      2 * center.calls / weight *
                          static_cast<double>(frame_.freedom()) /
                          static_cast<double>(count_));
    const double share = std::min(1.0, center.calls / calls_);
    if (center.calls > 1) {
      variances_ =
          (variances_ > 0)
              .select(variances_ + share * (center.variances - variances_),
                      center.variances);
    }
    levels_ +=
        (variances_ > 0).select(ArrayXd::Constant(levels_.size(), share), 1.0) *
        (center.means - levels_);
  }
  units.colwise() -= units.rowwise().mean().eval();
  const bool first = probed_ < static_cast<double>(frame_.freedom());
  probed_ += static_cast<double>(count_);
  gradients_ += (first ? 1 : weight) / 2 * frame_.inverse().transpose() *
                units * misfits.transpose();
}

void RunningLimits::Read(std::span<const Vector> wanted, double weight,
                         std::vector<Sample>& samples) {
  Learn(samples, weight);
  if (calls_ == 0) return;
  const Vector slope = frame_.radii().transpose() * gradients_.col(0);
  const double stiffness = std::max({curvature_, 2 * slope.norm(), 1e-300});
  const Step step = Nearest(frame_, -slope / stiffness);
  const std::vector<Prior> priors = Priors(frame_);
  for (Index i = 1; i < levels_.size(); ++i) {
    // A multiplier that only restores the limit is no price of the objective.
    multipliers_[i] = std::clamp(stiffness * step.multipliers[i],
                                 -2 * slope.norm(), 2 * slope.norm()) /
                      priors[i].unit;
  }
  Vector force = stiffness * step.forces.rowwise().sum();
  if (force.norm() > 2 * slope.norm()) force *= 2 * slope.norm() / force.norm();
  force_ = frame_.inverse().transpose() * force;

  const Vector lagrangian = gradients_ * multipliers_.matrix();
  const Vector of_faces = force_ - (lagrangian - gradients_.col(0));
  for (size_t k = 0; k < samples.size(); ++k) {
    Sample& sample = samples[k];
    // The model carries the value on to a point that could not be called.
    const double beyond = lagrangian.dot(wanted[k] - sample.x) +
                          of_faces.dot(wanted[k] - frame_.center()) +
                          curvature_ / 2 *
                              (frame_.UnitsOf(wanted[k]).squaredNorm() -
                               frame_.UnitsOf(sample.x).squaredNorm());
    const Vector values =
        context_.goal.Read(sample).matrix().transpose() * multipliers_.matrix();
    sample.moments = {};
    for (Index call = 0; call < values.size(); ++call) {
      sample.moments.Add(sample.values[call] = values[call] + beyond);
    }
  }
}

Vector RunningLimits::Restrict(const Vector& x, double gain) const {
  if (calls_ == 0) return frame_.center();
  // A step may be a radius long along each of the round's.
  const double reach = std::sqrt(static_cast<double>(count_));
  const Frame frame(frame_.center(), Ellipsoid(reach * frame_.radii()));
  const Vector force = frame_.radii().transpose() * force_;
  const Vector push =
      -gain / reach * force / std::max({curvature_, force.norm(), 1e-300});
  return context_.search.space().ProjectNonlinear(
      Nearest(frame, frame.UnitsOf(x) + push).x);
}

Task<> RunningLimits::Offer(Candidate candidate) {
  candidate.point.means[0] = levels_[0];
  if (calls_ == 0 || validated_ == context_.search.search_budget()) co_return;
  Frame frame = frame_;
  frame.MoveTo(Inside(candidate.point.x));
  const std::vector<Prior> priors = Priors(frame);
  std::optional<double> cost;
  for (Index i = 1; i < levels_.size(); ++i) {
    if (variances_[i] == 0 ||
        (multipliers_[i] == 0 && priors[i].level + 5 * priors[i].error < 0)) {
      continue;
    }
    cost = cost.value_or(0) +
           2 * std::abs(multipliers_[i]) * std::sqrt(variances_[i]);
  }
  Validation validation(context_, frame, context_.region, priors,
                        frame.radii().transpose() * force_, multipliers_);
  const int64_t remaining = context_.search.remaining();
  const int64_t round = context_.calls() / 8;
  if (context_.leading && cost &&
      remaining <= CallsToValidate(context_, *cost, candidate.estimated_gap)) {
    validated_ = context_.search.search_budget();
    co_await validation.Run(remaining, candidate, /*refutable=*/false);
  } else if (!validation.needs_call()) {
    validation.Suggest(candidate);
  } else if (context_.calls() >= next_check_ ||
             (remaining < round &&
              context_.calls() + round * 7 / 8 >= next_check_)) {
    next_check_ = context_.calls() + round;
    const std::optional<Candidate> like = candidate;
    co_await validation.StepInside(like);
  }
}

}  // namespace stratopt::internal
