#include "stratopt/solvers/auto/validation/validation.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/base/least.h"
#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/modelling/formula_model.h"
#include "stratopt/solvers/auto/subproblem/faces.h"
#include "stratopt/solvers/auto/subproblem/lattice.h"
#include "stratopt/solvers/auto/subproblem/subproblem.h"

namespace stratopt::internal {

using Eigen::Index;

constexpr int64_t kMostSingleCalls = 4;

int64_t CallsToValidate(const Context& context, double margin_cost,
                        double gap) {
  const ValidationSettings& settings = context.settings.validation;
  // The margins' cost falls as the root of their calls, and the gap in
  // proportion to the search's. This is where a call gains as much in either.
  const double calls =
      std::pow(margin_cost * static_cast<double>(context.calls()) /
                   (settings.gap_weight * gap + 1e-300),
               2.0 / 3);
  const auto budget = static_cast<double>(context.search.search_budget());
  return std::llround(std::clamp(calls, settings.least_share * budget,
                                 settings.most_share * budget));
}

Validation::Validation(Context& context, Frame frame, Region region,
                       std::vector<Prior> priors, const Vector& force,
                       Eigen::ArrayXd multipliers)
    : context_(context),
      frame_(std::move(frame)),
      region_(std::move(region)),
      lattice_((region_.integer || !Movable(region_)).all()),
      multipliers_(std::move(multipliers)),
      compared_{frame_.center(), frame_.center()} {
  for (Prior& prior : priors) {
    needs_call_ = needs_call_ || (!models_.empty() && !prior.traits.noisy &&
                                  !prior.traits.flat);
    // The model's curvature is of all the variables together, so it may hide
    // that a step in one of them has no effect.
    if (lattice_ && prior.traits.noisy) {
      const Vector slopes = frame_.inverse().transpose() * prior.shape.gradient;
      const Matrix along = frame_.radii().transpose() *
                           (settings_.slope_error * slopes).asDiagonal();
      prior.slope_covariance += along * along.transpose();
      prior.slope_error = settings_.compared_slope_error;
    }
    models_.emplace_back(settings_, std::move(prior), models_.empty());
  }
  if (lattice_) return;
  // The anchor also keeps the answer from moving where the objective curves
  // much.
  const PrincipalAxes axes(models_[0].ExpandAt(frame_.origin()).hessian);
  const Vector stiffness =
      1 + axes.variances.array().abs() /
              std::max(force.norm(), 1e-3 * axes.variances.norm() + 1e-300);
  anchor_.emplace(settings_,
                  Prior{.shape = {-force.normalized(),
                                  axes.directions * stiffness.asDiagonal() *
                                      axes.directions.transpose()}},
                  true);
}

Responses Validation::responses() const {
  Responses responses;
  for (const MeasuredModel& model : models_) responses.push_back(&model);
  if (anchor_) responses[0] = &*anchor_;
  return responses;
}

Caution Validation::caution() const {
  return {settings_.risk_share * (1 - context_.search.confidence())};
}

bool Validation::Supported(const Vector& x) const {
  const Vector u = frame_.UnitsOf(x);
  const Eigen::ArrayXd margins = Margins(responses(), u, caution());
  for (Index i = 1; i < margins.size(); ++i) {
    const ResponseModel::Traits& traits = models_[i].traits();
    if (traits.noisy && !traits.equality &&
        models_[i].Value(u) + (lattice_ ? 1 : 0.9) * margins[i] > 0) {
      return false;
    }
  }
  return true;
}

Vector Validation::Aim(int64_t calls_to_come) {
  for (MeasuredModel& model : models_) {
    model.set_calls_to_come(static_cast<double>(calls_to_come));
  }
  Responses all = responses();
  const std::vector<FormulaModel> formulas =
      FormulasIn(context_.search.space(), frame_);
  for (const FormulaModel& formula : formulas) all.push_back(&formula);
  // An answer that holds gives way only to one that calls have favoured.
  Region region = region_;
  if (lattice_ && Supported(frame_.center())) region.box = compared_;
  const Step step = SolveSubproblem(all, frame_, region, caution());
  for (MeasuredModel& model : models_) model.set_calls_to_come(0);
  return context_.search.space().ProjectNonlinear(step.x);
}

void Validation::MoveTo(const Vector& x) {
  for (MeasuredModel& model : models_) model.Move(frame_.UnitsOf(x));
  if (anchor_) anchor_->Move(frame_.UnitsOf(x));
  frame_.MoveTo(x);
  compared_ = {compared_.lower.cwiseMin(x), compared_.upper.cwiseMax(x)};
}

// By the Lagrangian's lower confidence bound.
std::vector<Vector> Validation::Rivals(int64_t count) const {
  std::vector<Vector> neighbours = Neighbours(region_, frame_);
  std::erase_if(neighbours,
                [&](const Vector& x) { return !context_.goal.Admits(x); });
  std::vector<double> bounds;
  for (const Vector& x : neighbours) {
    const Vector u = frame_.UnitsOf(x);
    double& bound = bounds.emplace_back(0);
    for (Index i = 0; i < std::ssize(models_); ++i) {
      bound +=
          multipliers_[i] * (models_[i].Value(u) - models_[i].Value(0 * u)) -
          std::abs(multipliers_[i]) * context_.settings.local.bound_errors *
              models_[i].ErrorOfChange(u);
    }
  }
  std::vector<Vector> rivals;
  for (const size_t place : Least(bounds, count)) {
    rivals.push_back(neighbours[place]);
  }
  return rivals;
}

Task<DesignPoint> Validation::Stage(int64_t calls, bool compares) {
  Oracle& oracle = context_.oracle;
  const bool limited = (multipliers_.tail(multipliers_.size() - 1) != 0).any();
  const double share = !limited ? 0.8
                       : context_.noise.common()
                           ? settings_.share_in_shared_pairs
                           : settings_.share_in_pairs;
  const auto spare =
      static_cast<int64_t>(compares ? share * static_cast<double>(calls) : 0);
  const std::vector<Vector> rivals = Rivals(std::min<int64_t>(
      spare / settings_.calls_per_rival, 2 + frame_.freedom() / 2));
  const int64_t each = rivals.empty()
                           ? 0
                           : std::min(spare / std::ssize(rivals),
                                      calls / (1 + std::ssize(rivals)));
  const Sample center = co_await oracle.SampleAt(
      frame_.center(), calls - each * std::ssize(rivals));
  if (!context_.running()) co_return {};
  for (MeasuredModel& model : models_) model.Measure(center);
  const DesignPoint point =
      co_await oracle.PointOf(center, oracle.BlockOf(center));
  if (rivals.empty()) co_return point;

  std::vector<Sample> others =
      co_await oracle.Samples(rivals, each, center.scenarios);
  if (!context_.running()) co_return point;
  std::erase_if(others, [](const Sample& other) {
    return other.moments.count() < other.size();
  });
  Matrix offsets(frame_.freedom(), others.size());
  for (Index k = 0; k < offsets.cols(); ++k) {
    offsets.col(k) = frame_.UnitsOf(others[k].x);
    compared_ = {compared_.lower.cwiseMin(others[k].x),
                 compared_.upper.cwiseMax(others[k].x)};
  }
  for (MeasuredModel& model : models_) {
    model.Compare(center, others, offsets, context_.noise.common());
  }
  co_return point;
}

void Validation::Offer(const Vector& x, Candidate candidate) const {
  const Vector u = frame_.UnitsOf(x);
  candidate.point.x = x;
  for (Index i = 0; i < context_.goal.response_count(); ++i) {
    candidate.point.means[i] =
        models_[i].mean() +
        models_[i].unit() * (models_[i].Value(u) - models_[i].Value(0 * u));
  }
  candidate.supported = Supported(x);
  context_.offer(std::move(candidate));
}

bool Validation::OutOfReach() const {
  const Vector center = frame_.origin();
  return std::any_of(
      models_.begin() + 1, models_.end(), [&](const MeasuredModel& model) {
        const double reach =
            model.indicator() ? 0 : model.ExpandAt(center).gradient.norm();
        return model.traits().noisy &&
               model.Value(center) > model.Error(center) + reach;
      });
}

bool Validation::Holds(const DesignPoint& point) const {
  for (Index i = 1; i < context_.goal.response_count(); ++i) {
    if (!models_[i].traits().noisy && !context_.goal.Meets(point, i)) {
      return false;
    }
  }
  return true;
}

Task<Design> Validation::StepInside(const std::optional<Candidate>& like) {
  Design points;
  while (std::ssize(points) < kMostSingleCalls &&
         context_.search.remaining() > 0) {
    MoveTo(Aim(0));
    const DesignPoint point = co_await Stage(1, /*compares=*/false);
    if (!context_.running() || !point.worked()) break;
    points.push_back(point);
    if (!Holds(point)) continue;
    if (like) Offer(point.x, *like);
    break;
  }
  co_return points;
}

Task<Design> Validation::Run(int64_t calls, const Candidate& like,
                             bool refutable) {
  int64_t left =
      calls - (needs_call_ ? std::min(kMostSingleCalls, calls / 3) : 0);
  // A tail's figure needs some calls in the tail at every stage, but a share
  // does not.
  const bool shares =
      std::ranges::all_of(models_, [](const MeasuredModel& model) {
        return model.indicator() || !model.traits().noisy;
      });
  const double tail =
      shares ? 1 : context_.search.space().question().RarestTail();
  const int64_t stage =
      std::max({(left + settings_.stages - 1) / settings_.stages,
                context_.search.batch(), int64_t{3},
                tail < 1 ? static_cast<int64_t>(10 / tail) : 0});
  Design points;
  while (left > 0) {
    const int64_t count = 2 * left < 3 * stage ? left : stage;
    MoveTo(Aim(lattice_ ? left * 2 / 3 : left));
    left -= count;
    const DesignPoint point = co_await Stage(
        count, /*compares=*/lattice_ && (left > 0 || models_.size() == 1));
    if (!context_.running() || !point.worked()) co_return points;
    points.push_back(point);
    refuted_ = refutable && left > 0 && OutOfReach();
    if (refuted_) co_return points;
    if (!needs_call_) Suggest(like);
    if (needs_call_ && Holds(point) && Supported(point.x)) Offer(point.x, like);
  }
  if (needs_call_) {
    const std::optional<Candidate> last = like;
    std::ranges::move(co_await StepInside(last), std::back_inserter(points));
  }
  co_return points;
}

}  // namespace stratopt::internal
