#include "stratopt/solvers/evaluate.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/estimation/expression_summary.h"
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/run.h"
#include "stratopt/solvers/settings/run_options.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {
namespace {

// No call may break a constraint on the variables, or lie between steps.
absl::Status CheckInside(const Problem& problem, const SearchSpace& space,
                         std::span<const double> x) {
  for (size_t i = 0; i < problem.variables.size(); ++i) {
    const double step = Step(problem, i);
    const double slack = problem.variables[i].integer ? 0 : 1e-9 * step;
    if (step > 0 && std::abs(std::remainder(x[i], step)) > slack) {
      return Invalid(
          "variable ", VariableNames(problem, x.size())[i], ": x (",
          FormatNumber(x[i]), ") is not a ",
          step == 1 ? "whole number" : "multiple of " + FormatNumber(step));
    }
  }
  for (const internal::Constraint& constraint : space.constraints()) {
    if (!constraint.on_outputs() && !constraint.HoldsAt(x)) {
      return Invalid("x breaks the constraint ", Quote(constraint.text));
    }
  }
  return absl::OkStatus();
}

// Makes more calls until the interval is as narrow as the tolerance, and the
// verdicts are settled. The looks at those share the risk of a wrong one, so
// this returns them as they were last judged.
std::vector<ConstraintCheck> CallUntilPrecise(Run& run, Sample& sample,
                                              int64_t most) {
  // Fewer calls may all miss an event that strikes one in twenty.
  constexpr double kRarestEvent = 0.05;
  const Evaluator& evaluator = run.evaluator();
  const ScenarioSet& scenarios = *sample.scenarios;
  const double confidence = run.options().confidence;
  const double tolerance = run.options().tolerance.value_or(0);
  int64_t size = std::max(CallsToMeet(kRarestEvent, confidence),
                          LeastFreshCalls(run.space().question()));
  // A census cannot grow out of a smaller sample.
  while (scenarios.IsCensus(most) && !scenarios.IsCensus(size)) size *= 2;
  for (double looks = 1;;) {
    const int64_t before = sample.size();
    run.Estimate({&sample, 1}, std::min(most, scenarios.SizeAtLeast(size)));
    if (sample.moments.count() == 0) return {};
    const Summary objective = SummarizeObjective(evaluator, sample, confidence);
    const double excess =
        std::max(objective.interval.high - objective.estimate,
                 objective.estimate - objective.interval.low) /
        tolerance;
    const bool last = sample.size() == before || sample.size() >= most;
    if (last || excess <= 1) {
      // The last look has all the risk that is left.
      const double risk =
          (1 - confidence) / (last ? looks : looks * (looks + 1));
      std::vector<ConstraintCheck> checks =
          CheckConstraints(evaluator, sample, {}, 1 - risk);
      if (last || (!evaluator.noise().hidden() &&
                   std::ranges::count(checks, Compliance::kUnsure,
                                      &ConstraintCheck::verdict) == 0)) {
        return checks;
      }
      ++looks;
    }
    // An interval narrows at least as the root of the calls.
    const double growth =
        excess > 1 ? std::clamp(excess * excess, 1.25, 4.0) : 2;
    size = std::llround(growth * static_cast<double>(sample.size()));
  }
}

absl::StatusOr<Evaluation> Measure(Run& run, const EvaluateOptions& options) {
  Evaluator& evaluator = run.evaluator();
  std::vector<Sample> samples =
      run.FreshSamples({&run.space().start(), 1}, options.sampler);
  Sample& sample = samples[0];
  // Strata have no calls to spare for repeats.
  const bool spares = sample.scenarios->IsPlain(options.replications);
  const Journal* journal = run.journal();
  const int64_t second_checks =
      run.checks() > 1 && spares &&
              journal->contents().size() < options.replications
          ? 1
          : 0;
  const int64_t calls = options.replications - second_checks;
  evaluator.set_budget(calls);
  if (spares && !(journal != nullptr && journal->before_repeats())) {
    evaluator.set_repeats({.failures = true, .ties = true});
  }
  std::vector<ConstraintCheck> checks;
  if (options.tolerance) {
    checks = CallUntilPrecise(run, sample, sample.scenarios->SizeAtMost(calls));
  } else {
    run.Estimate(samples, calls);
  }
  if (sample.size() == 0 || !sample.mostly_worked()) {
    return evaluator.NoResult();
  }
  Evaluation evaluation = run.Describe({}, &sample);
  evaluation.oracle_calls += second_checks;
  for (size_t i = 0; i < checks.size(); ++i) {
    evaluation.constraints[i].verdict = checks[i].verdict;
  }
  const auto [low, high] = evaluation.interval;
  if (options.tolerance && !evaluator.halted() &&
      !(std::max(high - evaluation.estimate, evaluation.estimate - low) <=
        options.tolerance)) {
    evaluation.notes.emplace_back(
        "the replications ran out before the interval was as narrow as the "
        "tolerance");
  }
  return evaluation;
}

}  // namespace

absl::StatusOr<Evaluation> Evaluate(const Problem& problem,
                                    std::span<const double> x,
                                    const EvaluateOptions& options) {
  STRATOPT_RETURN_IF_ERROR(ValidateAt(problem, x, "x"));

  STRATOPT_RETURN_IF_ERROR(
      CheckCount("replications", options.replications, 2, kMaxReplications));

  const SearchSpace space(problem, x, /*rescale=*/false);
  STRATOPT_RETURN_IF_ERROR(CheckInside(problem, space, x));
  const ScenarioSet sizes(problem, options.sampler, 0);
  if (sizes.SizeAtMost(options.replications) == 0) {
    return Invalid("replications must be at least ", sizes.SizeAtLeast(2),
                   " for this sampler, not ", options.replications);
  }
  const int64_t outputs = std::ssize(space.question().needed);
  if (options.replications > kMaxReplications / outputs) {
    return Invalid("with ", outputs, " outputs, replications must be at most ",
                   kMaxReplications / outputs, ", not ", options.replications);
  }
  const Options shared = {.budget = options.replications,
                          .seed = options.seed,
                          .threads = options.threads,
                          .sampler = options.sampler,
                          .estimate_calls = options.replications,
                          .cancel = options.cancel,
                          .journal = options.journal,
                          .confidence = options.confidence,
                          .tolerance = options.tolerance};
  const RunSetup setup = {
      .kind = RunKind::kEvaluate,
      .problem = problem,
      .start = x,
      .space = space,
      .options = shared,
      .settings = {{"replications", absl::StrCat(options.replications)}},
      .sampler = options.sampler,
      .inherits = false};
  absl::StatusOr<Evaluation> evaluation;
  STRATOPT_RETURN_IF_ERROR(Run::Execute(setup, [&](Run& run) {
    evaluation = Measure(run, options);
    return evaluation.status();
  }));
  return evaluation;
}

}  // namespace stratopt
