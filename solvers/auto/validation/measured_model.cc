#include "stratopt/solvers/auto/validation/measured_model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace stratopt::internal {

using Eigen::ArrayXd;

MeasuredModel::MeasuredModel(const ValidationSettings& settings, Prior prior,
                             bool objective)
    : settings_(&settings), prior_(std::move(prior)), objective_(objective) {
  traits_ = prior_.traits;
  traits_.noisy = traits_.noisy && prior_.call_variance > 0;
  if (!traits_.noisy) return;
  // No polynomial is right over a whole radius.
  calls_ = prior_.call_variance / (std::pow(prior_.error, 2) +
                                   std::pow(settings_->model_bias, 2) *
                                       prior_.shape.gradient.squaredNorm() +
                                   1e-300);

  traits_.freedom = std::min(traits_.freedom, settings_->prior_freedom);
}

double MeasuredModel::CallVariance() const {
  if (prior_.indicator) return prior_.call_variance;
  // A search with few calls has only guessed. A guess that is far above these
  // calls' own variance is refuted.
  const double most =
      squares_ > 0 ? squares_ / freedom_ * (4 + 400 / (freedom_ * freedom_))
                   : HUGE_VAL;
  return (squares_ +
          settings_->prior_freedom * std::min(prior_.call_variance, most)) /
         (freedom_ + settings_->prior_freedom);
}

double MeasuredModel::ErrorOfChange(const Vector& u) const {
  const double share = traits_.noisy
                           ? prior_.slope_error.value_or(settings_->slope_error)
                           : std::ldexp(0.05, misses_);
  return std::sqrt((traits_.noisy ? u.dot(prior_.slope_covariance * u) : 0) +
                   std::pow(share * prior_.shape.Change(u), 2));
}

double MeasuredModel::Error(const Vector& u) const {
  const double change = ErrorOfChange(u);
  if (!traits_.noisy) return calls_ == 0 ? prior_.error + change : change;
  if (calls_to_come_ > 0) {
    return std::sqrt(CallVariance() / (calls_ + calls_to_come_));
  }
  // Where large values are rare, a higher mean would have a higher variance. So
  // it is a score interval's, as Wilson's is for a share.
  const double growth = prior_.indicator || squares_ == 0
                            ? 0
                            : std::max(0.0, cubes_ / squares_) / (calls_ + 1);
  return growth +
         std::sqrt(growth * growth + CallVariance() / calls_ + change * change);
}

void MeasuredModel::Move(const Vector& u) {
  if (traits_.noisy) {
    const double loss = std::pow(ErrorOfChange(u), 2) / CallVariance();
    calls_ = 1 / (1 / calls_ + loss);
    sure_calls_ /= 1 + sure_calls_ * std::pow(settings_->worst_move, 2) * loss;
  }
  prior_.level += prior_.shape.Change(u);
  prior_.shape = ExpandAt(u);
}

void MeasuredModel::Measure(const Sample& center) {
  const ArrayXd values = prior_.read(center) / prior_.unit;
  const Mask worked = values.isFinite();
  const auto count = static_cast<double>(worked.count());
  if (count == 0) return;
  const double mean = worked.select(values, 0.0).sum() / count;
  if (!traits_.noisy) {
    if (mean > 0) ++misses_;
    // An indicator says only on which side the centre is.
    prior_.level = !prior_.indicator ? mean
                   : mean > 0
                       ? std::max(prior_.level, std::ldexp(0.25, misses_))
                       : std::min(prior_.level, -1e-3);
    calls_ = count;
    return;
  }
  const ArrayXd departures = worked.select(values - mean, 0.0);
  squares_ += departures.square().sum();
  cubes_ += departures.cube().sum();
  freedom_ += count - 1;
  traits_.freedom += count - 1;
  // A level that the calls refute was worth less than it seemed.
  const double surprise = std::pow(mean - prior_.level, 2) / CallVariance() /
                              settings_->refuting_ratio -
                          1 / count;
  calls_ = std::max(sure_calls_, 1 / std::max(1 / calls_, surprise)) + count;
  sure_calls_ += count;
  prior_.level += (mean - prior_.level) * count / calls_;
}

void MeasuredModel::Compare(const Sample& center,
                            std::span<const Sample> others,
                            const Matrix& offsets, bool paired) {
  const ArrayXd base = prior_.read(center);
  std::vector<RunningMoments> changes(others.size());
  RunningMoments variances;
  for (size_t k = 0; k < others.size(); ++k) {
    const ArrayXd values = prior_.read(others[k]);
    for (Eigen::Index call = 0; call < values.size(); ++call) {
      const double change =
          (values[call] - (paired ? base[call] : mean())) / prior_.unit;
      if (std::isfinite(change)) changes[k].Add(change);
    }
    if (changes[k].count() > 1) variances.Add(changes[k].variance());
  }
  Matrix& covariance = prior_.slope_covariance;
  for (size_t k = 0; k < others.size(); ++k) {
    if (changes[k].count() == 0) continue;
    const Vector u = offsets.col(static_cast<Eigen::Index>(k));
    // A few calls say little of their own variance.
    const double variance =
        !traits_.noisy ? 0
        : paired && variances.count() > 0
            ? std::fmax(variances.mean(),
                        (changes[k].variance() + variances.mean()) / 2)
            : CallVariance();
    const Vector along = covariance * u;
    const double total = u.dot(along) +
                         variance / static_cast<double>(changes[k].count()) +
                         1e-12;
    prior_.shape.gradient +=
        along * (changes[k].mean() - prior_.shape.Change(u)) / total;
    covariance -= along * along.transpose() / total;
  }
}

}  // namespace stratopt::internal
