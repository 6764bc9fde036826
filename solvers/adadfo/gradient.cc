#include "stratopt/solvers/adadfo/gradient.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {

using Eigen::Index;

CorCfdGradient::CorCfdGradient(const AdaDfoOptions& options, Search& search,
                               const Vector& x, double deviation)
    : options_(options), search_(search), x_(x), slopes_(x.size()) {
  const Box& box = search.space().box();
  for (Index i = 0; i < x.size(); ++i) {
    const std::vector<double> steps =
        RandomPilotSteps(options.perturbations, deviation, search.stream(),
                         options.perturbation_cutoff);
    absl::StatusOr<CorCfd> slope = CorCfd::Create(x[i], steps,
                                                  {{box.lower[i], box.upper[i]},
                                                   options.resamples,
                                                   search.stream().Bits(),
                                                   options.extrapolate,
                                                   options.limit_residuals,
                                                   options.weighted_fit});
    if (slope.ok()) slopes_[i] = *std::move(slope);
  }
}

bool CorCfdGradient::AddPairs(int64_t pairs) {
  Evaluator& evaluator = search_.evaluator();
  if (!evaluator.Affords(2 * x_.size() * pairs)) return false;
  // The two ends of a pair share a scenario, but the steps must not, or their
  // quotients would not be independent.
  std::vector<Scenarios> scenarios(options_.perturbations);
  for (Scenarios& set : scenarios) set = evaluator.NewScenarios();
  // A batch holds a copy of x for each of its points, so wide ones go in parts.
  const Index axes_per_batch = std::max<Index>(
      1, (Index{1} << 17) / (2 * options_.perturbations * x_.size()));
  for (Index first = 0; first < x_.size(); first += axes_per_batch) {
    if (!SampleAxes(first, std::min(x_.size(), first + axes_per_batch),
                    pairs / options_.perturbations, scenarios)) {
      return false;
    }
  }
  Summarize();
  return true;
}

bool CorCfdGradient::SampleAxes(Index first, Index end, int64_t pairs_per_step,
                                const std::vector<Scenarios>& scenarios) {
  std::vector<Sample> samples;
  for (Index i = first; i < end; ++i) {
    for (size_t k = 0; slopes_[i] && k < scenarios.size(); ++k) {
      for (const double coordinate :
           {slopes_[i]->pair(k).below, slopes_[i]->pair(k).above}) {
        samples.push_back(search_.evaluator().NewSample(
            x_, options_.shared_sample ? scenarios[k] : nullptr));
        samples.back().x[i] = coordinate;
      }
    }
  }
  if (!search_.evaluator().Grow(samples, pairs_per_step)) return false;
  const Sample* pair = samples.data();
  for (Index i = first; i < end; ++i) {
    for (size_t k = 0; slopes_[i] && k < scenarios.size(); ++k, pair += 2) {
      for (int64_t j = 0; j < pairs_per_step; ++j) {
        slopes_[i]->Add(k, pair[0].values[j], pair[1].values[j]);
      }
    }
  }
  return true;
}

void CorCfdGradient::Summarize() {
  value_ = Vector::Zero(x_.size());
  Vector variances = value_;
  RunningMoments noise;
  RunningMoments steps;
  blocked_ = false;
  for (Index i = 0; i < x_.size(); ++i) {
    if (!slopes_[i]) continue;
    const CorCfdEstimate slope = slopes_[i]->estimate();
    blocked_ |= !std::isfinite(slope.derivative);
    if (std::isfinite(slope.derivative)) value_[i] = slope.derivative;
    if (std::isfinite(slope.sample_variance)) {
      variances[i] = slope.sample_variance;
    }
    noise.Add(slope.noise_variance);
    steps.Add(slope.step);
  }
  const Vector free = search_.space().box().StepsFrom(x_).FreeGradient(value_);
  total_variance_ =
      (free.array() == value_.array()).select(variances, 0.0).sum();
  value_ = free;
  best_step_ = steps.count() > 0 ? steps.mean() : 0;
  noise_deviation_ = noise.count() > 0 ? std::sqrt(noise.mean()) : 0;
}

}  // namespace stratopt
