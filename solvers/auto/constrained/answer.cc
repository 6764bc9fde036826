#include "stratopt/solvers/auto/constrained/answer.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// How much each response would change, at its present slope, if the variables
// doubled.
ArrayXd Scales(const SearchSpace& space, const OutputModels& models) {
  const Frame& frame = models.frame();
  const Vector doubling =
      space.Magnitudes(frame.center).cwiseQuotient(frame.radii);
  ArrayXd scales = ArrayXd::Zero(models.size());
  for (Index i = 0; i < models.size(); ++i) {
    if (models[i].role() != ResponseModel::Role::kEquality) continue;
    scales[i] =
        models[i].unit() *
        models[i].ExpandAt(0 * doubling).gradient.cwiseAbs().dot(doubling);
  }
  return scales;
}

// The points' mean, weighted by their calls and their nearness.
Vector MiddleOfCalls(const OutputModels& models) {
  const Frame& frame = models.frame();
  Vector sum = Vector::Zero(frame.center.size());
  double total = 1e-9;
  for (const DesignPoint& design_point : models.design()) {
    const Vector u = frame.ToUnits(design_point.x);
    const double weight = design_point.calls * std::exp(-u.squaredNorm() / 2);
    sum += weight * u;
    total += weight;
  }
  return frame.center + frame.radii.cwiseProduct(sum / total);
}

// A search that avoids failures began at `first`, where few had been met. This
// goes back towards there, while that helps and until the limits seem safe.
Vector Withdrawn(const SearchSpace& space, const OutputModels& models,
                 const Vector& first) {
  const Frame& frame = models.frame();
  const auto risk = [&](const Vector& x) {
    return models.Values(frame.ToUnits(x)).tail(models.size() - 1).maxCoeff();
  };
  Vector best = frame.center;
  for (const double share : {0.15, 0.3, 0.5}) {
    const Vector x =
        space.Project(frame.center + share * (first - frame.center));
    if (risk(best) > -0.5 && risk(x) < risk(best)) best = x;
  }
  return best;
}

}  // namespace

void Answer::Offer(const DesignPoint& point) {
  if (best_ && (noise_.any() || !goal_.Beats(point, *best_))) {
    return;
  }
  if (best_) context_.decrease += std::abs(best_->means[0] - point.means[0]);
  best_ = point;
}

bool Answer::NeedsCalls(const OutputModels& models) const {
  return std::ranges::any_of(models.all().begin() + 1, models.all().end(),
                             [](const ResponseModel& model) {
                               return !model.noisy() && !model.flat() &&
                                      !model.known();
                             });
}

bool Answer::Supported(const OutputModels& models, const Vector& x) const {
  if (!goal_.Admits(x) ||
      !models.Usable(x, context_.search.space().region().integer)) {
    return false;
  }
  const Vector u = models.frame().ToUnits(x);
  const ArrayXd values = models.Values(u);
  const std::optional<DesignPoint> known = oracle_.Known(x);
  std::optional<ArrayXd> margins;
  for (Index i = 1; i < goal_.response_count(); ++i) {
    const ResponseModel& model = models[i];
    if (!model.noisy() && !model.flat()) {
      // With no noise it can be known, so it must be.
      if (!known ||
          !goal_.Meets({.means = known->means, .scales = oracle_.Scales()},
                       i)) {
        return false;
      }
      continue;
    }
    if (model.role() == ResponseModel::Role::kEquality) continue;
    if (values[i] > 0) return false;
    if (!margins) {
      margins = Margins(models, u, caution());
    }
    if (values[i] + settings_.margin_share * (*margins)[i] > 0) return false;
  }
  if (!models.limits_failures()) return true;
  if (!margins) margins = Margins(models, u, caution());
  return (values + settings_.margin_share * *margins)[values.size() - 1] <= 0;
}

Task<> Answer::Restore(const OutputModels& models, const Region& region,
                       const Proposal& proposal) {
  const Frame& frame = models.frame();
  const Index count = goal_.response_count();
  const Mask tight = proposal.multipliers > 0;
  Caution corrected = caution();
  corrected.corrections = ArrayXd::Constant(models.size(), NAN);
  Vector x = frame.ToUnits(proposal.x).norm() < settings_.trusted_step
                 ? proposal.x
                 : frame.center;
  for (int i = 0; i < kMostCorrections && context_.running(); ++i) {
    x = context_.search.space().ProjectNonlinear(
        internal::Restore(models, region, corrected, x, tight));
    const DesignPoint point = co_await oracle_.MeasureAlone(x, 1);
    if (!point.worked()) co_return;
    if (Supported(models, x)) break;
    for (Index k = 1; k < count; ++k) {
      if (models[k].noisy() || models[k].by_odds()) continue;
      const double miss = point.means[k] / models[k].unit();
      // An inequality is aimed a little inside, so that rounding cannot break
      // it.
      const double inside = models[k].role() == ResponseModel::Role::kEquality
                                ? 0
                                : std::max(1e-12, miss / 10);
      corrected.corrections[k] =
          miss - models[k].Value(frame.ToUnits(x)) + inside;
    }
  }
  restored_ = x;
}

Vector Answer::ChooseInNoise(const OutputModels& models, const Region& region,
                             const Proposal& proposal) {
  const Frame& frame = models.frame();

  const bool short_step =
      frame.ToUnits(proposal.x).norm() < settings_.trusted_step;
  // The edge of a region where every call fails is not modelled well enough.
  const bool edge = models.has_hidden_constraint() && !models.limits_failures();
  const Vector& near = short_step && !edge ? proposal.x : frame.center;
  const bool holds = Supported(models, near);
  std::optional<Vector> best;
  if (holds) best = near;
  const auto value = [&](const Vector& x) {
    return models[0].Value(frame.ToUnits(x));
  };
  if (!region.integer.all() && !edge && models.size() > 1) {
    // Margins are narrowest amid the calls, which may outweigh the last steps.
    const Vector middle = region.WithIntegersFixed(near)
                              .Nearest(MiddleOfCalls(models), frame.radii)
                              .value_or(near);
    for (const double share : {0.0, 0.5, 1.0}) {
      const Vector x =
          context_.search.space().ProjectNonlinear(internal::Restore(
              models, region, caution(), near + share * (middle - near),
              proposal.multipliers > 0));
      // A point that holds gives way only to a near and better one.
      const double length = frame.ToUnits(x).norm();
      const bool wanted =
          best ? length < settings_.better_reach && value(x) < value(*best)
               : length < settings_.restoring_reach;
      if (wanted && Supported(models, x)) best = x;
    }
  }
  if (best) return *best;
  if (restored_.size() > 0 &&
      frame.ToUnits(restored_).norm() < settings_.modelled_reach &&
      Supported(models, restored_)) {
    return restored_;
  }
  std::vector<std::pair<double, Vector>> candidates;

  for (const DesignPoint& design_point : models.design()) {
    const Vector u = frame.ToUnits(design_point.x);
    // Those of a warm start may lie between steps.
    if (u.norm() < settings_.modelled_reach &&
        context_.search.space().Admits(design_point.x)) {
      candidates.emplace_back(models[0].Value(u), design_point.x);
    }
  }
  for (const Vector& x : Best(std::move(candidates), models.design().size())) {
    if (Supported(models, x)) return x;
  }
  return {};
}

void Answer::Report(const OutputModels& models, const Region& region,
                    const Proposal& proposal, int64_t calls) {
  const Frame& frame = models.frame();
  const double radius =
      frame.radii.norm() / std::sqrt(static_cast<double>(frame.radii.size()));
  const double margins = (proposal.multipliers * proposal.merit.margins).sum();
  const double estimated_gap =
      models[0].by_odds()
          ? NAN
          : (proposal.predicted_reduction + proposal.regret + margins) *
                models[0].unit();
  oracle_.set_scales(Scales(context_.search.space(), models));
  Candidate candidate = {.point = *best_,
                         .radius = radius,
                         .extents = frame.radii,
                         .estimated_gap = estimated_gap};
  if (!noise_.any()) {
    context_.offer(std::move(candidate));
    return;
  }
  const Index count = goal_.response_count();
  const auto at = [&](const Vector& x) {
    DesignPoint point = {.x = x,
                         .means = ArrayXd(count),
                         .calls = static_cast<double>(calls),
                         .scales = oracle_.Scales()};
    const std::optional<DesignPoint> known = oracle_.Known(x);
    for (Index i = 0; i < count; ++i) {
      point.means[i] = known && known->worked() && !models[i].noisy()
                           ? known->means[i]
                           : models[i].Mean(frame.ToUnits(x));
    }
    return point;
  };
  // New calls may have shown that it was not safe after all.
  if (safe_ && frame.ToUnits(safe_->x).norm() < settings_.modelled_reach &&
      !noise_.transient_failures() &&
      !models.Usable(safe_->x, region.integer)) {
    safe_.reset();
  }
  for (Index i = 1; safe_ && i < models.size(); ++i) {
    const Vector u = frame.ToUnits(safe_->x);
    if (models[i].noisy() && u.norm() < settings_.modelled_reach &&
        models[i].Value(u) > 0) {
      safe_.reset();
    }
  }
  if (const Vector x = ChooseInNoise(models, region, proposal); x.size() > 0) {
    safe_ = at(x);
  }
  candidate.point =
      safe_ ? *safe_
      : models.limits_failures()
          ? at(Withdrawn(context_.search.space(), models, best_->x))
          : at(frame.center);
  candidate.supported = safe_.has_value();
  context_.offer(std::move(candidate));
}

}  // namespace stratopt::internal
