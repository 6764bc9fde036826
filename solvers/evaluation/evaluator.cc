#include "stratopt/solvers/evaluation/evaluator.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/sampling/mix.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/solvers/journal/journal.h"

namespace stratopt {
namespace {

// These bound the memory of a batch of any size.
constexpr size_t kMaxQueuedCalls = 4096;
constexpr size_t kMaxQueuedNumbers = size_t{1} << 20;

constexpr int64_t kPastAnyBudget = int64_t{1} << 32;
constexpr int kStartAttempts = 5;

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
      goal_(problem, space),
      noise_(problem, goal_),
      key_(settings.key),
      budget_(settings.budget),
      sampler_(settings.sampler),
      journal_(settings.journal),
      dispatcher_(problem, goal_, settings.key, settings.threads,
                  settings.cancel, settings.journal, settings.retry_failed),
      repeats_(*this, noise_,
               {space.question().needed.end() -
                    static_cast<int64_t>(goal_.further()),
                space.question().needed.end()}) {
  if (dispatcher_.drew()) noise_.NoteDraws();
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
          .scenarios = shared && noise_.common() ? shared : NewScenarios()};
}

bool Evaluator::Grow(std::span<const Growth> growths) {
  Batch batch;
  return Admits(growths) && Close(batch, Open(growths, batch) && Flush());
}

void Evaluator::Submit(std::shared_ptr<internal::Request> request) {
  using enum internal::Request::State;
  if (request->held.empty()) {
    request->state = Grow(request->batch) ? kAnswered : kRefused;
    return;
  }
  request->state = !halted() && Admits(request->batch) ? kUnderWay : kRefused;
  if (request->state == kRefused) return;
  Batch& batch = ahead_.emplace_back(Batch{.request = std::move(request)});
  Open(batch.request->batch, batch);
  batch.buffers.swap(buffers_);
  dispatcher_.Begin(std::exchange(queue_, {}));
  ClearQueue();
}

void Evaluator::Next() {
  using enum internal::Request::State;
  const bool complete = dispatcher_.FinishOldest();
  Batch batch = std::move(ahead_.front());
  ahead_.pop_front();
  batch.request->state = Close(batch, complete) ? kAnswered : kRefused;
}

bool Evaluator::Admits(std::span<const Growth> growths) {
  int64_t cost = 0;
  for (const Growth& growth : growths) {
    if (!space_.Admits(growth.sample->x)) {
      refused_point_ = space_.ToProblem(growth.sample->x);
      dispatcher_.Halt();
      return false;
    }
    cost += std::clamp<int64_t>(growth.size - Kept(growth), 0, kPastAnyBudget);
  }
  return Affords(cost);
}

bool Evaluator::Open(std::span<const Growth> growths, Batch& batch) {
  batch.arrivals.reserve(growths.size());
  for (const Growth& growth : growths) {
    Sample& sample = *growth.sample;
    if (growth.size <= sample.size()) continue;
    const int64_t kept = Kept(growth);
    if (kept < sample.size()) batch.replaced.emplace_back(&sample, sample);
    batch.arrivals.push_back({&sample, kept});
    sample.values.resize(growth.size);
    sample.outputs.resize(growth.size * goal_.further());
    if (!Enqueue(sample, kept)) return false;
  }
  return true;
}

bool Evaluator::Close(Batch& batch, bool complete) {
  if (dispatcher_.drew()) noise_.NoteDraws();
  if (!complete) {
    for (const auto& [sample, first, number] : batch.arrivals) {
      sample->values.resize(first);
      sample->outputs.resize(first * goal_.further());
    }
    for (auto& [sample, before] : batch.replaced) *sample = std::move(before);
    return false;
  }
  for (auto& [sample, first, number] : batch.arrivals) {
    number = Log(*sample, first);
  }
  MakeRepeats(batch.arrivals);
  for (const Arrival& arrival : batch.arrivals) Settle(arrival);
  CheckForOutage();
  return true;
}

int64_t Evaluator::Log(const Sample& sample, int64_t first) {
  return archive_.Log(sample, first,
                      sample.scenarios->Numbers(sample.size(), next_scenario_));
}

void Evaluator::Settle(const Arrival& arrival) {
  const auto& [sample, first, number] = arrival;
  if (first == 0) sample->moments = {};
  const std::span fresh = std::span(sample->values).subspan(first);
  failed_calls_ += std::ssize(fresh) + sample->moments.count();
  sample->moments.Add(fresh);
  failed_calls_ -= sample->moments.count();
  watch_.Note(*sample, first);
  const int32_t repeats = archive_.Count(number, fresh);
  noise_.Update(archive_, *sample, first,
                sample->scenarios->Numbers(sample->size(), next_scenario_),
                repeats);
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

void Evaluator::Recall(const Vector& x, const journal::StoredCall& call) {
  // Before any of this path's.
  if (!call.failure.empty()) {
    dispatcher_.CountFailure(call.number - kPastAnyBudget, call.failure);
  }
  const int64_t scenario = internal::Archive::StoredScenario(call.request.seed);
  const auto [sample, repeats] = archive_.Add(x, scenario, call.outputs);
  // A failure may have been an accident that a later call made good.
  if (call.failure.empty()) {
    noise_.Update(archive_, sample, 0, {&scenario, 1}, repeats);
  }
  if (problem_.noise == Noise::kDetect &&
      noise_.kind() == NoiseFound::kIndependent) {
    noise_.NoteUnrepeatable();
  }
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
      queue_.push_back({x, last_inputs_.values.subspan(i * width, width),
                        numbers[first + i], &sample.values[first + i],
                        sample.outputs.data() + (first + i) * goal_.further()});
    }
    first += count;
    const bool full = queue_.size() >= kMaxQueuedCalls ||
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
  const bool complete = dispatcher_.Run(queue_);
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
      noise_.set_common(first.values == again.values &&
                        std::ranges::equal(first.outputs, again.outputs,
                                           internal::SameOrMissing));
      if (!again.mostly_worked()) continue;
      noise_.set_repeatable(repeats_.Agree(first, again));
    }
    if (again.moments.count() > 0 && !noise_.common()) {
      start_samples_.push_back(again);
    }
    break;
  }
  if (start_samples_.empty()) return NAN;
  goal_.set_start_value(start_samples_[0].values[0]);
  return start_samples_[0].values[0];
}

Evaluation Evaluator::Describe(const Estimate& estimate) const {
  return {.estimate = goal_.Signed(estimate.mean),
          .standard_error = estimate.standard_error(),
          .oracle_calls = calls(),
          .failed_calls = dispatcher_.failed_calls(),
          .first_failure = dispatcher_.first_failure(),
          .replayed_calls = dispatcher_.replayed_calls(),
          .stored_calls = journal_ != nullptr ? journal_->contents().size() : 0,
          .replayed_failures = dispatcher_.replayed_failures()};
}

absl::Status Evaluator::status() const {
  return clash_.ok() && journal_ != nullptr ? journal_->status() : clash_;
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
