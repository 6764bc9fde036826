#ifndef STRATOPT_SOLVERS_SAMPLES_SCENARIO_SET_H_
#define STRATOPT_SOLVERS_SAMPLES_SCENARIO_SET_H_

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/sampling/stratifier.h"

namespace stratopt {

// An unending list of scenarios, of which a sample takes the first n.
//
// When the inputs are N rows of data, a stratified sample that would reach N
// becomes a census instead: whole passes over the rows, in place of the
// scenarios before. If the rows are the only randomness, one pass is exact and
// no sample needs more. An objective with no randomness is the case N = 1.
class ScenarioSet {
 public:
  ScenarioSet(const Problem& problem, Sampler sampler, uint64_t seed,
              size_t replicates = ReplicatedStratifier::kDefaultReplicates);

  // The scenarios from the `first` point of a longer sequence. They are even
  // together with their neighbours there, but on their own count as
  // independent.
  ScenarioSet(const Problem& problem, std::shared_ptr<Stratifier> sequence,
              int64_t first);

  // One scenario of a sample of `size` that has been called, as a set of one.
  std::shared_ptr<ScenarioSet> Only(int64_t size, int64_t scenario);

  // Sizes at which Summarize has the full benefit of the sampler.
  int64_t SizeAtLeast(int64_t size) const;
  // 0 if there is none.
  int64_t SizeAtMost(int64_t size) const;

  // SizeAtLeast for a solver that may do without an error estimate.
  int64_t Round(int64_t size) const {
    return size == 1 ? 1 : SizeAtLeast(size);
  }

  bool IsCensus(int64_t size) const { return rows_ > 0 && size >= rows_; }
  bool IsExact(int64_t size) const { return exact_ && IsCensus(size); }

  // Whether the scenarios are simply independent.
  bool IsPlain(int64_t size) const { return plain_ && !IsCensus(size); }

  // The inputs of `count` scenarios from `first`, in a sample of `size`.
  void Inputs(int64_t size, int64_t first, int64_t count,
              std::span<double> inputs);

  // The run-wide numbers of a sample's scenarios, which fix their streams and
  // seeds. Scenarios not yet used take theirs from `next_number`.
  std::span<const int64_t> Numbers(int64_t size, int64_t& next_number);

  Estimate Summarize(std::span<const double> values);

 private:
  ScenarioSet(const InputMap& map, int64_t number, std::vector<double> inputs);

  Estimate SummarizeCensus(std::span<const double> values) const;

  const InputMap& map_;
  std::shared_ptr<Stratifier> stratifier_;
  int64_t offset_ = 0;
  bool plain_;
  bool exact_;
  int64_t rows_;
  std::vector<int64_t> numbers_;
  std::vector<int64_t> census_numbers_;
  // Those of a set of one, which has no stratifier.
  std::vector<double> inputs_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SAMPLES_SCENARIO_SET_H_
