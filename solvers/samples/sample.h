#ifndef STRATOPT_SOLVERS_SAMPLES_SAMPLE_H_
#define STRATOPT_SOLVERS_SAMPLES_SAMPLE_H_

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/samples/scenario_set.h"

namespace stratopt {

using Scenarios = std::shared_ptr<ScenarioSet>;

// A point, and the objective's values there on the first scenarios of a set.
// Only the evaluator adds values.
struct Sample {
  int64_t size() const { return std::ssize(values); }

  // Failures at more than half of its calls rule a point out. Fewer are taken
  // for accidents, and left out of its estimate.
  bool mostly_worked() const { return 2 * moments.count() >= size(); }

  // The mean is infinite if most calls failed.
  Estimate estimate() const;

  Vector x;
  Scenarios scenarios;
  std::vector<double> values;  // NaN where a call failed.
  RunningMoments moments;
  // The outputs that are not the objective, call after call.
  std::vector<double> outputs;
};

// A sample, and the size that it is to be brought up to.
struct Growth {
  Sample* sample;
  int64_t size;
};

std::vector<Growth> GrowthsOf(std::span<Sample> samples, int64_t size);

// Adds the calls of `more` to `sample`. Both must be on independent scenarios.
void Append(const Sample& more, Sample& sample);

// The mean at `point` less the mean at `base`. On shared scenarios it is taken
// scenario by scenario, over those that succeeded at both, so that common noise
// cancels from its variance too. Infinite if most calls at `point` failed.
Estimate Difference(const Sample& point, const Sample& base);
// The same, from each sample's own mean.
Estimate UnpairedDifference(const Sample& point, const Sample& base);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SAMPLES_SAMPLE_H_
