#include "stratopt/solvers/select.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/crc32.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/auto/ranking.h"
#include "stratopt/solvers/core/search.h"
#include "stratopt/solvers/staged_run.h"

namespace stratopt {
namespace {

using Candidates = std::span<const std::vector<double>>;

// Candidates are called as they are, so nothing may round them.
Problem WithoutSteps(Problem problem, const std::vector<double>& start) {
  problem.start = start;
  for (Variable& variable : problem.variables) {
    variable = {.name = variable.name, .choices = variable.choices};
  }
  return problem;
}

absl::Status CheckCandidates(const Problem& problem, Candidates candidates) {
  if (candidates.size() < 2 || candidates.size() > kMaxCandidates) {
    return Invalid("there must be from 2 to ", kMaxCandidates,
                   " candidates, not ", candidates.size());
  }
  const Problem plain = WithoutSteps(problem, candidates[0]);
  STRATOPT_RETURN_IF_ERROR(ValidateAt(plain, plain.start, "candidate 1"));
  const SearchSpace space(plain, plain.start, /*rescale=*/false);
  for (size_t i = 1; i < candidates.size(); ++i) {
    // Validation reads the whole problem, so it is only for naming the fault.
    if (candidates[i].size() == plain.start.size() &&
        space.FromProblem(candidates[i])) {
      continue;
    }
    return ValidateAt(plain, candidates[i], absl::StrCat("candidate ", i + 1));
  }
  return absl::OkStatus();
}

std::string Fingerprint(Candidates candidates) {
  std::string text;
  for (const std::vector<double>& x : candidates) {
    absl::StrAppend(&text, FormatNumbers(x), ";");
  }
  return absl::StrCat(candidates.size(), ", fingerprint ",
                      absl::Hex(Crc32(text)));
}

int64_t Reserve(const SearchSpace& space, int64_t budget, int64_t first_round) {
  const internal::Question& question = space.question();
  const int64_t least =
      question.Composites().empty()
          ? 8
          : std::llround(std::clamp(9 / question.RarestTail(), 40.0, 1e9));
  const int64_t wanted = std::max(
      DefaultEstimateCalls(budget) * (space.has_output_constraints() ? 2 : 1),
      std::min(least, budget / 6));
  return std::max<int64_t>(2, std::min(wanted, budget - first_round));
}

// `places` has the candidate of each of the ranking's points.
void AddStandings(const internal::Ranking& ranking, const Evaluator& evaluator,
                  const internal::Goal& goal, const std::vector<size_t>& places,
                  Selection& selection) {
  selection.index = places[ranking.best()];
  for (size_t k = 0; k < places.size(); ++k) {
    const Change rise = ranking.Difference(k);
    const auto [low, high] =
        std::minmax({evaluator.Signed(rise.interval.low),
                     evaluator.Signed(rise.interval.high)});
    selection.candidates[places[k]] = {
        ranking.sample(k).size(),
        evaluator.Signed(ranking.Mean(k, 0).mean),
        {evaluator.Signed(rise.estimate), rise.standard_error, {low, high}},
        ranking.Feasibility(k)};
    for (Eigen::Index i = 1; i < goal.response_count(); ++i) {
      const Estimate excess = ranking.Mean(k, i);
      selection.candidates[places[k]].constraints.push_back(
          {goal.constraint(i).text, goal.LeftSide(i, excess.mean),
           excess.standard_error()});
    }
    if (!ranking.RuledOut(k)) selection.contenders.push_back(places[k]);
  }
  std::ranges::stable_sort(selection.contenders, {}, [&](size_t i) {
    return i == selection.index
               ? -HUGE_VAL
               : std::fmin(evaluator.Signed(
                               selection.candidates[i].difference.estimate),
                           HUGE_VAL);
  });
}

void Conclude(bool exact, Selection& selection) {
  const size_t left = selection.contenders.size();
  const Standing& best = selection.candidates[selection.index];
  const bool broken =
      best.verdict == Compliance::kBroken ||
      std::ranges::count(selection.constraints, Compliance::kBroken,
                         &ConstraintCheck::verdict) > 0;
  if (std::isnan(selection.estimate)) {
    selection.estimate = best.estimate;
    selection.notes.emplace_back(
        "the estimate is the selection's own and may be optimistic");
  }
  if (selection.termination != Termination::kBudget) return;
  if (broken) {
    selection.termination = Termination::kInfeasible;
    selection.message =
        left == 0 ? "no candidate meets the constraints; this is the nearest"
                  : "fresh calls show that this candidate breaks a constraint";
  } else if (left == 1 || exact) {
    selection.termination = Termination::kConverged;
    selection.message = exact ? "the objective showed no noise"
                              : "every other candidate is ruled out";
  } else {
    selection.message = absl::StrCat("the budget is spent, and ", left,
                                     " candidates may yet be the best");
  }
  selection.more_budget = left > 1 && !exact ? MoreBudget::kLikelyToHelp
                                             : MoreBudget::kUnlikelyToHelp;
}

}  // namespace

absl::StatusOr<Selection> Select(const Problem& problem, Candidates candidates,
                                 const Options& options) {
  STRATOPT_RETURN_IF_ERROR(CheckCandidates(problem, candidates));
  STRATOPT_RETURN_IF_ERROR(StagedRun::Check(options));
  const Problem plain = WithoutSteps(problem, candidates[0]);
  SearchSpace space(plain, plain.start, /*rescale=*/false);
  std::vector<Vector> points;
  std::vector<size_t> places;
  for (size_t i = 0; i < candidates.size(); ++i) {
    Vector x = space.FromProblem(candidates[i]).value_or(space.start());
    if (!space.Admits(x)) continue;
    points.push_back(std::move(x));
    places.push_back(i);
  }
  if (points.empty()) {
    return Invalid("every candidate breaks a constraint on the variables");
  }
  space.MoveStart(points[0]);
  const bool declared =
      plain.noise == Noise::kInputsOnly && plain.inputs.input_count() == 0;
  const int64_t first_round =
      declared ? std::ssize(points) : 2 * std::ssize(points) + 2;
  if (const int64_t least =
          first_round + options.estimate_calls.value_or(declared ? 0 : 2);
      options.budget < least) {
    return Invalid(
        "a budget of ", options.budget, " is too small for ", points.size(),
        " candidates; it must be at least ", least,
        declared
            ? ""
            : absl::StrCat(", and ", 20 * points.size(),
                           " or more would tell them apart better. If the "
                           "simulation has no randomness, set noise to none"));
  }
  STRATOPT_ASSIGN_OR_RETURN(
      const std::unique_ptr<StagedRun> run,
      StagedRun::Open(RunKind::kSelect, plain, space, options,
                      {{"candidates", Fingerprint(candidates)}}));
  Evaluator& evaluator = run->evaluator();
  const internal::Goal goal(evaluator);
  // It shares scenarios only once the first calls have shown that it can.
  std::optional<internal::Ranking> ranking;
  run->Search(
      [&](int64_t budget) {
        return declared ? 0 : Reserve(space, budget, first_round);
      },
      [&] {
        if (!ranking) {
          ranking.emplace(evaluator, goal, points, options.confidence,
                          options.batch);
        }
        return ranking->Round(evaluator.remaining());
      });
  STRATOPT_RETURN_IF_ERROR(run->status());
  if (!ranking || ranking->sample(ranking->best()).moments.count() == 0) {
    return evaluator.NoResult();
  }

  const Sample& own = ranking->sample(ranking->best());
  Selection selection = {run->Describe(
      ranking->exact() ? own : run->Estimate({&own.x, 1}, options.budget)[0])};
  STRATOPT_RETURN_IF_ERROR(run->status());

  selection.solver = "select";
  selection.candidates.assign(candidates.size(),
                              {.verdict = Compliance::kBroken});
  AddStandings(*ranking, evaluator, goal, places, selection);
  selection.x = candidates[selection.index];
  Conclude(ranking->exact(), selection);
  selection.history = evaluator.TakeHistory();
  return selection;
}

}  // namespace stratopt
