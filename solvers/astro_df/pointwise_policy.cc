#include "stratopt/solvers/astro_df/pointwise_policy.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "stratopt/sampling/adaptive_rule.h"

namespace stratopt {
namespace {

class PointwisePolicy final : public SamplingPolicy {
 public:
  PointwisePolicy(const AstroDfOptions& options, Evaluator& evaluator)
      : options_(options), evaluator_(evaluator) {}

  bool BuildModel(Design& design, LocalModel& model) override {
    std::vector<Sample*> samples = {&design.center};
    for (Sample& point : design.points) samples.push_back(&point);
    limit_ = options_.model_share < 1
                 ? AffordableSize(design, options_.model_share, evaluator_)
                 : 2 * evaluator_.budget();
    if (!Settle(samples, design.center,
                Rule(*options_.kappa, design.radius, design.lambda),
                design.has_wild_point)) {
      return false;
    }
    std::vector<double> increases;
    increases.reserve(design.points.size());
    for (const Sample& point : design.points) {
      increases.push_back(MeanDifference(point, design.center));
    }
    model.Fit(increases);
    return true;
  }

  bool SampleCandidate(Sample& candidate, const Sample& center, double radius,
                       double lambda) override {
    bool is_wild = false;
    return Settle({&candidate}, center,
                  Rule(options_.candidate_kappa.value_or(*options_.kappa),
                       radius, lambda),
                  is_wild);
  }

  double MeanDifference(const Sample& point,
                        const Sample& center) const override {
    return point.estimate().mean - center.estimate().mean;
  }

 private:
  AdaptiveRule Rule(double kappa, double radius, double lambda) const {
    return {
        kappa, lambda, radius,
        options_.radius_power.value_or(evaluator_.noise().common() ? 1 : 2)};
  }

  // Grows the samples side by side, so that each round is one batch.
  bool Settle(const std::vector<Sample*>& samples, const Sample& center,
              const AdaptiveRule& rule, bool& has_wild_point) {
    const ScenarioSet& sizes = *center.scenarios;
    std::vector<Growth> batch;
    batch.reserve(samples.size());
    for (Sample* sample : samples) {
      batch.push_back({sample, sizes.SizeAtLeast(rule.MinimumSize())});
    }
    while (!batch.empty()) {
      if (!evaluator_.Grow(batch)) return false;
      for (Growth& growth : batch) {
        const Sample& sample = *growth.sample;
        const Estimate estimate = sample.estimate();
        if (!sample.mostly_worked() || rule.IsMet(estimate)) continue;
        if (options_.drop_wild_points &&
            IsWild(sample, center, Difference(sample, center))) {
          has_wild_point = true;
        } else {
          growth.size = std::min(
              limit_, sizes.SizeAtLeast(rule.NextSize(sample.size(), estimate,
                                                      options_.sample_growth)));
        }
      }
      std::erase_if(batch, [](const Growth& growth) {
        return growth.size <= growth.sample->size();
      });
    }
    return true;
  }

  const AstroDfOptions& options_;
  Evaluator& evaluator_;
  int64_t limit_ = 0;
};

}  // namespace

std::unique_ptr<SamplingPolicy> MakePointwisePolicy(
    const AstroDfOptions& options, Evaluator& evaluator) {
  return std::make_unique<PointwisePolicy>(options, evaluator);
}

}  // namespace stratopt
