#include "stratopt/solvers/astro_df/pooled_policy.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "stratopt/sampling/adaptive_rule.h"

namespace stratopt {
namespace {

// A common sample is an objective of its own, worth minimising until little is
// left to gain. Independent noise offers nothing but itself, so gets less
// slack.
constexpr double kIndependentStrictness = 0.4;

class PooledPolicy final : public SamplingPolicy {
 public:
  PooledPolicy(const AstroDfOptions& options, Evaluator& evaluator)
      : options_(options), evaluator_(evaluator) {}

  bool BuildModel(Design& design, LocalModel& model) override {
    const ScenarioSet& sizes = *design.center.scenarios;
    const int64_t limit =
        AffordableSize(design, options_.model_share, evaluator_);
    // Going back to fewer common scenarios would undo the progress made on
    // more.
    const int64_t carried =
        evaluator_.noise().common() ? size_ : std::min(limit, size_ / 2);
    size_ = sizes.SizeAtLeast(
        std::max(AdaptiveRule{.lambda = design.lambda}.MinimumSize(), carried));
    peak_radius_ = std::max(peak_radius_, design.radius);
    if (!GrowAll(design) || !GrowOutOfNoise(design, limit)) return false;
    if (Fit(design, model) || design.has_wild_point) return true;

    // Grow only once: a model that predicts nothing may be biased rather than
    // noisy, and only a smaller radius would show that.
    const int64_t larger = Larger(design);
    if (larger > limit || larger <= size_) return true;
    size_ = larger;
    peak_radius_ = design.radius;
    if (!GrowAll(design)) return false;
    Fit(design, model);
    return true;
  }

  bool SampleCandidate(Sample& candidate, const Sample& /*center*/,
                       double /*radius*/, double /*lambda*/) override {
    return evaluator_.Grow(candidate, size_);
  }

  double MeanDifference(const Sample& point,
                        const Sample& center) const override {
    return Difference(point, center).mean;
  }

 private:
  bool GrowAll(Design& design) const {
    std::vector<Growth> batch = {{&design.center, size_}};
    for (Sample& point : design.points) {
      if (point.mostly_worked()) batch.push_back({&point, size_});
    }
    return evaluator_.Grow(batch);
  }

  int64_t Larger(const Design& design) const {
    return design.center.scenarios->SizeAtLeast(
        AdaptiveRule().NextSize(size_, {}, options_.sample_growth));
  }

  // Near a minimum the increases are the curvature times the radius squared, so
  // this is the paper's rule with a kappa that the problem sets. Without it,
  // failures that are due to noise would shrink the radius to nothing.
  bool GrowOutOfNoise(Design& design, int64_t limit) {
    while (!evaluator_.noise().common() && LostInNoise(design)) {
      const int64_t larger = Larger(design);
      if (larger > limit || larger <= size_) break;
      size_ = larger;
      if (!GrowAll(design)) return false;
    }
    return true;
  }

  bool LostInNoise(const Design& design) const {
    double squares = 0;
    double variances = 0;
    for (const Sample& point : design.points) {
      const Estimate increase = Difference(point, design.center);
      // A smaller radius is the cure for those.
      if (!std::isfinite(increase.mean) ||
          (options_.drop_wild_points &&
           IsWild(point, design.center, increase))) {
        return false;
      }
      squares += increase.mean * increase.mean;
      variances += increase.variance;
    }
    return squares < options_.signal * options_.signal * variances;
  }

  // Returns whether the model is precise enough.
  bool Fit(Design& design, LocalModel& model) const {
    RunningMoments variances;
    std::vector<double> increases;
    increases.reserve(design.points.size());
    bool has_wild_point = false;
    for (const Sample& point : design.points) {
      const Estimate increase = Difference(point, design.center);
      increases.push_back(increase.mean);
      variances.Add(increase.variance);
      has_wild_point |= IsWild(point, design.center, increase);
    }
    model.Fit(increases);
    if (variances.count() == 0) return true;
    // A noisy count can be the same at every point and still have a slope.
    if (std::ranges::all_of(increases,
                            [](double increase) { return increase == 0; })) {
      return !(design.center.moments.variance() > 0);
    }

    // The tolerance falls with the radius, so that noise cannot shrink the
    // radius for long without the sample growing.
    const double precision =
        options_.precision *
        (evaluator_.noise().common() ? 1 : kIndependentStrictness);
    const AdaptiveRule rule = {
        .kappa = precision * model.Minimize(design.radius).decrease,
        .lambda = 1,
        .radius = design.radius / peak_radius_,
        .power = 0.5};
    // About what noise alone would lead the model to promise.
    const Estimate noise = {.variance =
                                variances.mean() *
                                static_cast<double>(design.center.x.size())};
    design.has_wild_point =
        !rule.IsMet(noise) && has_wild_point && options_.drop_wild_points;
    return rule.IsMet(noise);
  }

  const AstroDfOptions& options_;
  Evaluator& evaluator_;
  int64_t size_ = 0;
  double peak_radius_ = 0;  // The largest since the size last grew.
};

}  // namespace

std::unique_ptr<SamplingPolicy> MakePooledPolicy(const AstroDfOptions& options,
                                                 Evaluator& evaluator) {
  return std::make_unique<PooledPolicy>(options, evaluator);
}

}  // namespace stratopt
