#include "stratopt/solvers/settings/run_options.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <vector>

#include "absl/strings/ascii.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/settings/names.h"

namespace stratopt {
namespace {

using enum RunKind;

struct Use {
  bool In(RunKind kind) const { return std::ranges::count(kinds, kind) > 0; }

  std::vector<RunKind> kinds;
  // Whether a journal records it, and refuses a run with another value.
  bool recorded = false;
};

// Calls `declare(use, name, field, rest...)` for each, where the rest is as
// OptionTable::Add takes it. The help is read in Python too.
template <typename Fields, typename Declare>
void DeclareOptions(Fields& options, Declare declare) {
  const std::vector searches = {kSolve, kSelect, kFrontier};
  const std::vector runs = {kSolve, kEvaluate, kCompare, kSelect, kFrontier};
  const std::vector all = {kSolve, kEvaluate, kCompare,
                           kCheck, kSelect,   kFrontier};
  declare({all, true}, "seed", options.seed,
          "the same seed gives the same result");
  declare({all}, "threads", options.threads, Range::Closed(1, kMaxThreads),
          "calls to make at once, each with its own copy of a simulator; it "
          "does not change the result");
  declare(
      {runs}, "journal", options.journal.path,
      "a file that records every call, or for a comparison a folder; if it "
      "exists the run resumes from it, and goes on if the budget is larger");
  declare({runs}, "retry_failed", options.journal.retry_failed,
          "make the journal's failed calls again, instead of replaying them");
  declare({runs}, "check_journal", options.journal.check,
          "on resuming, repeat one stored call, outside the budget, and refuse "
          "a model that now answers otherwise");
  declare({{kSolve, kEvaluate, kCompare}, true}, "sampler", options.sampler,
          internal::SamplerChoices(),
          "how to draw the inputs; auto is the solver's choice, or iid for an "
          "evaluation");
  declare({all, true}, kConfidenceOption, options.confidence, Range(),
          "how sure the intervals are, and how sure to be that the constraints "
          "on outputs are met");
  declare({searches, true}, "estimate_calls", options.estimate_calls,
          Range::AtLeast(0),
          "calls held back to estimate the result and its improvement afresh; "
          "auto is 5% of the budget, at most 1000, and a larger share of a "
          "small one");
  declare({{kSolve}, true}, kTargetOption, options.target, Range(),
          "stop once fresh calls show that the objective is at least this "
          "good; auto is no target");
  const auto tolerance = [&](RunKind kind, const char* help) {
    declare({{kind}, true}, kToleranceOption, options.tolerance,
            Range::Above(0), help);
  };
  tolerance(kSolve,
            "for the solver auto: stop once more calls are unlikely to gain "
            "this much; auto is no tolerance");
  tolerance(kSelect,
            "a difference that does not matter: stop once no candidate can be "
            "better than the best by this much; auto is no tolerance");
  tolerance(kEvaluate,
            "stop once the interval reaches no further than this from the "
            "estimate, and every verdict is settled; auto is no tolerance");
  declare({searches}, "max_seconds", options.max_seconds, Range::Above(0),
          "give the result so far after this long; auto is no limit");
  declare(
      {searches, true}, "batch", options.batch, Range::Closed(1, kMaxThreads),
      "for the solver auto: calls to plan at once, to keep that many workers "
      "busy; it changes the result");
}

template <typename Declare>
void DeclareRequest(RunRequest& request, Declare declare) {
  declare({{kSolve, kCompare, kCheck, kSelect, kFrontier}}, "budget",
          request.budget, Range::Closed(1, kMaxBudget),
          "the most calls that a solve makes, the final estimate's included; "
          "only a built-in problem has one of its own");
  DeclareOptions(request.options, declare);
  declare({{kSolve, kEvaluate, kCompare, kCheck, kSelect, kFrontier}},
          "encoding", request.encoding,
          "of the tables that it reads, as in cp1252, if they are not UTF-8 "
          "and have no byte-order mark");
  declare({{kFrontier}}, "objectives", request.objectives,
          "two or three outputs or expressions to trade off, as in cost,wait; "
          "put a minus before one that is to be large");
  declare({{kFrontier}}, "points", request.points,
          Range::Closed(2, kMaxFrontierPoints),
          "the most points of the trade-off to return");
  declare({{kSolve, kSelect, kFrontier}}, "warm_start", request.warm_start,
          "a journal, or a CSV file of points and values, whose calls it gets "
          "for nothing; of the solvers, only auto takes one");
  declare(
      {{kEvaluate}}, "replications", request.replications,
      Range::Closed(2, kMaxReplications),
      "calls to make; a sampler other than iid rounds this down to fill its "
      "strata");
  declare({{kCompare}}, "macroreplications", request.macroreplications,
          Range::Closed(1, 100000), "runs of each solver on each problem");
  declare(
      {{kCompare}}, "replications", request.scoring_replications,
      Range::Closed(8, kMaxReplications),
      "calls that score each point, outside the budget; auto is 128, or 2048 "
      "for a built-in problem");
  declare({{kCompare}}, "checkpoints", request.checkpoints,
          Range::Closed(1, 1000), "points of each run to score");
  declare({{kCompare}}, "alpha", request.alpha, Range::Between(0, 1),
          "a run is solved once its gap is below this share of the start's");
  declare({{kCompare}}, "out", request.out,
          "a folder for runs.csv, curves.csv, summary.json and report.html");
}

journal::Settings Recorded(RunKind kind, const Options& options) {
  journal::Settings settings;
  DeclareOptions(options, [&](const Use& use, const char* name, auto value,
                              const auto&... rest) {
    if (!use.In(kind) || !use.recorded) return;
    OptionTable table;
    table.Add(name, &value, rest...);
    settings.push_back({name, table.options()[0].get()});
  });
  return settings;
}

}  // namespace

void AddRunOptions(RunKind kind, RunRequest& request, OptionTable& table) {
  DeclareRequest(request, [&](const Use& use, const char* name, auto& field,
                              const auto&... rest) {
    if (use.In(kind)) table.Add(name, &field, rest...);
  });
}

absl::Status CheckCount(const char* name, int64_t value, int64_t low,
                        int64_t high) {
  if (low <= value && value <= high) return absl::OkStatus();
  return Invalid(name, " must be from ", low, " to ", high, ", not ", value);
}

absl::Status CheckConfidence(double confidence) {
  if (confidence >= 0.5 && confidence < 1) return absl::OkStatus();
  return Invalid("confidence must be at least 0.5 and below 1, not ",
                 confidence);
}

absl::Status CheckOptions(const Options& options) {
  STRATOPT_RETURN_IF_ERROR(CheckCount("budget", options.budget, 1, kMaxBudget));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", options.threads, 1, kMaxThreads));
  STRATOPT_RETURN_IF_ERROR(CheckCount("batch", options.batch, 1, kMaxThreads));
  if (!std::isfinite(options.target.value_or(0))) {
    return Invalid("target must be finite, not ", *options.target);
  }
  if (!(options.tolerance.value_or(1) > 0)) {
    return Invalid("tolerance must be positive, not ", *options.tolerance);
  }
  STRATOPT_RETURN_IF_ERROR(CheckConfidence(options.confidence));
  if (!(options.max_seconds.value_or(1) > 0)) {
    return Invalid("max_seconds must be positive, not ", *options.max_seconds);
  }
  return CheckCount("estimate_calls", options.estimate_calls.value_or(0), 0,
                    options.budget);
}

absl::Status CheckRequest(const RunRequest& request, bool as_flags) {
  const JournalOptions& journal = request.options.journal;
  const auto spelled = [&](const char* name) {
    return as_flags ? "--" + Hyphenated(name) : name;
  };
  if (journal.retry_failed && journal.path.empty()) {
    return Invalid(spelled("retry_failed"), " needs ", as_flags ? "" : "a ",
                   spelled("journal"));
  }
  if (std::error_code ignored;
      std::filesystem::equivalent(request.warm_start, journal.path, ignored)) {
    return Invalid(spelled("warm_start"), " and ", spelled("journal"),
                   " name one file. To continue its run, give only ",
                   spelled("journal"), " and a larger ", spelled("budget"));
  }
  return In(spelled(kConfidenceOption),
            CheckConfidence(request.options.confidence));
}

EvaluateOptions ToEvaluateOptions(const RunRequest& request) {
  const Options& options = request.options;
  return {.replications = request.replications,
          .seed = options.seed,
          .threads = options.threads,
          .sampler = options.sampler.value_or(Sampler::kIid),
          .cancel = options.cancel,
          .journal = options.journal,
          .confidence = options.confidence,
          .tolerance = options.tolerance};
}

std::vector<std::string> SplitObjectives(absl::string_view text) {
  std::vector<std::string> items(text.empty() ? 0 : 1);
  int depth = 0;
  bool quoted = false;
  for (const char letter : text) {
    quoted = quoted != (letter == '`');
    if (!quoted && letter == '(') ++depth;
    if (!quoted && letter == ')') --depth;
    if (letter == ',' && depth <= 0 && !quoted) {
      items.emplace_back();
    } else {
      items.back() += letter;
    }
  }
  for (std::string& item : items) absl::StripAsciiWhitespace(&item);
  return items;
}

journal::Settings RunSettings(RunKind kind, const Options& options) {
  journal::Settings settings = Recorded(kind, options);
  // A journal from before an option was added ran with its default.
  const journal::Settings defaults = Recorded(kind, {});
  for (size_t i = 0; i < settings.size(); ++i) {
    settings[i].implied = defaults[i].value;
  }
  return settings;
}

}  // namespace stratopt
