#include "stratopt/solvers/samples/scenario_set.h"

#include <algorithm>
#include <utility>

namespace stratopt {

ScenarioSet::ScenarioSet(const Problem& problem, Sampler sampler, uint64_t seed,
                         size_t replicates)
    : map_(problem.inputs),
      stratifier_(
          MakeStratifier(sampler, map_.uniform_count(), seed, replicates)),
      plain_(sampler == Sampler::kIid || map_.uniform_count() == 0),
      exact_(problem.noise == Noise::kInputsOnly),
      rows_(sampler == Sampler::kIid ? 0 : map_.row_count()) {
  if (exact_ && map_.input_count() == 0) rows_ = 1;
}

ScenarioSet::ScenarioSet(const Problem& problem,
                         std::shared_ptr<Stratifier> sequence, int64_t first)
    : map_(problem.inputs),
      stratifier_(std::move(sequence)),
      offset_(first),
      plain_(true),
      exact_(false),
      rows_(0) {}

ScenarioSet::ScenarioSet(const InputMap& map, int64_t number,
                         std::vector<double> inputs)
    : map_(map),
      plain_(true),
      exact_(false),
      rows_(0),
      numbers_({number}),
      inputs_(std::move(inputs)) {}

std::shared_ptr<ScenarioSet> ScenarioSet::Only(int64_t size, int64_t scenario) {
  std::vector<double> inputs(map_.input_count());
  Inputs(size, scenario, 1, inputs);
  const int64_t number =
      (IsCensus(size) ? census_numbers_ : numbers_)[scenario];
  return std::make_shared<ScenarioSet>(
      ScenarioSet(map_, number, std::move(inputs)));
}

int64_t ScenarioSet::SizeAtLeast(int64_t size) const {
  const int64_t stratified = stratifier_->SizeAtLeast(size);
  if (!IsCensus(stratified)) return stratified;
  return exact_ ? rows_
                : (std::max<int64_t>(size, 2) + rows_ - 1) / rows_ * rows_;
}

int64_t ScenarioSet::SizeAtMost(int64_t size) const {
  if (!IsCensus(size)) return stratifier_->SizeAtMost(size);
  return exact_ ? rows_ : size / rows_ * rows_;
}

void ScenarioSet::Inputs(int64_t size, int64_t first, int64_t count,
                         std::span<double> inputs) {
  const size_t width = map_.input_count();
  if (width == 0) return;
  if (!stratifier_) {
    std::ranges::copy(inputs_, inputs.begin());
    return;
  }
  if (IsCensus(size)) {
    for (int64_t i = 0; i < count; ++i) {
      map_.Row((first + i) % rows_, inputs.subspan(i * width, width));
    }
    return;
  }
  std::vector<double> uniforms(count * map_.uniform_count());
  stratifier_->Fill(offset_ + first, uniforms);
  map_.Apply(uniforms, inputs);
}

std::span<const int64_t> ScenarioSet::Numbers(int64_t size,
                                              int64_t& next_number) {
  std::vector<int64_t>& numbers = IsCensus(size) ? census_numbers_ : numbers_;
  if (numbers.empty()) numbers.reserve(size);
  while (std::ssize(numbers) < size) numbers.push_back(next_number++);
  return numbers;
}

Estimate ScenarioSet::Summarize(std::span<const double> values) {
  if (IsCensus(std::ssize(values))) return SummarizeCensus(values);
  if (!plain_) return stratifier_->Summarize(values);
  RunningMoments moments;
  moments.Add(values);
  return moments.estimate();
}

Estimate ScenarioSet::SummarizeCensus(std::span<const double> values) const {
  RunningMoments all;
  all.Add(values);
  RunningMoments row_means;
  double row_variances = 0;
  for (int64_t row = 0; row < rows_; ++row) {
    RunningMoments passes;
    for (size_t i = row; i < values.size(); i += rows_) passes.Add(values[i]);
    row_means.Add(passes.mean());
    row_variances +=
        exact_ && passes.count() > 0 ? 0 : passes.estimate().variance;
  }
  // With a row seen once or not at all, its noise cannot be told from the
  // differences between rows, and all of the spread has to count.
  if (std::isnan(row_variances)) return all.estimate();
  const auto rows = static_cast<double>(rows_);
  return {row_means.mean(), row_variances / (rows * rows),
          std::max(1.0, static_cast<double>(all.count()) - rows), all.count()};
}

}  // namespace stratopt
