#ifndef STRATOPT_SOLVERS_ASTRO_DF_SAMPLING_POLICY_H_
#define STRATOPT_SOLVERS_ASTRO_DF_SAMPLING_POLICY_H_

#include <cstdint>
#include <span>

#include "stratopt/solvers/astro_df/local_model.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// The points behind one model.
struct Design {
  Sample& center;
  std::span<Sample> points;
  double radius;
  double lambda;
  // Set if a point was dropped as clearly worse and far noisier.
  bool has_wild_point = false;
};

// Decides how many calls each point gets. Each function returns false if the
// evaluator refuses a batch.
class SamplingPolicy {
 public:
  virtual ~SamplingPolicy() = default;

  // Samples the design and fits `model` to it.
  virtual bool BuildModel(Design& design, LocalModel& model) = 0;

  virtual bool SampleCandidate(Sample& candidate, const Sample& center,
                               double radius, double lambda) = 0;

  // The estimated objective at `point` less that at `center`.
  virtual double MeanDifference(const Sample& point,
                                const Sample& center) const = 0;
};

// A point that would take a great many calls to learn what is already plain.
bool IsWild(const Sample& point, const Sample& center,
            const Estimate& increase);

// The size at which the design and a candidate take `share` of what is left.
int64_t AffordableSize(const Design& design, double share,
                       const Evaluator& evaluator);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_SAMPLING_POLICY_H_
