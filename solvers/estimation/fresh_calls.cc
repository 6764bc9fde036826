#include "stratopt/solvers/estimation/fresh_calls.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/sampling/scores.h"
#include "stratopt/solvers/estimation/estimate_at.h"

namespace stratopt {
namespace {

// The first batch of turns is small, in case the point fails. The largest
// bounds the memory.
constexpr int64_t kTrialTurns = 4;
constexpr int64_t kMostTurns = 1024;

// One call at the start, and its share of those at the result.
struct Turn {
  Sample result;
  Sample start;
};

// Each turn has a place in the order of the calls. They alternate, so that a
// steady trend cancels.
bool StartGoesFirst(int64_t turn) { return turn % 2 == 0; }

// How many calls at the result the turns before this one have.
int64_t CallsBefore(int64_t turn, int64_t turns, int64_t calls) {
  return turn * calls / turns;
}

// Every value in the order of the calls, in standard deviations from its own
// point's mean.
std::vector<double> InOrder(const FreshCalls& fresh, int64_t turns,
                            int64_t calls) {
  std::vector<double> scores;
  const auto add = [&](const Sample& sample, int64_t call) {
    scores.push_back((sample.values[call] - sample.moments.mean()) /
                     std::sqrt(sample.moments.variance()));
  };
  for (int64_t turn = 0; turn < fresh.start.size(); ++turn) {
    if (StartGoesFirst(turn)) add(fresh.start, turn);
    for (int64_t call = CallsBefore(turn, turns, calls);
         call < CallsBefore(turn + 1, turns, calls); ++call) {
      add(fresh.result, call);
    }
    if (!StartGoesFirst(turn)) add(fresh.start, turn);
  }
  return scores;
}

// Returns false if the run halted.
bool TakeTurns(Evaluator& evaluator, int64_t end, int64_t turns, int64_t calls,
               FreshCalls& fresh) {
  const int64_t first = fresh.start.size();
  std::vector<Turn> taken(end - first);
  std::vector<Growth> batch;
  for (int64_t turn = first; turn < end; ++turn) {
    auto& [result, start] = taken[turn - first];
    result = {fresh.result.x, evaluator.NewScenarios(Sampler::kIid)};
    start = {fresh.start.x, fresh.paired
                                ? result.scenarios
                                : evaluator.NewScenarios(Sampler::kIid)};
    if (StartGoesFirst(turn)) batch.push_back({&start, 1});
    batch.push_back({&result, CallsBefore(turn + 1, turns, calls) -
                                  CallsBefore(turn, turns, calls)});
    if (!StartGoesFirst(turn)) batch.push_back({&start, 1});
  }
  if (!evaluator.Grow(batch)) return false;
  for (const auto& [result, start] : taken) {
    fresh.gains.push_back(start.values[0] - (fresh.paired
                                                 ? result.values[0]
                                                 : result.moments.mean()));
    Append(result, fresh.result);
    Append(start, fresh.start);
  }
  return true;
}

}  // namespace

FreshCalls CallInTurns(Evaluator& evaluator, const Vector& x, int64_t calls,
                       const Vector& start, int64_t at_start) {
  // With no noise at all, one call at each says everything.
  if (at_start == 0 || evaluator.noise().declared_absent()) {
    return CallStartLast(evaluator, x, calls, start, at_start);
  }
  FreshCalls fresh = {
      .result = {x}, .start = {start}, .paired = evaluator.noise().common()};
  for (int64_t more = kTrialTurns; fresh.start.size() < at_start;
       more = std::min(8 * more, kMostTurns)) {
    const int64_t left = at_start - fresh.start.size();
    // A last batch of a few calls would leave most threads idle.
    const int64_t end = at_start - (left < 2 * more ? 0 : left - more);
    if (!TakeTurns(evaluator, end, at_start, calls, fresh) ||
        fresh.result.moments.count() == 0) {
      break;
    }
  }
  fresh.drifts = !fresh.paired && Drifts(InOrder(fresh, at_start, calls));
  return fresh;
}

FreshCalls CallStartLast(Evaluator& evaluator, const Vector& x, int64_t calls,
                         const Vector& start, int64_t at_start) {
  // Independent draws: with a few dozen calls, only their error is reliable.
  Sample result = {x, evaluator.NewScenarios(Sampler::kIid)};
  GrowInStages(evaluator, {&result, 1}, calls, calls);
  return CallStartAfter(evaluator,
                        result.mostly_worked() ? std::move(result) : Sample{x},
                        start, at_start);
}

FreshCalls CallStartAfter(Evaluator& evaluator, Sample result,
                          const Vector& start, int64_t at_start) {
  FreshCalls fresh = {.result = std::move(result),
                      .paired = evaluator.noise().common()};
  fresh.drifts = !fresh.paired && Drifts(fresh.result.values);
  if (at_start == 0 || fresh.result.size() == 0) return fresh;
  fresh.start = {start, fresh.paired ? fresh.result.scenarios
                                     : evaluator.NewScenarios(Sampler::kIid)};
  if (!evaluator.Grow(fresh.start, std::min(at_start, fresh.result.size())) ||
      !fresh.paired) {
    return fresh;
  }
  for (int64_t i = 0; i < fresh.start.size(); ++i) {
    fresh.gains.push_back(fresh.start.values[i] - fresh.result.values[i]);
  }
  return fresh;
}

}  // namespace stratopt
