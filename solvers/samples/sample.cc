#include "stratopt/solvers/samples/sample.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace stratopt {

Estimate Sample::estimate() const {
  if (!mostly_worked()) return {.mean = HUGE_VAL};
  return scenarios->IsPlain(size()) ? moments.estimate()
                                    : scenarios->Summarize(values);
}

std::vector<Growth> GrowthsOf(std::span<Sample> samples, int64_t size) {
  std::vector<Growth> batch;
  batch.reserve(samples.size());
  for (Sample& sample : samples) batch.push_back({&sample, size});
  return batch;
}

void Append(const Sample& more, Sample& sample) {
  if (!sample.scenarios) sample.scenarios = more.scenarios;
  sample.values.insert(sample.values.end(), more.values.begin(),
                       more.values.end());
  sample.outputs.insert(sample.outputs.end(), more.outputs.begin(),
                        more.outputs.end());
  sample.moments.Add(more.values);
}

Estimate Difference(const Sample& point, const Sample& base) {
  if (!point.mostly_worked()) return {.mean = HUGE_VAL};
  ScenarioSet& set = *point.scenarios;
  if (point.scenarios == base.scenarios && base.mostly_worked() &&
      set.IsCensus(point.size()) == set.IsCensus(base.size())) {
    std::vector<double> gaps(std::min(point.size(), base.size()));
    for (size_t i = 0; i < gaps.size(); ++i) {
      gaps[i] = point.values[i] - base.values[i];
    }
    const Estimate paired = set.Summarize(gaps);
    if (paired.count > 0) return paired;
  }
  return UnpairedDifference(point, base);
}

Estimate UnpairedDifference(const Sample& point, const Sample& base) {
  const Estimate here = point.estimate();
  const Estimate there = base.estimate();
  return {here.mean - there.mean, here.variance + there.variance,
          std::min(here.degrees_of_freedom, there.degrees_of_freedom),
          std::min(here.count, there.count)};
}

}  // namespace stratopt
