#include "stratopt/solvers/auto/constrained/models.h"

#include <algorithm>

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;
using Role = SeriesModel::Role;

Models::Models(const Caller& caller) : caller_(caller) {
  models_.emplace_back(0, Role::kObjective);
  for (Index series = 1; series < caller.series_count(); ++series) {
    const bool equal = caller.constraint(series).relation == Relation::kEqual;
    models_.emplace_back(series, equal ? Role::kEquality : Role::kInequality);
  }
}

void Models::Add(const Site& site) {
  if (!caller_.noisy()) {
    const auto same = [&](const Site& other) { return other.x == site.x; };
    std::erase_if(sites_, same);
    std::erase_if(attempts_, same);
  }
  if (site.worked()) sites_.push_back(site);
  attempts_.push_back({site.x, ArrayXd::Constant(1, site.worked() ? 0 : 1)});
}

void Models::Forget(size_t window, const Vector& kept) {
  for (Sites* sites : {&sites_, &attempts_}) {
    while (sites->size() > window) {
      const bool keep = !caller_.noisy() && sites->front().x == kept;
      sites->erase(sites->begin() + (keep ? 1 : 0));
    }
  }
}

void Models::Keep(absl::FunctionRef<bool(const Site&)> wanted) {
  for (Sites* sites : {&sites_, &attempts_}) {
    std::erase_if(*sites, [&](const Site& site) { return !wanted(site); });
  }
}

void Models::Fit(const Frame& frame) {
  frame_ = frame;
  for (Index series = 0; series < caller_.series_count(); ++series) {
    models_[series].Fit(sites_, frame, caller_.habits(series),
                        caller_.sharing());
  }
  const bool failures = std::ranges::any_of(
      attempts_, [](const Site& attempt) { return attempt.means[0] > 0; });
  if (failures && !fenced()) models_.emplace_back(0, Role::kInequality);
  if (!failures && fenced()) models_.pop_back();
  if (failures) {
    models_.back().Fit(attempts_, frame,
                       {.low = 0, .high = 1, .calls = HUGE_VAL},
                       /*sharing=*/false);
  }
}

ArrayXd Models::Units() const {
  ArrayXd units(size());
  std::ranges::transform(models_, units.begin(), &SeriesModel::unit);
  return units;
}

ArrayXd Models::Values(const Vector& u) const {
  ArrayXd values(size());
  for (Index i = 0; i < size(); ++i) values[i] = models_[i].Value(u);
  return values;
}

ArrayXd Models::Values(const Site& site) const {
  // A site that worked is inside the fence.
  ArrayXd values = ArrayXd::Constant(size(), -HUGE_VAL);
  for (Index i = 0; i < caller_.series_count(); ++i) {
    values[i] = models_[i].Value(site);
  }
  return values;
}

}  // namespace stratopt::internal
