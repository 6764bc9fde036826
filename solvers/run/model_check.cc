#include "stratopt/solvers/run/model_check.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <fstream>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/evaluation/repeats.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/run/inheritance.h"

namespace stratopt {
namespace {

using Outputs = std::vector<double>;

// A run makes its repeats early, so only so many numbers are compared.
constexpr size_t kComparedNumbers = size_t{1} << 18;
// A model with noise of its own hardly ever repeats a number this often.
constexpr int kTellingRepeats = 8;

Outputs AllOf(double value, Outputs rest) {
  rest.insert(rest.begin(), value);
  return rest;
}

// What a journal's repeated requests show of one output.
struct Repeatability {
  int agreements = 0;
  bool varied = false;
};

// A stored call that worked.
struct Witness {
  int64_t number = 0;
  std::string request;
  Outputs outputs;
  uint64_t seed = 0;
};

// It reads line by line, since a journal may hold millions of calls.
class Reading {
 public:
  Reading(const Journal& journal, const CheckedRun& run);

  const std::optional<Witness>& witness() const { return witness_; }
  const std::vector<Repeatability>& outputs() const { return outputs_; }
  bool has_accidents() const { return has_accidents_; }

 private:
  void Compare(absl::string_view request, const Outputs& outputs);

  std::vector<Repeatability> outputs_;
  // By the request, without its number. A failed call has no outputs.
  std::unordered_map<std::string, Outputs> answers_;
  size_t compared_ = 0;
  bool has_accidents_ = false;
  std::optional<Witness> witness_;
};

// The witness is the last call away from the start, since that is nearest to
// the result, and an edit may make no difference at a round point.
Reading::Reading(const Journal& journal, const CheckedRun& run)
    : outputs_(run.question.needed.size()) {
  std::ifstream file(journal.path(), std::ios::binary);
  const absl::StatusOr<journal::Header> header = journal::ReadHeader(file);
  if (!header.ok()) return;
  std::vector<journal::Stage> stages = {{journal::BudgetOf(header->settings)}};
  std::string start;
  bool away = false;
  for (std::string line; !journal::AtEnd(file);) {
    journal::ReadLine(file, line);
    std::optional<journal::CallLine> call = journal::ParseCall(line);
    if (!call) {
      journal::TakeStage(line, stages);
      continue;
    }
    const bool failed = call->failed();
    Outputs outputs =
        AllOf(call->answer.value, std::move(call->answer.outputs));
    if (failed || outputs.size() != outputs_.size()) outputs.clear();
    const absl::string_view request =
        call->request.substr(call->request.find('\t') + 1);
    Compare(request, outputs);
    if (outputs.empty()) continue;
    const size_t after_seed = request.find('\t');
    const absl::string_view x =
        request.substr(after_seed, request.rfind('\t') - after_seed);
    if (start.empty()) start = std::string(x);
    if (away && x == start) continue;
    away = x != start;
    witness_ = {call->number, std::string(call->request), std::move(outputs),
                SeedOfPath(run.seed, stages)};
  }
}

void Reading::Compare(absl::string_view request, const Outputs& outputs) {
  if (compared_ > kComparedNumbers) return;
  compared_ += outputs_.size() + request.size() / sizeof(double);
  const auto [earlier, is_new] =
      answers_.try_emplace(std::string(request), outputs);
  if (is_new) return;
  const Outputs& before = earlier->second;
  has_accidents_ = has_accidents_ || before.empty() != outputs.empty();
  for (size_t i = 0; i < std::min(before.size(), outputs.size()); ++i) {
    if (!SameAnswer(before[i], outputs[i])) {
      outputs_[i].varied = true;
    } else if (std::isfinite(outputs[i])) {
      outputs_[i].agreements +=
          HasManyDigits(outputs[i], kTellingDigits) ? kTellingRepeats : 1;
    }
  }
}

// Scenarios are numbered as they are first used, so a call's is not far above
// the call's own number.
std::optional<int64_t> FindScenario(uint64_t key, int64_t seed, int64_t call) {
  for (int64_t number = 2 * call + (1 << 16); number >= 0; --number) {
    if (Scenario(key, number).seed() == seed) return number;
  }
  return std::nullopt;
}

absl::StatusOr<Outputs> Ask(Journal& journal, const CheckedRun& run,
                            std::span<const double> x, Scenario scenario) {
  Call call = {x, std::move(scenario), NAN, [] {}};
  if (run.problem.batch_objective) {
    run.problem.batch_objective({&call, 1});
  } else {
    call.value = run.problem.objective(x, call.scenario);
  }
  if (call.scenario.drew()) journal.NoteDraws();
  Outputs outputs = AllOf(call.value, call.scenario.outputs());
  if (!call.scenario.failure().empty()) {
    return Invalid("fails: ", call.scenario.failure());
  }
  if (outputs.size() != run.question.needed.size() ||
      run.question.Lacks(outputs)) {
    return Invalid("fails, with ", FormatNumbers(outputs, " "));
  }
  return outputs;
}

absl::Status Changed(const Journal& journal, const Witness& witness,
                     absl::string_view how) {
  return Invalid(
      "journal ", Quote(journal.path()),
      ": the model has changed since it was written, and nothing was replayed. "
      "Start another journal, with this one as a warm start if the change is "
      "small; or, if the model is the same, turn check_journal off "
      "(--check-journal=false). Call ",
      witness.number, " ", how);
}

}  // namespace

absl::StatusOr<int64_t> CheckModel(Journal& journal, const CheckedRun& run) {
  if (run.problem.noise == Noise::kIndependent ||
      journal.contents().size() == 0) {
    return 0;
  }
  const Reading reading(journal, run);
  if (!reading.witness()) return 0;
  const Witness& witness = *reading.witness();
  const std::vector<Repeatability>& seen = reading.outputs();
  const bool has_noise = std::ranges::any_of(seen, &Repeatability::varied);
  const auto sure = [&](size_t i) {
    return !seen[i].varied && (seen[i].agreements >= kTellingRepeats ||
                               (run.problem.noise == Noise::kInputsOnly &&
                                run.question.needed[i]));
  };
  std::vector<size_t> compared;
  for (size_t i = 0; i < seen.size(); ++i) {
    if (sure(i) || (!has_noise && run.question.needed[i])) {
      compared.push_back(i);
    }
  }
  const std::optional<journal::Request> request =
      journal::ParseRequest(witness.request);
  if (compared.empty() || !request) return 0;
  const uint64_t key = KeyFor(run.purpose, witness.seed);
  const std::optional<int64_t> scenario =
      FindScenario(key, request->seed, witness.number);
  const auto cancelled = [&] { return run.cancel != nullptr && *run.cancel; };
  if (!scenario || cancelled()) return 0;
  const auto ask = [&] {
    return Ask(journal, run, request->x,
               Scenario(key, *scenario, request->inputs));
  };

  const absl::StatusOr<Outputs> now = ask();
  if (!now.ok()) {
    if (cancelled() || reading.has_accidents()) return 1;
    return Changed(journal, witness,
                   absl::StrCat("worked, and now ", now.status().message()));
  }
  std::erase_if(compared, [&](size_t i) {
    return SameAnswer(witness.outputs[i], (*now)[i]);
  });
  if (compared.empty()) return 1;
  if (std::ranges::none_of(compared, sure)) {
    const absl::StatusOr<Outputs> again = ask();
    if (!again.ok() || std::ranges::any_of(compared, [&](size_t i) {
          return !SameAnswer((*again)[i], (*now)[i]);
        })) {
      return 2;
    }
  }
  const size_t i = compared[0];
  return Changed(journal, witness,
                 absl::StrCat("gave ", OutputNames(run.problem)[i], " = ",
                              FormatNumber(witness.outputs[i]),
                              ", and now gives ", FormatNumber((*now)[i])));
}

}  // namespace stratopt
