#include "stratopt/solvers/frontier.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/parser.h"
#include "stratopt/solvers/auto/global/pareto_search.h"
#include "stratopt/solvers/estimation/expression_summary.h"
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/run/run.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt {
namespace {

using internal::Constraint;

// 0.1.0's journals have none, and count as the first.
constexpr int64_t kRevision = 3;
constexpr char kName[] = "frontier";
// The share of the budget that estimates the points afresh.
constexpr int64_t kFreshShare = 6;

absl::Status Check(const Problem& problem, const TradeOff& trade_off) {
  const std::vector<std::string>& objectives = trade_off.objectives;
  if (objectives.size() < 2 || objectives.size() > 3) {
    return Invalid("objectives must name two or three, as in cost,wait, not ",
                   objectives.size());
  }
  if (!problem.objective_expression.empty() || !problem.observed.empty()) {
    return Invalid(
        "a frontier takes objectives, and no objective or observations");
  }
  Problem single = problem;
  for (const std::string& objective : objectives) {
    if (objective.empty()) return Invalid("objectives has an empty item");
    if (std::ranges::count(objectives, objective) > 1) {
      return Invalid("the objective ", Quote(objective), " is listed twice");
    }
    single.objective_expression = objective;
    STRATOPT_RETURN_IF_ERROR(Validate(single));
  }
  return CheckCount("points", trade_off.points, 2, kMaxFrontierPoints);
}

// A goal reads each as a constraint's left side, with a limit of 0.
std::vector<Constraint> AsResponses(const Problem& problem,
                                    const TradeOff& trade_off) {
  std::vector<Constraint> responses;
  responses.reserve(trade_off.objectives.size());
  for (const std::string& text : trade_off.objectives) {
    responses.push_back({.text = text,
                         .relation = problem.sense == Sense::kMaximize
                                         ? internal::Relation::kAtLeast
                                         : internal::Relation::kAtMost,
                         .expression = *internal::ParseObjective(
                             text, VariableNames(problem, problem.start.size()),
                             OutputNames(problem))});
  }
  return responses;
}

bool Fails(const Evaluator& evaluator, const Sample& fresh,
           const FrontierPoint& point) {
  return fresh.size() > 0 &&
         (!fresh.mostly_worked() ||
          (evaluator.noise().has_outcomes() &&
           point.failure_share.estimate > evaluator.goal().failure_share()) ||
          std::ranges::any_of(point.objectives,
                              [](const OutputMean& objective) {
                                return std::isnan(objective.estimate);
                              }));
}

FrontierPoint Describe(Run& run, const Ending& ending, const Sample& fresh,
                       const std::vector<Constraint>& objectives) {
  const double confidence = run.options().confidence;
  FrontierPoint point = {run.Describe(ending, &fresh)};
  point.solver = kName;
  for (const Constraint& objective : objectives) {
    const Summary summary =
        fresh.moments.count() > 0 && objective.expression
            ? SummarizeExpression(run.evaluator(), fresh, *objective.expression,
                                  confidence)
            : Summary();
    point.objectives.push_back({objective.text, summary.estimate,
                                summary.standard_error, summary.interval});
  }
  if (std::ranges::count(point.constraints, Compliance::kBroken,
                         &ConstraintCheck::verdict) > 0) {
    point.termination = Termination::kInfeasible;
    point.message = "fresh calls show that this point breaks a constraint";
  } else if (Fails(run.evaluator(), fresh, point)) {
    point.termination = Termination::kFailures;
    point.message =
        "fresh calls at this point failed, or left an objective undefined";
  }
  return point;
}

// Whether `other` is at least as good in every objective, and better in one.
bool Dominates(const FrontierPoint& other, const FrontierPoint& point,
               Sense sense) {
  bool better = false;
  for (size_t i = 0; i < point.objectives.size(); ++i) {
    const double gain =
        (sense == Sense::kMaximize ? -1 : 1) *
        (point.objectives[i].estimate - other.objectives[i].estimate);
    if (!(gain >= 0)) return false;
    better = better || gain > 0;
  }
  return better;
}

// One whose constraints are unproven cannot replace one that meets them.
void DropDominated(std::vector<FrontierPoint>& points, Sense sense) {
  const std::vector<FrontierPoint> all = points;
  std::erase_if(points, [&](const FrontierPoint& point) {
    return std::ranges::any_of(all, [&](const FrontierPoint& other) {
      return Dominates(other, point, sense) &&
             (Overall(other.constraints) == Compliance::kMet ||
              Overall(point.constraints) != Compliance::kMet);
    });
  });
  std::ranges::stable_sort(points, {}, [&](const FrontierPoint& point) {
    return std::fmin(
        sense == Sense::kMaximize ? -point.estimate : point.estimate, HUGE_VAL);
  });
}

// Leaves out the points that fresh calls have condemned, unless that is all.
void Sift(Frontier& frontier) {
  const Termination ending = frontier.run.termination;
  const auto bad = [&](const FrontierPoint& point) {
    return point.termination != ending;
  };
  if (std::ranges::all_of(frontier.points, bad)) {
    frontier.run.termination = frontier.points[0].termination;
    frontier.run.message =
        "no point was found that works and meets the constraints; these are "
        "the nearest";
  } else if (const size_t count = std::erase_if(frontier.points, bad);
             count > 0) {
    frontier.run.notes.push_back(
        absl::StrCat(count,
                     " more of the points that were found failed or broke a "
                     "constraint on fresh calls, and are left out"));
  }
}

bool IsExact(const internal::NoiseModel& noise) {
  return noise.kind() == NoiseFound::kNone && !noise.any();
}

absl::StatusOr<Frontier> Trace(Run& run, const Problem& problem,
                               const std::vector<Constraint>& objectives,
                               int64_t most_points) {
  Search& search = run.search();
  std::optional<internal::ParetoSearch> pareto;
  const Ending ending = run.SeekInRounds(
      [&] { pareto.emplace(search, std::ssize(objectives) - 1, most_points); },
      [&] { return pareto->Round(); }, [] { return false; });
  std::vector<Vector> points;
  // Where too few calls are left for others, the points that the journal's run
  // chose are those that have figures.
  if (search.remaining() < 2 * most_points) {
    for (const Sample& stored : run.stored_fresh()) points.push_back(stored.x);
  }
  if (points.empty()) points = pareto->Answer(search.confidence());
  if (points.empty()) return run.evaluator().NoResult();
  std::vector<Sample> samples = run.FreshSamples(points);
  run.Estimate(samples, IsExact(search.noise())
                            ? 2
                            : MostHeldCalls(problem) / std::ssize(points));
  Frontier frontier;
  for (const Sample& fresh : samples) {
    frontier.points.push_back(Describe(run, ending, fresh, objectives));
  }
  frontier.run = run.Describe(ending);
  Sift(frontier);
  DropDominated(frontier.points, problem.sense);
  for (size_t i = 0; i < frontier.points.size(); ++i) {
    if (frontier.points[i].notes.empty()) continue;
    frontier.run.notes.push_back(absl::StrCat("at point ", i + 1,
                                              " and perhaps others, ",
                                              frontier.points[i].notes[0]));
    break;
  }
  run.Complete(frontier.run);
  return frontier;
}

}  // namespace

absl::StatusOr<Frontier> FindFrontier(const Problem& problem,
                                      const TradeOff& trade_off,
                                      const Options& options) {
  STRATOPT_RETURN_IF_ERROR(Check(problem, trade_off));
  if (options.target || options.tolerance || options.sampler) {
    return Invalid("a frontier takes no target, tolerance or sampler");
  }
  STRATOPT_RETURN_IF_ERROR(CheckOptions(options));
  Problem first = problem;
  first.objective_expression = trade_off.objectives[0];
  SearchSpace space(first, first.start, /*rescale=*/true);
  STRATOPT_RETURN_IF_ERROR(CheckCount("the number of a frontier's variables",
                                      space.dimension(), 0,
                                      SearchSpace::kMostRestrictedVariables));

  if (space.dimension() == 0) {
    return Invalid("every variable is fixed by its bounds");
  }
  const int64_t least_fresh =
      options.estimate_calls.value_or(2 * trade_off.points);
  if (const int64_t least =
          least_fresh + 2 * trade_off.points + space.dimension() + 4;
      options.budget < least) {
    return Invalid("a budget of ", options.budget, " is too small for ",
                   trade_off.points, " points; it must be at least ", least,
                   ", or ask for fewer");
  }
  const std::vector<Constraint> objectives = AsResponses(first, trade_off);
  for (const Constraint& further : std::span(objectives).subspan(1)) {
    space.AddObjective(further);
  }
  const int64_t share =
      internal::Goal(first, space).composite() ? kFreshShare / 2 : kFreshShare;
  const auto reserve = [&](const internal::NoiseModel& noise, int64_t budget) {
    return std::max(2 * trade_off.points, IsExact(noise) ? 0 : budget / share);
  };
  const RunSetup setup = {
      .kind = RunKind::kFrontier,
      .name = kName,
      .revision = kRevision,
      .problem = first,
      .start = first.start,
      .space = space,
      .options = options,
      .settings = {{"objectives", absl::StrJoin(trade_off.objectives, "; ")},
                   {"points", absl::StrCat(trade_off.points)}},
      .plan = {.reserve = reserve}};
  absl::StatusOr<Frontier> frontier;
  STRATOPT_RETURN_IF_ERROR(Run::Execute(setup, [&](Run& run) {
    frontier = Trace(run, first, objectives, trade_off.points);
    return frontier.status();
  }));
  return frontier;
}

}  // namespace stratopt
