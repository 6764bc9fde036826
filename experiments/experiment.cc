#include "stratopt/experiments/experiment.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <exception>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/estimation/estimate_at.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/evaluation/thread_pool.h"
#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/solvers/settings/run_options.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {
namespace {

double Worst(const Problem& problem) {
  return problem.sense == Sense::kMaximize ? -HUGE_VAL : HUGE_VAL;
}

JournalOptions JournalFor(const Experiment& experiment, const Subject& subject,
                          const std::string& name) {
  if (experiment.journal.path.empty()) return {};
  return {absl::StrCat(experiment.journal.path, "/",
                       &subject - experiment.problems.data(), "-", name,
                       ".journal"),
          absl::StrCat(subject.name, ": ", experiment.journal.objective),
          experiment.journal.retry_failed,
          absl::StrCat(subject.name, ": ",
                       experiment.journal.former_objective.value_or(
                           experiment.journal.objective)),
          experiment.journal.check};
}

struct Scores {
  // The worst if the point is not feasible.
  double Objective(const Problem& problem) const {
    return feasible ? objective : Worst(problem);
  }

  double objective;
  std::vector<double> outputs;
  bool feasible = false;
};

// A point where calls fail gets the worst scores, but a refused journal is an
// error.
absl::StatusOr<Scores> Score(const Experiment& experiment,
                             const Subject& subject,
                             const std::vector<double>& x,
                             const std::string& name) {
  const Problem& problem = subject.test.problem;
  Scores scores = {Worst(problem),
                   std::vector(OutputNames(problem).size(), Worst(problem))};
  // The solves' journals check the model.
  JournalOptions journal = JournalFor(experiment, subject, name);
  journal.check = false;
  try {
    const absl::StatusOr<Evaluation> score =
        Evaluate(problem, x,
                 {.replications = subject.replications,
                  .seed = experiment.seed,
                  .sampler = Sampler::kSobol,
                  .cancel = experiment.cancel,
                  .journal = journal});
    if (absl::IsAborted(score.status())) return scores;
    STRATOPT_RETURN_IF_ERROR(score.status());
    if (std::isnan(score->estimate)) return scores;
    scores.objective = score->estimate;
    std::ranges::transform(score->outputs, scores.outputs.begin(),
                           &OutputMean::estimate);
    scores.feasible =
        std::ranges::count(score->constraints, Compliance::kBroken,
                           &ConstraintCheck::verdict) == 0;
  } catch (const std::exception&) {
    scores.feasible = false;
  }
  return scores;
}

// Where a search begins.
std::vector<double> Start(const Problem& problem) {
  SearchSpace space(problem, problem.start, /*rescale=*/false);
  return space.MoveStartInside().ok() ? space.ToProblem(space.start())
                                      : problem.start;
}

// The point that the solver held at each checkpoint.
class Path {
 public:
  Path(const TestProblem& test, int64_t checkpoints)
      : budget_(test.budget),
        checkpoints_(checkpoints),
        latest_(Start(test.problem)) {}

  void Advance(int64_t calls, const std::vector<double>& x) {
    while (std::ssize(points_) < checkpoints_ &&
           std::ssize(points_) * budget_ < calls * checkpoints_) {
      points_.push_back(latest_);
    }
    latest_ = x;
  }

  std::vector<std::vector<double>> Finish() && {
    points_.resize(checkpoints_ + 1, latest_);
    return std::move(points_);
  }

 private:
  int64_t budget_;
  int64_t checkpoints_;
  std::vector<double> latest_;
  std::vector<std::vector<double>> points_;
};

// A solver that went on from another path's calls never held that path's
// points, but the journals of their scores have them.
void RecallPoints(const Experiment& experiment, const Subject& subject,
                  const std::string& name, int64_t inherited_calls,
                  std::vector<std::vector<double>>& points) {
  const auto scored = [&](size_t i) {
    const std::optional<journal::Header> header = journal::PeekHeader(
        JournalFor(experiment, subject, absl::StrCat(name, "-", i)).path);
    return ParseNumbers(
        header ? journal::FindSetting(header->settings, "start").value_or("")
               : "");
  };
  bool any = false;
  for (size_t i = 1; i < points.size(); ++i) {
    const bool past = static_cast<int64_t>(i) * subject.test.budget <=
                      inherited_calls * experiment.checkpoints;
    if (const auto point = scored(i); point.ok() && !point->empty()) {
      points[i] = *point;
      any = true;
    } else if (past && (any || i + 1 < points.size())) {
      points[i] = points[i - 1];
    }
  }
}

absl::Status Solve(const Experiment& experiment, RunRecord& run) {
  const Subject& subject = experiment.problems[run.problem];
  const Contender& contender = experiment.solvers[run.solver];
  const std::string name = absl::StrCat(run.solver, "-", run.macroreplication);
  Path path(subject.test, experiment.checkpoints);
  const auto started = std::chrono::steady_clock::now();
  STRATOPT_ASSIGN_OR_RETURN(
      const Result result,
      Minimize(subject.test.problem, contender.solver,
               {.budget = subject.test.budget,
                .seed = experiment.seed + run.macroreplication,
                .sampler = contender.sampler,
                .estimate_calls = experiment.estimate_calls,
                .observer =
                    [&](const IterationRecord& record) {
                      path.Advance(record.oracle_calls, record.x);
                      return Verdict::kContinue;
                    },
                .cancel = experiment.cancel,
                .journal = JournalFor(experiment, subject, name),
                .confidence = experiment.confidence,
                .on_notice = experiment.on_notice,
                .explain = false}));
  if (result.termination == Termination::kCancelled) {
    return absl::CancelledError("cancelled");
  }
  run.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started)
          .count();
  run.x = result.x;
  run.oracle_calls = result.oracle_calls;
  run.failed_calls = result.failed_calls;
  run.termination = Name(result.termination);
  run.estimate = result.estimate;
  run.standard_error = result.standard_error;
  for (const ConstraintCheck& check : result.constraints) {
    run.verdicts.emplace_back(Name(check.verdict));
  }

  // NaN stands for the start's score, which all runs share.
  std::vector<std::vector<double>> points = std::move(path).Finish();
  if (result.inherited_calls > 0) {
    RecallPoints(experiment, subject, name, result.inherited_calls, points);
    if (std::exchange(run.x, points.back()) != points.back()) {
      run.estimate = run.standard_error = NAN;
    }
  }
  double value = NAN;
  for (size_t i = 0; i < points.size(); ++i) {
    if (i > 0 && points[i] != points[i - 1]) {
      STRATOPT_ASSIGN_OR_RETURN(
          const Scores scores,
          Score(experiment, subject, points[i], absl::StrCat(name, "-", i)));
      value = scores.Objective(subject.test.problem);
      run.outputs = scores.outputs;
      run.feasible = scores.feasible;
    }
    run.objective.times.push_back(static_cast<double>(i) /
                                  static_cast<double>(experiment.checkpoints));
    run.objective.values.push_back(value);
  }
  return experiment.cancel != nullptr && *experiment.cancel
             ? absl::CancelledError("cancelled")
             : absl::OkStatus();
}

absl::Status ScoreReference(const Experiment& experiment,
                            const Subject& subject, Reference& reference) {
  // Bounds that the user has changed may exclude the known optimum.
  reference.best_is_known =
      ValidateAt(subject.test.problem, subject.test.best_known, "").ok();
  STRATOPT_ASSIGN_OR_RETURN(
      const Scores start,
      Score(experiment, subject, Start(subject.test.problem), "start"));
  reference.start = reference.best = start.Objective(subject.test.problem);
  reference.start_outputs = start.outputs;
  if (reference.best_is_known) {
    // It may lie on a limit, where a score can seem to break it.
    STRATOPT_ASSIGN_OR_RETURN(
        const Scores best,
        Score(experiment, subject, subject.test.best_known, "best"));
    reference.best = best.objective;
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Validate(const Experiment& experiment) {
  if (experiment.problems.empty() || experiment.solvers.empty()) {
    return Invalid("an experiment needs a problem and a solver");
  }
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("macroreplications", experiment.macroreplications, 1, 100000));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("checkpoints", experiment.checkpoints, 1, 1000));
  STRATOPT_RETURN_IF_ERROR(
      CheckCount("threads", experiment.threads, 1, kMaxThreads));
  for (const Subject& subject : experiment.problems) {
    STRATOPT_RETURN_IF_ERROR(In(subject.name, Validate(subject.test.problem)));
    STRATOPT_RETURN_IF_ERROR(
        In(subject.name,
           CheckCount("budget", subject.test.budget, 1, kMaxBudget)));
    STRATOPT_RETURN_IF_ERROR(In(
        subject.name,
        CheckCount("replications", subject.replications, 8, kMaxReplications)));
  }
  return absl::OkStatus();
}

RunRecord RunOne(const Experiment& experiment, size_t index) {
  const size_t cell = index / experiment.macroreplications;
  RunRecord run = {cell / experiment.solvers.size(),
                   cell % experiment.solvers.size(),
                   static_cast<int64_t>(index) % experiment.macroreplications};
  try {
    if (experiment.run_elsewhere) {
      experiment.run_elsewhere(index, run);
    } else {
      run.error = std::string(Solve(experiment, run).message());
    }
  } catch (const std::exception& exception) {
    run.error = absl::StrCat("the objective threw: ", exception.what());
  } catch (...) {
    run.error = "the objective threw";
  }
  return run;
}

absl::StatusOr<Outcome> RunExperiment(const Experiment& experiment) {
  STRATOPT_RETURN_IF_ERROR(Validate(experiment));
  // The references come first, so that a cancelled experiment still has them.
  Outcome outcome = {std::vector<RunRecord>(experiment.run_count()),
                     std::vector<Reference>(experiment.problems.size())};
  ThreadPool pool(experiment.threads);
  std::vector<absl::Status> statuses(experiment.problems.size());
  pool.ForEach(statuses.size(), 1, [&](size_t problem, size_t) {
    statuses[problem] = ScoreReference(experiment, experiment.problems[problem],
                                       outcome.references[problem]);
  });
  for (const absl::Status& status : statuses) STRATOPT_RETURN_IF_ERROR(status);
  std::atomic<size_t> done = 0;
  pool.ForEach(outcome.runs.size(), 1, [&](size_t index, size_t) {
    outcome.runs[index] = RunOne(experiment, index);
    if (experiment.progress) experiment.progress(++done);
  });
  Complete(experiment, outcome);
  return outcome;
}

void Complete(const Experiment& experiment, Outcome& outcome) {
  for (RunRecord& run : outcome.runs) {
    if (!run.error.empty()) continue;
    Reference& reference = outcome.references[run.problem];
    const bool maximize =
        experiment.problems[run.problem].test.problem.sense == Sense::kMaximize;
    if (run.outputs.empty()) {
      run.outputs = reference.start_outputs;
      run.feasible = std::isfinite(reference.start);
    }
    for (double& value : run.objective.values) {
      if (std::isnan(value)) value = reference.start;
      if (!reference.best_is_known) {
        reference.best = maximize ? std::max(reference.best, value)
                                  : std::min(reference.best, value);
      }
    }
  }
}

}  // namespace stratopt
