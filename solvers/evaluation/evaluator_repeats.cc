// The evaluator's side of repeats.h.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {

// One call at a time runs side by side only in a design, and its calls are the
// dearest, so it is audited least.
RepeatPolicy Evaluator::RepeatsFor(int64_t batch) {
  return {.failures = true,
          .ties = true,
          .audit_calls = batch > 1 ? 4 : 2,
          .first_audit = batch > 1 ? std::max<int64_t>(24, 2 * batch) : 100};
}

void Evaluator::set_repeats(RepeatPolicy policy) {
  if (problem_.noise == Noise::kIndependent) policy = {policy.failures};
  repeats_.set_policy(policy);
}

Sample Evaluator::Only(const CallOf& call) {
  const Sample& sample = *call.sample;
  const std::span outputs =
      std::span(sample.outputs)
          .subspan(call.call * goal_.further(), goal_.further());
  return {.x = sample.x,
          .scenarios = sample.scenarios->Only(sample.size(), call.call),
          .values = {sample.values[call.call]},
          .outputs = {outputs.begin(), outputs.end()}};
}

std::vector<Sample> Evaluator::Again(std::span<const Sample> calls) {
  if (halted() || std::ssize(calls) > remaining()) return {};
  std::vector<Sample> again(calls.begin(), calls.end());
  for (Sample& sample : again) {
    if (!Enqueue(sample, 0)) return {};
  }
  if (!Flush()) return {};
  for (const Sample& sample : again) Log(sample, 0);
  return again;
}

void Evaluator::MakeRepeats(std::span<const Arrival> arrivals) {
  const bool watching = repeats_.Watching(calls());
  if (!watching && !repeats_.policy().failures) return;
  std::vector<CallOf> failed;
  std::vector<CallOf> worked;
  bool works = noise_.any_worked();
  for (const auto& [sample, first, number] : arrivals) {
    noise_.NoteCalls(sample->size() - first);
    for (int64_t call = first; call < sample->size(); ++call) {
      if (std::isnan(sample->values[call])) {
        failed.push_back({sample, call});
        continue;
      }
      works = true;
      if (watching) worked.push_back({sample, call});
    }
  }
  // A simulator that cannot run at all must be reported quickly.
  if (works && !failed.empty()) repeats_.RepeatFailures(failed);
  if (!watching || !repeats_.Watching(calls())) return;
  clash_.Update(repeats_.Audit(worked, calls(), dispatcher_.crowded()));
  if (!clash_.ok()) dispatcher_.Halt();
  if (!noise_.repeatable().value_or(true)) noise_.NoteUnrepeatable();
}

}  // namespace stratopt
