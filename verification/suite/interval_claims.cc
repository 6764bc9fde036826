// A result's intervals must cover as often as they say, and not by being wide.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/coverage.h"
#include "stratopt/verification/suite/objectives.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
// Each has mean 0 and variance 1.
using Law = double (*)(Stream&);

double NormalDraw(Stream& stream) { return stream.Normal(); }
double ExponentialDraw(Stream& stream) { return stream.Exponential(1) - 1; }

// The noise differs from place to place, and is common in half the runs. The
// constraint cuts the straight way from the start to the origin in half. The
// slacks are of the estimate, the improvement and any constraint.
void AddRun(Trial& trial, Law law, bool constrained, int64_t budget,
            Slacks& slacks) {
  const Landscape landscape =
      trial.Draw(RandomLandscape(2, 3, Landscape::kConvex));
  const double sign = trial.Draw(rc::gen::element(1, -1));
  const double level = trial.Draw(Real(0.1, 1));
  const auto load = [&](Point x) { return 1 - x[0] / landscape.start[0]; };
  Problem problem = {
      .objective =
          [&](Point x, Scenario& scenario) {
            Stream& stream = scenario.stream();
            if (constrained) scenario.SetOutputs({load(x) + 0.1 * law(stream)});
            return sign * (landscape.Value(x) +
                           level * std::hypot(1, 0.3 * x[0]) * law(stream));
          },
      .start = landscape.start,
      .noise =
          trial.Draw(rc::gen::element(Noise::kCommon, Noise::kIndependent)),
      .sense = sign > 0 ? Sense::kMinimize : Sense::kMaximize};
  if (constrained) {
    problem.outputs = {"cost", "load"};
    problem.constraints = {"load <= 0.5"};
  }
  const Result result =
      Minimize(problem, Auto(),
               {.budget = budget, .seed = trial.NewSeed(), .explain = false})
          .value();
  const double value = landscape.Value(result.x);
  slacks[0].push_back(Slack(sign * value, result.estimate, result.interval));
  if (result.x != landscape.start) {
    slacks[1].push_back(Slack(landscape.Value(landscape.start) - value,
                              result.improvement.estimate,
                              result.improvement.interval));
  }
  for (const ConstraintCheck& check : result.constraints) {
    slacks[2].push_back(Slack(load(result.x), check.estimate, check.interval));
  }
}

template <Law kLaw, bool kConstrained>
void CoverAndAreNarrow(Trial& trial) {
  for (const int64_t budget : {50, 300, 2000}) {
    const Slacks slacks = RunUntilCovered(trial, 3, [&](Slacks& found) {
      AddRun(trial, kLaw, kConstrained, budget, found);
    });
    CheckCoverage(trial, absl::StrCat(budget, " calls: the least coverage"),
                  slacks, {"a third as wide", LeastCoverage(slacks, 3)});
    CheckWidth(trial, absl::StrCat(budget, " calls: the most"), slacks, 1.5);
  }
}

// The rule itself, on coins.
void RuleHasItsPower(Trial& trial) {
  const auto passes = [&](double coverage) {
    Stream stream(trial.NewSeed());
    return MeasureMean(trial.Scaled(200), [&](int) {
      return Covered(RunUntilCovered(trial, 1,
                                     [&](Slacks& found) {
                                       found[0].push_back(
                                           Slack(stream.Uniform() < coverage));
                                     }))
                 ? 1
                 : 0;
    });
  };
  const Estimate low = passes(0.90);
  const Estimate right = passes(0.95);
  trial.Check("share of checks that pass a coverage of 0.90", low,
              {0.001, Relation::kAtMost}, {"one of 0.95", right});
  trial.Check("the same for 0.95", right, {1, Relation::kAtLeast},
              {"one of 0.90", low});
}

// The conditional value at risk of a normal loss, as Rockafellar and Uryasev
// write it. Near its minimum one call in twenty meets the tail.
void RareTailIsCovered(Trial& trial) {
  constexpr double kTail = 0.05;
  const Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            return std::pow(x[0] - 1, 2) + x[1] +
                   std::max(scenario.stream().Normal() - x[1], 0.0) / kTail;
          },
      .start = {0, 0}};
  for (const int64_t budget : {300, 2000}) {
    const Slacks slacks = RunUntilCovered(trial, 1, [&](Slacks& found) {
      const Result result =
          Minimize(
              problem, Auto(),
              {.budget = budget, .seed = trial.NewSeed(), .explain = false})
              .value();
      const double level = result.x[1];
      const double excess =
          std::exp(-level * level / 2) / std::sqrt(2 * std::numbers::pi) -
          level * std::erfc(level / std::numbers::sqrt2) / 2;
      found[0].push_back(
          Slack(std::pow(result.x[0] - 1, 2) + level + excess / kTail,
                result.estimate, result.interval));
    });
    CheckCoverage(trial, absl::StrCat(budget, " calls"), slacks,
                  {"a tenth as wide", LeastCoverage(slacks, 10)});
  }
}

}  // namespace

std::vector<Claim> IntervalClaims() {
  constexpr const char* kSource = "95% confidence";
  return {{"coverage_rule_has_its_power", "Wald's sequential test",
           RuleHasItsPower},
          {"results_cover_normal_outputs", kSource,
           CoverAndAreNarrow<NormalDraw, false>},
          {"results_cover_exponential_outputs", kSource,
           CoverAndAreNarrow<ExponentialDraw, false>},
          {"constrained_results_cover_normal_outputs", kSource,
           CoverAndAreNarrow<NormalDraw, true>},
          {"constrained_results_cover_exponential_outputs", kSource,
           CoverAndAreNarrow<ExponentialDraw, true>},
          {"results_cover_a_rare_tail", kSource, RareTailIsCovered}};
}

}  // namespace stratopt
