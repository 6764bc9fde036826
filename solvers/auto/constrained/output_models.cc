#include "stratopt/solvers/auto/constrained/output_models.h"

#include <algorithm>
#include <utility>

#include "stratopt/solvers/evaluation/failure_record.h"

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;
using Role = ResponseModel::Role;

namespace {

// The part of the failure share that the search aims for. A few failures place
// a limit less well than their model believes.
constexpr double kFailureAim = 0.5;

}  // namespace

OutputModels::OutputModels(const Oracle& oracle, const SearchSpace& space,
                           const Constants& constants)
    : oracle_(oracle), space_(space), constants_(constants) {
  models_.emplace_back(constants_, 0, Role::kObjective);
  for (Index response = 1; response < oracle.goal().response_count();
       ++response) {
    const bool equal =
        oracle.goal().constraint(response).relation == Relation::kEqual;
    models_.emplace_back(constants_, response,
                         equal ? Role::kEquality : Role::kInequality);
  }
  for (Index response = 0, row = 0; response < size(); ++response) {
    if (!oracle.goal().composite(response)) continue;
    composites_.emplace_back(oracle, space, constants, response, row);
    row += static_cast<Index>(oracle.goal().expression(response)->term_count());
    models_[response].KeepTails();
  }
  for (const Constraint& constraint : space.constraints()) {
    if (!constraint.curved()) continue;
    curved_.push_back(&constraint);
    models_.emplace_back(constants_, 0, Role::kInequality);
  }
}

void OutputModels::Add(const DesignPoint& design_point) {
  if (!oracle_.any_noise()) {
    const auto same = [&](const DesignPoint& other) {
      return other.x == design_point.x;
    };
    std::erase_if(design_, same);
    std::erase_if(attempts_, same);
  }
  if (design_point.worked()) design_.push_back(design_point);
  const bool counts = oracle_.goal().failures().avoidable();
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
      const bool keep = !oracle_.any_noise() && design->front().x == kept;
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
  const Index count = oracle_.goal().response_count();
  std::vector<NoiseProfile> profiles(count);
  for (Index response = 0; response < count; ++response) {
    profiles[response] = oracle_.profile(response);
  }
  for (CompositeModel& composite : composites_) {
    composite.Linearize(design_, frame, profiles[composite.response()]);
  }
  for (Index response = 0; response < count; ++response) {
    models_[response].Fit(design_, frame, profiles[response],
                          oracle_.sharing());
  }
  if (!composites_.empty() && composites_[0].response() == 0) {
    composites_[0].Inform(models_[0], frame);
  }
  for (size_t i = 0; i < curved_.size(); ++i) {
    models_[count + i].Know(
        [this, i](const Vector& x) { return space_.Excess(*curved_[i], x); },
        space_.box(), frame, /*step=*/1e-3);
  }
  const FailureRecord& record = oracle_.goal().failures();
  const bool failures =
      record.avoidable() ||
      std::ranges::any_of(attempts_, [](const DesignPoint& attempt) {
        return attempt.means[0] > 0;
      });
  if (failures && !has_hidden_constraint()) {
    models_.emplace_back(constants_, 0, Role::kInequality);
  }
  if (!failures && has_hidden_constraint()) models_.pop_back();
  if (!failures) return;
  const double limit =
      record.avoidable()
          ? std::max(1e-3, record.limit() - (1 - kFailureAim) * record.asked())
          : 0;
  Design excesses = attempts_;
  for (DesignPoint& attempt : excesses) attempt.means[0] -= limit;
  models_.back().Fit(excesses, frame,
                     {.noisy = record.avoidable(),
                      .low = -limit,
                      .high = 1 - limit,
                      .calls = HUGE_VAL},
                     record.avoidable() && oracle_.sharing());
}

bool OutputModels::Usable(const Vector& x, const Mask& whole) const {
  bool any_useless = false;
  std::pair<double, double> nearest = {HUGE_VAL, 1};
  for (const DesignPoint& attempt : attempts_) {
    any_useless = any_useless || attempt.means[1] > 0;
    if ((whole && attempt.x.array() != x.array()).any()) continue;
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
  // A point that worked is inside the curved and hidden constraints.
  ArrayXd values = ArrayXd::Constant(size(), -HUGE_VAL);
  for (Index i = 0; i < oracle_.goal().response_count(); ++i) {
    values[i] = models_[i].Value(design_point);
  }
  return values;
}

}  // namespace stratopt::internal
