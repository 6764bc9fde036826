#include "stratopt/solvers/evaluation/evaluator.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/sampling/mix.h"

namespace stratopt {
namespace {

// These bound the memory of a batch of any size.
constexpr size_t kMaxQueuedCalls = 4096;
constexpr size_t kMaxQueuedNumbers = size_t{1} << 20;

constexpr int64_t kPastAnyBudget = int64_t{1} << 32;
constexpr int kStartAttempts = 5;
constexpr size_t kRecentPoints = 64;

bool SameOrMissing(double first, double second) {
  return !std::islessgreater(first, second);
}

// How many of a sample's values still count at a new size.
int64_t Kept(const Growth& growth) {
  const ScenarioSet& set = *growth.sample->scenarios;
  const int64_t size = growth.sample->size();
  return set.IsCensus(growth.size) && !set.IsCensus(size) ? 0 : size;
}

}  // namespace

Evaluator::Evaluator(const Problem& problem, const SearchSpace& space,
                     const Settings& settings)
    : problem_(problem),
      space_(space),
      output_names_(OutputNames(problem)),
      key_(settings.key),
      budget_(settings.budget),
      sampler_(settings.sampler),
      journal_(settings.journal),
      dispatcher_(problem, space.question(), settings.key, settings.threads,
                  settings.cancel, settings.journal, settings.retry_failed),
      noise_(output_names_.size()),
      failures_(problem.failure_share),
      repeats_(*this, failures_,
               {space.question().needed.end() - static_cast<int64_t>(further()),
                space.question().needed.end()}),
      keeps_history_(settings.keeps_history),
      common_noise_(problem.noise != Noise::kIndependent) {
  if (problem.noise == Noise::kCommon || problem.noise == Noise::kInputsOnly) {
    repeats_.set_repeatable(true);
  }
}

Scenarios Evaluator::NewScenarios(Sampler sampler, size_t replicates) {
  return std::make_shared<ScenarioSet>(problem_, sampler,
                                       Mix(key_) + sets_made_++, replicates);
}

Scenarios Evaluator::NextScenarios(int64_t count) {
  if (!sequence_) {
    sequence_ = MakeStratifier(sampler_, problem_.inputs.uniform_count(),
                               Mix(key_) + sets_made_++, /*replicates=*/1);
  }
  // A run of 2^k points is even only if it starts at a multiple of 2^k.
  sequence_used_ += (count - sequence_used_ % count) % count + count;
  return std::make_shared<ScenarioSet>(problem_, sequence_,
                                       sequence_used_ - count);
}

Sample Evaluator::NewSample(const Vector& x, const Scenarios& shared) {
  return {.x = space_.Project(x),
          .scenarios = shared && common_noise_ ? shared : NewScenarios()};
}

bool Evaluator::Grow(std::span<Sample> samples, int64_t size) {
  std::vector<Growth> batch;
  batch.reserve(samples.size());
  for (Sample& sample : samples) batch.push_back({&sample, size});
  return Grow(batch);
}

bool Evaluator::Grow(std::span<const Growth> batch) {
  int64_t cost = 0;
  for (const Growth& growth : batch) {
    if (!Admits(*growth.sample)) return false;
    cost += std::clamp<int64_t>(growth.size - Kept(growth), 0, kPastAnyBudget);
  }
  if (!Affords(cost)) return false;
  struct Undo {
    Sample* sample;
    int64_t kept;
    std::vector<double> replaced;
    std::vector<double> replaced_outputs;
  };
  std::vector<Undo> changes;
  changes.reserve(batch.size());
  bool complete = true;
  for (const Growth& growth : batch) {
    Sample& sample = *growth.sample;
    if (!complete || growth.size <= sample.size()) continue;
    Undo& change = changes.emplace_back(Undo{&sample, Kept(growth), {}});
    if (change.kept == 0) {
      change.replaced.swap(sample.values);
      change.replaced_outputs.swap(sample.outputs);
    }
    sample.values.resize(growth.size);
    sample.outputs.resize(growth.size * further());
    complete = Enqueue(sample, change.kept);
  }
  complete = complete && Flush();
  std::vector<Arrival> arrivals;
  arrivals.reserve(changes.size());
  for (auto& [sample, kept, replaced, replaced_outputs] : changes) {
    arrivals.push_back({sample, kept});
    if (complete) continue;
    sample->values.resize(kept);
    sample->outputs.resize(kept * further());
    if (kept == 0) sample->values.swap(replaced);
    if (kept == 0) sample->outputs.swap(replaced_outputs);
  }
  if (complete) TakeIn(arrivals);
  return complete;
}

bool Evaluator::Begin(std::vector<Sample> samples, int64_t size) {
  for (const Sample& sample : samples) Admits(sample);
  if (halted() || !Affords(size * std::ssize(samples))) return false;
  Batch& batch = ahead_.emplace_back(Batch{std::move(samples)});
  for (Sample& sample : batch.samples) {
    sample.values.resize(size);
    sample.outputs.resize(size * further());
    if (!Enqueue(sample, 0)) break;
  }
  batch.buffers.swap(buffers_);
  dispatcher_.Begin(std::exchange(tasks_, {}));
  ClearQueue();
  return true;
}

std::vector<Sample> Evaluator::Collect() {
  const bool complete = dispatcher_.FinishOldest();
  std::vector<Sample> samples = std::move(ahead_.front().samples);
  ahead_.pop_front();
  if (!complete) return {};
  std::vector<Arrival> arrivals;
  arrivals.reserve(samples.size());
  for (Sample& sample : samples) arrivals.push_back({&sample, 0});
  TakeIn(arrivals);
  return samples;
}

void Evaluator::Drain() {
  while (!ahead_.empty()) Collect();
}

bool Evaluator::Admits(const Sample& sample) {
  if (space_.Admits(sample.x)) return true;
  refused_point_ = space_.ToProblem(sample.x);
  dispatcher_.Halt();
  return false;
}

void Evaluator::TakeIn(std::span<const Arrival> arrivals) {
  for (const auto& [sample, first] : arrivals) Remember(*sample, first);
  MakeRepeats(arrivals);
  for (const auto& [sample, first] : arrivals) Settle(*sample, first);
  CheckForOutage();
}

void Evaluator::Settle(Sample& sample, int64_t first) {
  if (first == 0) sample.moments = {};
  const std::span fresh = std::span(sample.values).subspan(first);
  failed_calls_ += std::ssize(fresh) + sample.moments.count();
  sample.moments.Add(fresh);
  failed_calls_ -= sample.moments.count();
  watch_.Note(sample, first);
  if (!values_differ_) NoteDifferences(fresh);
  NoteCalls(sample, first);
  if (further() > 0 && sample.mostly_worked() && problem_.observed.empty()) {
    NoteOutputs(sample);
  }
}

void Evaluator::CheckForOutage() {
  if (!watching_ || remaining() < OutageWatch::kRepeats) return;
  const std::optional<Sample> witness = watch_.TakeDue();
  if (!witness) return;
  const RepeatPolicy policy = repeats_.policy();
  set_repeats({});
  int64_t replayed = 0;
  bool down = true;
  for (int i = 0; down && i < OutageWatch::kRepeats; ++i) {
    replayed = dispatcher_.replayed_calls();
    Sample again = *witness;
    down = Grow(again, 1) && !again.mostly_worked();
  }
  set_repeats(policy);
  if (!down) return;
  // An outage in the journal may be over.
  if (dispatcher_.replayed_calls() > replayed) return;
  outage_ = watch_.streak();
  dispatcher_.Halt();
}

void Evaluator::NoteDifferences(std::span<const double> values) {
  for (const double value : values) {
    if (std::isnan(value)) continue;
    if (!first_value_) first_value_ = value;
    values_differ_ = values_differ_ || value != *first_value_;
  }
}

void Evaluator::NoteCalls(const Sample& sample, int64_t first) {
  const std::span scenarios =
      sample.scenarios->Numbers(sample.size(), next_scenario_);
  noise_.Visit(sample.x);
  for (int64_t call = first; call < sample.size(); ++call) {
    if (std::isnan(sample.values[call])) continue;
    ReadCall(sample, call, call_outputs_);
    noise_.Note(scenarios[call], call_outputs_);
  }
}

void Evaluator::Remember(const Sample& sample, int64_t first) {
  if (!keeps_history_) return;
  const std::span scenarios =
      sample.scenarios->Numbers(sample.size(), next_scenario_);
  const std::vector<double> x = space_.ToProblem(sample.x);
  for (int64_t call = first; call < sample.size(); ++call) {
    ReadCall(sample, call, call_outputs_);
    Remember(x, Scenario(key_, scenarios[call]).seed(), call_outputs_);
  }
}

void Evaluator::Remember(std::span<const double> x, int32_t seed,
                         std::span<const double> outputs) {
  auto& [dropped, seeds, points, values] = history_;
  if (points.size() + values.size() + x.size() + outputs.size() >
      CallHistory::kMostNumbers) {
    const int64_t half = std::ssize(seeds) / 2;
    seeds.erase(seeds.begin(), seeds.begin() + half);
    points.erase(points.begin(), points.begin() + half * std::ssize(x));
    values.erase(values.begin(), values.begin() + half * std::ssize(outputs));
    dropped += half;
  }
  seeds.push_back(seed);
  points.insert(points.end(), x.begin(), x.end());
  values.insert(values.end(), outputs.begin(), outputs.end());
}

void Evaluator::Recall(const Vector& x, const journal::StoredCall& call) {
  if (keeps_history_) {
    Remember(call.request.x, static_cast<int32_t>(call.request.seed),
             call.outputs);
  }
  if (!call.failure.empty()) {
    // Before any of this path's.
    dispatcher_.CountFailure(call.number - kPastAnyBudget, call.failure);
    return;
  }
  NoteDifferences(SampleOfCall(x, call.outputs).values);
  noise_.Visit(x);
  // Apart from this path's own scenarios.
  noise_.Note(-1 - call.request.seed, call.outputs);
  if (problem_.noise == Noise::kDetect &&
      noise_.noise() == NoiseFound::kIndependent) {
    common_noise_ = false;
    repeats_.set_repeatable(false);
  }
}

NoiseFound Evaluator::noise() const {
  if (problem_.noise == Noise::kIndependent) return NoiseFound::kIndependent;
  return declared_noise_free() && noise_.noise() == NoiseFound::kUnknown
             ? NoiseFound::kNone
             : noise_.noise();
}

bool Evaluator::Varies(const internal::Expression& expression) const {
  return std::ranges::any_of(expression.Outputs(), [this](size_t output) {
    return variation(output).spread > 0;
  });
}

bool Evaluator::objective_varies() const {
  const auto& objective = space_.question().objective;
  return objective ? Varies(*objective) : variation(0).spread > 0;
}

void Evaluator::ReadCall(const Sample& sample, int64_t call,
                         std::vector<double>& outputs) const {
  outputs.resize(output_names_.size());
  outputs[0] = Signed(sample.values[call]);
  std::copy_n(sample.outputs.data() + call * further(), further(),
              outputs.data() + first_further());
}

Sample Evaluator::SampleOfCall(const Vector& x,
                               std::span<const double> outputs) const {
  const std::span rest = outputs.subspan(first_further());
  const internal::Question& question = space_.question();
  const std::vector<double> point = space_.ToProblem(x);
  const double value = question.FaultOfCall(point, outputs).empty()
                           ? question.ValueOfCall(point, outputs)
                           : NAN;
  Sample sample = {.x = x, .values = {Signed(value)}};
  for (const double output : rest) {
    sample.outputs.push_back(std::isfinite(value + output) ? output : NAN);
  }
  sample.moments.Add(sample.values);
  return sample;
}

std::vector<double> Evaluator::Outputs(const Sample& sample,
                                       size_t output) const {
  std::vector<double> values = sample.values;
  for (size_t call = 0; call < values.size(); ++call) {
    values[call] =
        output < first_further()
            ? Signed(values[call])
            : sample.outputs[call * further() + output - first_further()];
  }
  return values;
}

std::vector<double> Evaluator::LeftSides(
    const Sample& sample, const internal::Constraint& constraint) const {
  const std::vector<double> x = space_.ToProblem(sample.x);
  std::vector<double> sides(sample.size(),
                            internal::Constraint::Sum(constraint.variables, x));
  for (const auto& [output, coefficient] : constraint.outputs) {
    const std::vector<double> values = Outputs(sample, output);
    for (size_t i = 0; i < sides.size(); ++i) {
      sides[i] += coefficient * values[i];
    }
  }
  std::vector<double> outputs;
  for (int64_t call = 0; constraint.expression && call < sample.size();
       ++call) {
    ReadCall(sample, call, outputs);
    sides[call] =
        std::isnan(sample.values[call]) ? NAN : constraint.OfCall(x, outputs);
  }
  return sides;
}

void Evaluator::NoteOutputs(const Sample& sample) {
  if (recent_outputs_.size() > kRecentPoints) recent_outputs_.pop_front();
  std::vector<OutputMean> means;
  for (size_t output = first_further(); output < output_names_.size();
       ++output) {
    RunningMoments moments;
    moments.Add(Outputs(sample, output));
    means.push_back({output_names_[output], moments.mean(),
                     moments.estimate().standard_error()});
  }
  recent_outputs_.emplace_back(sample.x, std::move(means));
}

std::vector<OutputMean> Evaluator::OutputsNear(const Vector& x) {
  if (recent_outputs_.empty()) return {};
  const auto nearest = std::ranges::min_element(
      recent_outputs_.rbegin(), recent_outputs_.rend(), {},
      [&](const auto& entry) { return (entry.first - x).squaredNorm(); });
  // It is kept for as long as it is wanted.
  std::rotate(recent_outputs_.rbegin(), nearest, std::next(nearest));
  return recent_outputs_.back().second;
}

bool Evaluator::Enqueue(Sample& sample, int64_t first) {
  const size_t width = problem_.inputs.input_count();
  const auto most = static_cast<int64_t>(
      std::clamp<size_t>(kMaxQueuedNumbers / (width + 1), 1, kMaxQueuedCalls));
  const std::span numbers =
      sample.scenarios->Numbers(sample.size(), next_scenario_);
  while (first < sample.size()) {
    const int64_t count = std::min(most, sample.size() - first);
    const std::span x = Reserve(space_.problem_dimension());
    space_.ToProblem(sample.x, x);
    if (last_inputs_.first_scenario != numbers[first] ||
        last_inputs_.values.size() < count * width) {
      const std::span inputs = Reserve(count * width);
      sample.scenarios->Inputs(sample.size(), first, count, inputs);
      last_inputs_ = {numbers[first], inputs};
    }
    for (int64_t i = 0; i < count; ++i) {
      tasks_.push_back({x, last_inputs_.values.subspan(i * width, width),
                        numbers[first + i], &sample.values[first + i],
                        sample.outputs.data() + (first + i) * further()});
    }
    first += count;
    const bool full = tasks_.size() >= kMaxQueuedCalls ||
                      numbers_queued_ >= kMaxQueuedNumbers;
    if (full && !Flush()) return false;
  }
  return true;
}

std::span<double> Evaluator::Reserve(size_t count) {
  if (count == 0) return {};
  if (buffers_used_ == buffers_.size()) buffers_.emplace_back();
  std::vector<double>& buffer = buffers_[buffers_used_++];
  // Every buffer may once hold a large block; they must not all keep the room.
  if (buffer.capacity() > 4 * count + 256) buffer = std::vector<double>();
  buffer.resize(count);
  numbers_queued_ += count;
  return buffer;
}

bool Evaluator::Flush() {
  const bool complete = dispatcher_.Run(tasks_);
  ClearQueue();
  return complete;
}

void Evaluator::ClearQueue() {
  buffers_used_ = 0;
  numbers_queued_ = 0;
  last_inputs_ = {};
}

double Evaluator::TryStart() {
  for (int attempt = 0; attempt < kStartAttempts; ++attempt) {
    Sample first = {.x = space_.start(),
                    .scenarios = NewScenarios(Sampler::kIid)};
    Sample again = first;
    if (!Grow(first, 1)) break;
    if (!first.mostly_worked()) continue;
    start_samples_ = {first};
    // One after the other: two fresh workers that ignore their seeds might
    // still agree.
    if (problem_.noise == Noise::kDetect && Grow(again, 1)) {
      common_noise_ =
          first.values == again.values &&
          std::ranges::equal(first.outputs, again.outputs, SameOrMissing);
      if (!again.mostly_worked()) continue;
      repeats_.set_repeatable(repeats_.Agree(first, again));
    }
    if (again.moments.count() > 0 && !common_noise_) {
      start_samples_.push_back(again);
    }
    break;
  }
  if (!start_samples_.empty()) return start_samples_[0].values[0];
  return Estimate().mean;
}

Evaluation Evaluator::Describe(const Estimate& estimate) const {
  return {.estimate = Signed(estimate.mean),
          .standard_error = estimate.standard_error(),
          .oracle_calls = calls(),
          .failed_calls = dispatcher_.failed_calls(),
          .first_failure = dispatcher_.first_failure(),
          .replayed_calls = dispatcher_.replayed_calls(),
          .stored_calls = journal_ != nullptr ? journal_->contents().size() : 0,
          .replayed_failures = dispatcher_.replayed_failures()};
}

absl::Status Evaluator::NoResult() const {
  if (!status().ok()) return status();
  if (!refused_point_.empty()) {
    return Invalid(
        "the point ", FormatPoint(refused_point_),
        " breaks a constraint on the variables, or lies between steps");
  }
  if (out_of_time()) {
    return absl::DeadlineExceededError(
        "the time ran out before there was a result");
  }
  if (cancelled()) {
    return absl::CancelledError("cancelled before there was a result");
  }
  return absl::AbortedError(
      absl::StrCat(dispatcher_.failed_calls(), " of ", calls(),
                   " calls failed, so there is no result. ",
                   dispatcher_.replayed_failures() > 0
                       ? "Failures in the journal are replayed; --retry-failed "
                         "makes those calls again. "
                       : "",
                   "The first: ", dispatcher_.first_failure()));
}

}  // namespace stratopt
