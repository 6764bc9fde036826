#include "stratopt/solvers/select.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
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
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/run/run.h"
#include "stratopt/solvers/run/search.h"
#include "stratopt/solvers/selection/selector.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt {
namespace {

using Candidates = std::span<const std::vector<double>>;

// 0.1.0's journals have none, and count as the first.
constexpr int64_t kRevision = 3;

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
  const int64_t least = LeastFreshCalls(space.question());
  const int64_t wanted = std::max(
      DefaultEstimateCalls(budget) * (space.has_output_constraints() ? 2 : 1),
      std::min(least, budget / 6));
  return std::max<int64_t>(2, std::min(wanted, budget - first_round));
}

// `places` has the candidate of each of the selector's points.
void AddStandings(const internal::Selector& selector,
                  const internal::Goal& goal, const std::vector<size_t>& places,
                  Selection& selection) {
  selection.index = places[selector.best()];
  for (size_t k = 0; k < places.size(); ++k) {
    const Change difference = selector.Difference(k);
    const auto [low, high] =
        std::minmax({goal.Signed(difference.interval.low),
                     goal.Signed(difference.interval.high)});
    selection.candidates[places[k]] = {selector.sample(k).size(),
                                       goal.Signed(selector.Mean(k, 0).mean),
                                       {goal.Signed(difference.estimate),
                                        difference.standard_error,
                                        {low, high}},
                                       selector.Feasibility(k)};
    selection.candidates[places[k]].failed_calls =
        selector.sample(k).size() - selector.sample(k).moments.count();
    for (Eigen::Index i = 1; i < goal.response_count(); ++i) {
      const Estimate excess = selector.Mean(k, i);
      selection.candidates[places[k]].constraints.push_back(
          {goal.constraint(i).text, goal.LeftSide(i, excess.mean),
           excess.standard_error()});
    }
    if (!selector.RuledOut(k)) selection.contenders.push_back(places[k]);
  }
  std::ranges::stable_sort(selection.contenders, {}, [&](size_t i) {
    return i == selection.index
               ? -HUGE_VAL
               : std::fmin(
                     goal.Signed(selection.candidates[i].difference.estimate),
                     HUGE_VAL);
  });
}

void Conclude(bool exact, bool settled, const Problem& problem,
              Selection& selection) {
  const size_t left = selection.contenders.size();
  const Standing& best = selection.candidates[selection.index];
  const double failures =
      static_cast<double>(best.failed_calls) / static_cast<double>(best.calls);
  const bool fragile =
      selection.failure_share.verdict == Compliance::kBroken ||
      (best.verdict == Compliance::kBroken && failures > problem.failure_share);
  const bool broken =
      best.verdict == Compliance::kBroken ||
      std::ranges::count(selection.constraints, Compliance::kBroken,
                         &ConstraintCheck::verdict) > 0;
  if (std::isnan(selection.estimate) && !std::isnan(best.estimate)) {
    selection.estimate = best.estimate;
    selection.notes.emplace_back(
        "the estimate is the selection's own and may be optimistic");
  }
  if (selection.termination != Termination::kBudget) return;
  if (std::isnan(selection.estimate)) {
    selection.termination = Termination::kFailures;
    selection.message = "the objective is undefined at every candidate";
  } else if (fragile) {
    selection.termination = Termination::kFailures;
    selection.message = absl::StrCat("more than the failure share of ",
                                     Percent(problem.failure_share),
                                     " of this candidate's scenarios fail, and "
                                     "no other was shown to be safer");
  } else if (broken) {
    selection.termination = Termination::kInfeasible;
    selection.message =
        left == 0 ? "no candidate meets the constraints; this is the nearest"
                  : "fresh calls show that this candidate breaks a constraint";
  } else if (left == 1 || exact) {
    selection.termination = Termination::kConverged;
    selection.message = exact ? "the objective showed no noise"
                              : "every other candidate is ruled out";
  } else if (settled) {
    selection.termination = Termination::kTolerance;
    selection.message =
        "no other candidate is better by as much as the tolerance";
  } else {
    selection.message = absl::StrCat("the budget is spent, and ", left,
                                     " candidates may yet be the best");
  }
  selection.more_budget = left > 1 && !exact && !settled
                              ? MoreBudget::kLikelyToHelp
                              : MoreBudget::kUnlikelyToHelp;
}

// The candidates that may be called, and the place of each among all.
struct Field {
  std::vector<Vector> points;
  std::vector<size_t> places;
  int64_t first_round = 0;
};

std::vector<Sample> WithStored(const Field& field,
                               const internal::Archive& earlier) {
  std::vector<Sample> stored = earlier.PairedSamples();
  std::vector<Sample> samples;
  for (const Vector& x : field.points) {
    const internal::Archive::Entry* entry = earlier.Find(x);
    samples.push_back(entry == nullptr
                          ? Sample{x}
                          : stored[entry - earlier.entries().data()]);
  }
  return samples;
}

// Says what became of a warm start.
void NoteWarmStart(const internal::Selector& selector, bool used,
                   Selection& selection) {
  if (selector.dropped_stored_calls()) {
    selection.notes.emplace_back(
        "new calls contradict those of the warm start, so those were left out");
  } else if (!used) {
    selection.notes.emplace_back("no call of the warm start is at a candidate");
  }
}

absl::StatusOr<Selection> Rank(Run& run, const Problem& problem,
                               const Field& field, Candidates candidates) {
  Search& search = run.search();
  const Options& options = run.options();
  const int64_t most = MostHeldCalls(problem);
  const internal::Archive& earlier = search.earlier().archive;
  std::optional<internal::Selector> selector;
  const auto settled = [&] { return options.tolerance && selector->Settled(); };
  const Ending ending = run.SeekInRounds(
      [&] {
        search.noise().Recall(earlier);
        selector.emplace(search, WithStored(field, earlier));
        selector->set_tolerance(options.tolerance.value_or(0));
        if (!options.warm_start.empty()) selector->DistrustStoredCalls();
      },
      [&]() -> internal::Task<bool> {
        if (!co_await selector->Round(
                std::min(search.remaining(), most - search.calls()))) {
          co_return false;
        }
        const Sample& best = selector->sample(selector->best());
        co_return search.Offer(
            {best.x, selector->Mean(selector->best(), 0), NAN, best.size()});
      },
      settled);
  if (selector->sample(selector->best()).moments.count() == 0) {
    return run.evaluator().NoResult();
  }
  for (const Sample& stored : run.stored_fresh()) {
    const auto found = std::ranges::find(field.points, stored.x);
    if (found != field.points.end()) {
      selector->Prefer(found - field.points.begin());
    }
  }
  const bool full = search.calls() >= most && !selector->exact();
  std::vector<Sample> fresh = {selector->sample(selector->best())};
  if (!selector->exact()) {
    fresh = run.FreshSamples({&fresh[0].x, 1});
    run.Estimate(fresh, std::min(most, settled() ? run.FreshCallsAfterEarlyEnd()
                                                 : options.budget));
  }
  Selection selection = {run.Describe(ending, fresh.data())};
  if (full) {
    selection.notes.push_back(
        absl::StrCat("the ranking stopped at ", most,
                     " calls, which are as many as it can hold"));
  }
  if (!options.warm_start.empty()) {
    NoteWarmStart(*selector,
                  std::ranges::any_of(field.points,
                                      [&](const Vector& x) {
                                        return earlier.Find(x) != nullptr;
                                      }),
                  selection);
  }
  selection.candidates.assign(candidates.size(),
                              {.verdict = Compliance::kBroken});
  AddStandings(*selector, search.goal(), field.places, selection);
  selection.x = candidates[selection.index];
  Conclude(selector->exact(), settled(), problem, selection);
  run.Complete(selection);
  return selection;
}

}  // namespace

absl::StatusOr<Selection> Select(const Problem& problem, Candidates candidates,
                                 const Options& options) {
  STRATOPT_RETURN_IF_ERROR(CheckCandidates(problem, candidates));
  if (options.target || options.sampler) {
    return Invalid("a selection takes no target or sampler");
  }
  STRATOPT_RETURN_IF_ERROR(CheckOptions(options));
  const Problem plain = WithoutSteps(problem, candidates[0]);
  SearchSpace space(plain, plain.start, /*rescale=*/false);
  Field field;
  auto& [points, places, first_round] = field;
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
  first_round = declared ? std::ssize(points) : 2 * std::ssize(points) + 2;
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
  if (first_round > MostHeldCalls(plain)) {
    return Invalid(
        points.size(), " candidates with ", OutputNames(plain).size(),
        " outputs each are too many to hold; with so many outputs it takes ",
        MostHeldCalls(plain) / 2 - 1);
  }
  const auto reserve = [&](const internal::NoiseModel& noise, int64_t budget) {
    return noise.declared_absent() ? 0
                                   : Reserve(space, budget, field.first_round);
  };
  const RunSetup setup = {
      .kind = RunKind::kSelect,
      .name = "select",
      .revision = kRevision,
      .problem = plain,
      .start = plain.start,
      .space = space,
      .options = options,
      .settings = {{"candidates", Fingerprint(candidates)}},
      .plan = {.reserve = reserve,
               .least_reserve = LeastFreshCalls(space.question())}};
  absl::StatusOr<Selection> selection;
  STRATOPT_RETURN_IF_ERROR(Run::Execute(setup, [&](Run& run) {
    selection = Rank(run, plain, field, candidates);
    return selection.status();
  }));
  return selection;
}

}  // namespace stratopt
