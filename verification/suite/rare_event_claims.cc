// Claims must allow for what a few calls would miss: long tails, rare losses
// and scenarios that fail.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/select.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/coverage.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

// Candidate k is the number k, and has the objective `truths[k]`.
void CheckSelection(Trial& trial, const std::string& name,
                    const Problem& problem, const std::vector<double>& truths,
                    int64_t budget) {
  std::vector<std::vector<double>> candidates(truths.size());
  for (size_t k = 0; k < truths.size(); ++k) {
    candidates[k] = {static_cast<double>(k)};
  }
  const auto best =
      static_cast<size_t>(std::ranges::min_element(truths) - truths.begin());
  RunningMoments chosen;
  const Slacks slacks = RunUntilCovered(trial, 2, [&](Slacks& runs) {
    const Selection found =
        Select(problem, candidates, {.budget = budget, .seed = trial.NewSeed()})
            .value();
    chosen.Add(found.index == best ? 1 : 0);
    runs[0].push_back(Slack(std::ranges::count(found.contenders, best) > 0));
    double least = HUGE_VAL;
    for (size_t k = 0; k < truths.size(); ++k) {
      const Change& difference = found.candidates[k].difference;
      if (k == found.index) continue;
      least = std::min(least, Slack(truths[k] - truths[found.index],
                                    difference.estimate, difference.interval));
    }
    runs[1].push_back(least);
  });
  CheckCoverage(trial, name + ": the best is a contender", {slacks[0]},
                {"the chosen one alone", chosen.estimate()});
  CheckCoverage(trial, name + ": all differences are covered at once",
                {slacks[1]},
                {"a tenth as wide", LeastCoverage({slacks[1]}, 10)});
}

void SelectionsAllowForTails(Trial& trial) {
  CheckSelection(trial, "a lognormal against a normal",
                 {.objective =
                      [](Point x, Scenario& scenario) {
                        const double z = scenario.stream().Normal();
                        return x[0] == 0 ? 1.1 * std::exp(1.5 * z - 1.125)
                                         : 1 + 0.1 * z;
                      }},
                 {1.1, 1}, 100);
  // An exponential's CVaR is its quantile plus its mean.
  std::vector<double> truths(5);
  for (size_t k = 0; k < truths.size(); ++k) {
    truths[k] = (1 + 0.1 * static_cast<double>(k)) * (1 + std::log(10));
  }
  CheckSelection(trial, "five exponentials' CVaRs",
                 {.objective =
                      [](Point x, Scenario& scenario) {
                        return (1 + 0.1 * x[0]) *
                               scenario.stream().Exponential();
                      },
                  .noise = Noise::kIndependent,
                  .outputs = {"cost"},
                  .objective_expression = "cvar(cost, 0.9)"},
                 truths, 400);
}

// The least mean is 2, and nine calls in ten are near 0.
void TargetsAllowForRareLosses(Trial& trial) {
  for (const double deviation : {0.1, 0.0}) {
    const Problem problem = {
        .objective =
            [=](Point x, Scenario& scenario) {
              const double loss = scenario.stream().Uniform() < 0.1 ? 20 : 0;
              return std::pow(x[0] - 1, 2) + loss +
                     deviation * scenario.stream().Normal();
            },
        .start = {3}};
    RunningMoments few;
    const Slacks slacks = RunUntilCovered(trial, 1, [&](Slacks& runs) {
      const uint64_t seed = trial.NewSeed();
      runs[0].push_back(Slack(
          Minimize(problem,
                   {.budget = 200, .seed = seed, .target = 1, .explain = false})
              ->termination != Termination::kTarget));
      few.Add(Evaluate(problem, {{1}}, {.replications = 8, .seed = seed})
                          ->interval.high > 1
                  ? 1
                  : 0);
    });
    CheckCoverage(trial,
                  absl::StrCat("noise of ", deviation,
                               ": a target out of reach is not claimed"),
                  slacks, {"the interval of eight calls", few.estimate()});
  }
}

void FailureSharesAreCovered(Trial& trial) {
  for (const double share : {0.02, 0.2}) {
    const Problem problem = {.objective = [=](Point, Scenario& scenario) {
      return scenario.stream().Uniform() < share ? NAN : 1;
    }};
    const Slacks slacks = RunUntilCovered(trial, 1, [&](Slacks& runs) {
      const ConstraintCheck found =
          Evaluate(problem, {{0}},
                   {.replications = 150, .seed = trial.NewSeed()})
              ->failure_share;
      runs[0].push_back(Slack(share, found.estimate, found.interval));
    });
    CheckCoverage(trial, absl::StrCat("a share of ", share), slacks,
                  {"a third as wide", LeastCoverage(slacks, 3)});
  }
}

}  // namespace

std::vector<Claim> RareEventClaims() {
  return {
      {"selections_allow_for_tails", "95% confidence", SelectionsAllowForTails},
      {"targets_allow_for_rare_losses", "95% confidence",
       TargetsAllowForRareLosses},
      {"failure_shares_are_covered", "95% confidence",
       FailureSharesAreCovered}};
}

}  // namespace stratopt
