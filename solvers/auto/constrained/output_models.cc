#include "stratopt/solvers/auto/constrained/output_models.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;
using Role = ResponseModel::Role;

OutputModels::OutputModels(const Oracle& oracle, const SearchSpace& space,
                           const AutoSettings& settings)
    : oracle_(oracle), space_(space), settings_(settings) {
  models_.emplace_back(settings_, 0, Role::kObjective);
  for (Index response = 1; response < oracle.goal().response_count();
       ++response) {
    const bool equal =
        oracle.goal().constraint(response).relation == Relation::kEqual;
    models_.emplace_back(settings_, response,
                         equal ? Role::kEquality : Role::kInequality);
  }
  for (Index response = 0, row = 0; response < size(); ++response) {
    if (!oracle.goal().composite(response)) continue;
    composites_.emplace_back(oracle, space, settings, response, row);
    row += static_cast<Index>(oracle.goal().expression(response)->term_count());
    models_[response].KeepTails();
  }
  for (const Constraint& constraint : space.constraints()) {
    if (!constraint.nonlinear()) continue;
    nonlinear_.push_back(&constraint);
    models_.emplace_back(settings_, 0, Role::kInequality);
  }
}

void OutputModels::Add(const DesignPoint& design_point) {
  if (!noise_.any()) {
    const auto same = [&](const DesignPoint& other) {
      return other.x == design_point.x;
    };
    std::erase_if(design_, same);
    std::erase_if(attempts_, same);
  }
  if (design_point.worked()) design_.push_back(design_point);
  const bool counts = goal_.limits_failures();
  const double failures = design_point.failures;
  DesignPoint& attempt =
      attempts_.emplace_back(DesignPoint{design_point.x, ArrayXd(2)});
  attempt.means << (counts                  ? design_point.failure_share()
                    : design_point.worked() ? 0
                                            : 1),
      design_point.defined() ? 0 : 1;
  if (counts) {
    attempt.calls = std::max(
        1.0, failures + (design_point.worked() ? design_point.calls : 0));
    attempt.block = design_point.block;
  }
}

void OutputModels::Forget(size_t window, const Vector& kept) {
  for (Design* design : {&design_, &attempts_}) {
    while (design->size() > window) {
      const bool keep = !noise_.any() && design->front().x == kept;
      design->erase(design->begin() + (keep ? 1 : 0));
    }
  }
}

void OutputModels::Keep(absl::FunctionRef<bool(const DesignPoint&)> wanted) {
  for (Design* design : {&design_, &attempts_}) {
    std::erase_if(*design, [&](const DesignPoint& design_point) {
      return !wanted(design_point);
    });
  }
}

void OutputModels::Fit(const Frame& frame) {
  frame_ = frame;
  const Index count = goal_.response_count();
  std::vector<NoiseProfile> profiles(count);
  for (Index response = 0; response < count; ++response) {
    profiles[response] = noise_.profile(response);
  }
  for (CompositeModel& composite : composites_) {
    composite.Linearize(design_, frame, profiles[composite.response()]);
  }
  for (Index response = 0; response < count; ++response) {
    models_[response].Fit(design_, frame, profiles[response], noise_.common());
  }
  if (!composites_.empty() && composites_[0].response() == 0) {
    composites_[0].Inform(models_[0], frame);
  }
  for (size_t i = 0; i < nonlinear_.size(); ++i) {
    models_[count + i].Know(
        [this, i](const Vector& x) { return space_.Excess(*nonlinear_[i], x); },
        space_.box(), frame, /*step=*/1e-3);
  }
  const bool limited = goal_.limits_failures();
  const bool failures =
      limited || std::ranges::any_of(attempts_, [](const DesignPoint& attempt) {
        return attempt.means[0] > 0;
      });
  if (failures && !has_hidden_constraint()) {
    models_.emplace_back(settings_, 0, Role::kInequality);
  }
  if (!failures && has_hidden_constraint()) models_.pop_back();
  if (!failures) return;
  const double limit =
      limited ? std::max(1e-3, goal_.failure_limit() -
                                   (1 - settings_.constrained.failure_aim) *
                                       goal_.failure_share())
              : 0;
  Design excesses = attempts_;
  for (DesignPoint& attempt : excesses) attempt.means[0] -= limit;
  models_.back().Fit(
      excesses, frame,
      {.noisy = limited, .low = -limit, .high = 1 - limit, .calls = HUGE_VAL},
      limited && noise_.common());
}

bool OutputModels::Usable(const Vector& x, const Mask& integer) const {
  bool any_useless = false;
  std::pair<double, double> nearest = {HUGE_VAL, 1};
  for (const DesignPoint& attempt : attempts_) {
    any_useless = any_useless || attempt.means[1] > 0;
    if ((integer && attempt.x.array() != x.array()).any()) continue;
    nearest = std::min(
        nearest, {(attempt.x - x).cwiseQuotient(frame_.radii).squaredNorm(),
                  attempt.means[1]});
  }
  return !any_useless || nearest.second == 0;
}

ArrayXd OutputModels::Units() const {
  ArrayXd units(size());
  std::ranges::transform(models_, units.begin(), &ResponseModel::unit);
  return units;
}

ArrayXd OutputModels::Values(const Vector& u) const {
  ArrayXd values(size());
  for (Index i = 0; i < size(); ++i) values[i] = models_[i].Value(u);
  return values;
}

ArrayXd OutputModels::Values(const DesignPoint& design_point) const {
  // A point that worked is inside the nonlinear and hidden constraints.
  ArrayXd values = ArrayXd::Constant(size(), -HUGE_VAL);
  for (Index i = 0; i < goal_.response_count(); ++i) {
    values[i] = models_[i].Value(design_point);
  }
  return values;
}

}  // namespace stratopt::internal
