#include "stratopt/solvers/evaluation/repeats.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <utility>

#include "stratopt/base/text.h"

namespace stratopt {
namespace {

// A failure is repeated until accidents are this unlikely to explain it.
constexpr double kAccidentChance = 0.005;
constexpr int kMostRepeats = 5;
constexpr double kMostAccidents = 0.4;
constexpr uint64_t kTellingFailures = 16;

constexpr int kAudits = 3;
// Each audit comes after this many times the calls of the one before.
constexpr double kAuditSpacing = 3;
constexpr size_t kKeptCalls = 4;
// Workers that share a file soon tie. A tie that repeats is the model's own,
// and so would the next one be, so only the first is audited.
constexpr int64_t kWatchedCalls = 2000;

// If noise of the model's own were the cause, it would strike calls that are
// made alone as often. So this many differences, all side by side, rule it out;
// or half as many, once the rounds are over.
constexpr int64_t kSureDifferences = 6;
constexpr int kMostRounds = 6;

double ValueOf(const CallOf& call) { return call.sample->values[call.call]; }

}  // namespace

bool SameAnswer(double first, double second) {
  return (std::isnan(first) && std::isnan(second)) || first == second ||
         std::abs(first - second) <=
             1e-6 * std::min(std::abs(first), std::abs(second));
}

bool Repeats::Agree(const Sample& first, const Sample& second) const {
  for (size_t i = 0; i < needed_.size(); ++i) {
    if (needed_[i] && !SameAnswer(first.outputs[i], second.outputs[i])) {
      return false;
    }
  }
  return SameAnswer(first.values[0], second.values[0]);
}

// While every failure has repeated, they are tried ever more rarely.
void Repeats::RepeatFailures(std::span<const CallOf> failed) {
  if (!policy_.failures) return;
  // So many are no accidents, and repeating them would hide where they fall.
  if (failures_seen_ >= kTellingFailures &&
      noise_.accident_share() > kMostAccidents) {
    noise_.set_repeatable(false);
  }
  std::vector<CallOf> due;
  std::vector<CallOf> others;
  for (const CallOf& call : failed) {
    (std::has_single_bit(++failures_seen_) ? due : others).push_back(call);
  }
  if (noise_.accident_share() == 0) RepeatUntilSure(std::exchange(due, {}));
  if (noise_.accident_share() == 0) return;
  due.insert(due.end(), others.begin(), others.end());
  RepeatUntilSure(std::move(due));
}

void Repeats::RepeatUntilSure(std::vector<CallOf> failed) {
  for (int tries = 1; !failed.empty() && noise_.repeatable().value_or(true);
       ++tries) {
    std::vector<Sample> calls;
    calls.reserve(failed.size());
    for (const CallOf& call : failed) calls.push_back(caller_.Only(call));
    calls = caller_.Again(calls);
    if (calls.empty()) return;
    std::vector<CallOf> left;
    for (size_t i = 0; i < calls.size(); ++i) {
      if (std::isnan(calls[i].values[0])) {
        left.push_back(failed[i]);
      } else if (!Replace(failed[i], calls[i])) {
        return;
      }
    }
    failed = std::move(left);
    if (tries == kMostRepeats ||
        std::pow(noise_.accident_share(), tries + 1) < kAccidentChance) {
      for (; !failed.empty(); failed.pop_back()) noise_.NoteOutcome();
    }
  }
}

bool Repeats::Replace(const CallOf& failed, const Sample& worked) {
  // With noise of its own, the model has only drawn again, and keeping the
  // draws that work would hide the others.
  for (int tries = 0; !noise_.repeatable() && tries < kMostRepeats; ++tries) {
    const std::vector<Sample> again = caller_.Again({&worked, 1});
    if (again.empty()) break;
    if (!std::isnan(again[0].values[0])) {
      noise_.set_repeatable(Agree(worked, again[0]));
    }
  }
  if (!noise_.repeatable().value_or(false)) return false;
  noise_.NoteAccident();
  failed.sample->values[failed.call] = worked.values[0];
  std::ranges::copy(worked.outputs,
                    failed.sample->outputs.begin() +
                        failed.call * std::ssize(worked.outputs));
  return true;
}

bool Repeats::Watching(int64_t calls) const {
  return noise_.repeatable().value_or(true) &&
         ((policy_.audit_calls > 0 && audits_ < kAudits) ||
          (policy_.ties && !tied_ && calls < kWatchedCalls));
}

std::vector<CallOf> Repeats::Tie(std::span<const CallOf> batch) const {
  std::vector<CallOf> sorted(batch.begin(), batch.end());
  std::ranges::stable_sort(sorted, {}, ValueOf);
  for (size_t i = 1; i < sorted.size(); ++i) {
    const double value = ValueOf(sorted[i]);
    // At one point, a value that most calls give only shows a lack of noise.
    if (value != ValueOf(sorted[i - 1]) ||
        (sorted[i].sample->x == sorted[i - 1].sample->x &&
         2 * std::ranges::count(sorted[i].sample->values, value) >
             sorted[i].sample->size()) ||
        !HasManyDigits(value, kTellingDigits)) {
      continue;
    }
    return {sorted[i - 1], sorted[i]};
  }
  return {};
}

void Repeats::Keep(const CallOf& call) {
  kept_.insert(kept_.begin(), caller_.Only(call));
  if (kept_.size() > kKeptCalls) kept_.pop_back();
}

absl::Status Repeats::Audit(std::span<const CallOf> batch, int64_t calls,
                            bool crowded) {
  std::vector<CallOf> tie;
  if (batch.size() > 1) {
    const size_t count = std::min(kKeptCalls, batch.size());
    for (size_t i = 0; i < count; ++i) {
      Keep(batch[(2 * (count - i) - 1) * batch.size() / (2 * count)]);
    }
    if (policy_.ties && !tied_) tie = Tie(batch);
  }
  size_t count = tie.size();
  if (!tie.empty()) {
    tied_ = true;
    ++audits_;
    for (const CallOf& call : tie) Keep(call);
  } else if (!kept_.empty() && policy_.audit_calls > 0 && audits_ < kAudits &&
             static_cast<double>(calls) >=
                 static_cast<double>(policy_.first_audit) *
                     std::pow(kAuditSpacing, audits_)) {
    ++audits_;
    count = std::min<size_t>(policy_.audit_calls, kept_.size());
  }
  if (count == 0) return absl::OkStatus();
  const std::vector<Sample> kept = std::exchange(kept_, {});
  const std::span audited = std::span(kept).first(count);
  // Side by side, a clash could come about again in the same way. More than two
  // calls are likelier to show it, and would keep the workers waiting.
  if (Differing(audited,
                count <= 2 ? OneByOne(audited) : caller_.Again(audited)) == 0) {
    kept_.assign(kept.begin() + std::ssize(audited), kept.end());
    return absl::OkStatus();
  }
  if (crowded) return Investigate(kept);
  noise_.set_repeatable(false);
  return absl::OkStatus();
}

int64_t Repeats::Differing(std::span<const Sample> calls,
                           std::span<const Sample> others) const {
  int64_t count = 0;
  for (size_t i = 0; i < std::min(calls.size(), others.size()); ++i) {
    if (!std::isnan(calls[i].values[0] + others[i].values[0]) &&
        !Agree(calls[i], others[i])) {
      ++count;
    }
  }
  return count;
}

std::vector<Sample> Repeats::OneByOne(std::span<const Sample> calls) {
  std::vector<Sample> answers;
  for (const Sample& call : calls) {
    std::vector<Sample> again = caller_.Again({&call, 1});
    if (again.empty()) break;
    answers.push_back(std::move(again[0]));
  }
  return answers;
}

absl::Status Repeats::Investigate(std::span<const Sample> calls) {
  const std::vector<Sample> alone = OneByOne(calls);
  // The audit has found one, whichever of its two answers was wrong.
  int64_t differences = std::max<int64_t>(1, Differing(alone, calls));
  int64_t enough = kSureDifferences / 2;
  for (int round = 0; round < kMostRounds; ++round) {
    const std::vector<Sample> again = OneByOne(calls);
    if (Differing(alone, again) > 0) {
      noise_.set_repeatable(false);
      return absl::OkStatus();
    }
    if (differences >= kSureDifferences) break;
    const std::vector<Sample> together = caller_.Again(calls);
    // With no calls left to tell, a model that had seemed repeatable is
    // believed to be.
    if (together.empty()) {
      if (noise_.repeatable() || !again.empty()) enough = 1;
      break;
    }
    differences += Differing(alone, together);
  }
  if (differences < enough) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "the same request gets another answer when calls run side by side than "
      "when it runs alone, so the workers disturb each other and their calls "
      "cannot be trusted. Give each call its own files (the command's "
      "--template does that) and its own random generator, seeded from the "
      "request; or use one worker. Then start any journal anew");
}

}  // namespace stratopt
