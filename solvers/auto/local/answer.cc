#include "stratopt/solvers/auto/local/answer.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "stratopt/base/least.h"

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;

void Answer::Offer(const Observation& point) {
  if (std::isfinite(point.value) && context_.goal.Beats(point, best_)) {
    best_ = point;
  }
}

bool Answer::Supported(const LocalModels& models, const Vector& x,
                       bool noisy) const {
  const Vector u = models.frame().UnitsOf(x);
  std::optional<DesignPoint> known;
  bool in_question = false;
  for (Index i = 1; i < models.size(); ++i) {
    const ResponseModel::Traits& traits = models[i].traits();
    if (traits.noisy != noisy) continue;
    if (traits.flat || noisy) {
      if (!traits.equality && models[i].Value(u) > 0) return false;
      in_question = in_question || !traits.flat;
      continue;
    }
    // With no noise it can be known, so it must be.
    if (!known) known = context_.oracle.Known(x);
    if (!known || !known->worked() ||
        !context_.goal.Meets(
            {.means = known->means, .scales = context_.oracle.Scales()}, i)) {
      return false;
    }
  }
  if (!in_question) return true;
  const ArrayXd margins =
      Margins(models.responses(), u, {1 - context_.search.confidence()});
  for (Index i = 1; i < models.size(); ++i) {
    const ResponseModel::Traits& traits = models[i].traits();
    if (traits.noisy && !traits.equality &&
        models[i].Value(u) + settings_.margin_share * margins[i] > 0) {
      return false;
    }
  }
  return true;
}

Candidate Answer::Choose(const LocalModels& models, const Vector& ahead,
                         int64_t calls) {
  const Frame& frame = models.frame();
  const auto supported = [&](const Vector& x) {
    return Supported(models, x, true) && Supported(models, x, false);
  };
  const auto take = [&](const Vector& x) {
    safe_ = models.Predicted(x, calls);
    lags_ = frame.UnitsOf(x).norm() > settings_.long_step / 2 &&
            !Supported(models, frame.center(), false);
    return Candidate{*safe_};
  };
  if (supported(ahead)) return take(ahead);
  if (supported(frame.center())) return take(frame.center());

  const PointSet& points = models.points();
  std::vector<double> values(points.size());
  for (Index i = 0; i < points.size(); ++i) {
    const DesignPoint& point = points.design()[i];
    // Those of a warm start may lie between steps.
    const bool usable =
        points.units().col(i).norm() < settings_.modelled_reach &&
        point.worked() && context_.region.Contains(point.x);
    values[i] =
        usable ? std::fmin(models[0].Value(points.units().col(i)), HUGE_VAL)
               : HUGE_VAL;
  }
  for (const size_t i : Least(values)) {
    if (values[i] < HUGE_VAL && supported(points.design()[i].x)) {
      return take(points.design()[i].x);
    }
  }
  lags_ = !Supported(models, frame.center(), false);
  // New calls may have shown that it was not safe after all.
  for (Index i = 1; safe_ && i < models.size(); ++i) {
    const Vector u = frame.UnitsOf(safe_->x);
    if (models[i].traits().noisy && u.norm() < settings_.modelled_reach &&
        models[i].Value(u) > 0) {
      safe_.reset();
    }
  }
  return {.point = safe_ ? *safe_ : models.Predicted(frame.center(), calls),
          .supported = safe_.has_value()};
}

ArrayXd ScalesOfEqualities(const SearchSpace& space,
                           const LocalModels& models) {
  const Frame& frame = models.frame();
  ArrayXd scales = ArrayXd::Zero(models.size());
  for (Index i = 0; i < models.size(); ++i) {
    if (!models[i].traits().equality) continue;
    const Vector slope = frame.inverse().transpose() *
                         models[i].ExpandAt(frame.origin()).gradient;
    scales[i] = models[i].unit() *
                slope.cwiseAbs().dot(space.Magnitudes(frame.center()));
  }
  return scales;
}

}  // namespace stratopt::internal
