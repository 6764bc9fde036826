// A result's intervals must cover as often as they say, and not by being wide.

#include <algorithm>
#include <array>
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

double NormalLaw(Stream& stream) { return stream.Normal(); }
double ExponentialLaw(Stream& stream) { return stream.Exponential(1) - 1; }

constexpr int kRuns = 400;

// One run's for the estimate, the improvement and any constraint.
using Slacks = std::array<std::vector<double>, 3>;

// The noise differs from place to place, and is common in half the runs. The
// constraint cuts the straight way from the start to the origin in half.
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

// The least and the most coverage among the quantities, once their intervals
// have shrunk by this factor.
std::ranges::minmax_result<Estimate> CoverageRange(const Slacks& slacks,
                                                   double factor) {
  std::vector<Estimate> shares;
  for (const std::vector<double>& runs : slacks) {
    if (runs.empty()) continue;
    shares.push_back(Coverage(runs, factor));
  }
  return std::ranges::minmax(shares, {}, &Estimate::mean);
}

template <Law kLaw, bool kConstrained>
void CoverAndAreNarrow(Trial& trial) {
  for (const int64_t budget : {50, 300, 2000}) {
    Slacks slacks;
    for (int run = 0; run < trial.Scaled(kRuns); ++run) {
      AddRun(trial, kLaw, kConstrained, budget, slacks);
    }
    trial.Check(absl::StrCat(budget, " calls: the least coverage"),
                CoverageRange(slacks, 1).min, {0.95, Relation::kAtLeast},
                {"a third as wide", CoverageRange(slacks, 3).min});
    trial.Check(absl::StrCat(budget, " calls: the most, if 1.5 times narrower"),
                CoverageRange(slacks, 1.5).max, {0.95, Relation::kAtMost},
                {"four times as wide", CoverageRange(slacks, 1.5 / 4).max});
  }
}

// The conditional value at risk of a normal loss, as Rockafellar and Uryasev
// write it. Near its minimum one call in twenty meets the tail.
void RareTailIsCoveredOrNoted(Trial& trial) {
  constexpr double kTail = 0.05;
  const Problem problem = {
      .objective =
          [](Point x, Scenario& scenario) {
            return std::pow(x[0] - 1, 2) + x[1] +
                   std::max(scenario.stream().Normal() - x[1], 0.0) / kTail;
          },
      .start = {0, 0}};
  for (const int64_t budget : {300, 2000}) {
    RunningMoments honest;
    RunningMoments plain;
    for (int run = 0; run < trial.Scaled(kRuns); ++run) {
      const Result result =
          Minimize(
              problem, Auto(),
              {.budget = budget, .seed = trial.NewSeed(), .explain = false})
              .value();
      const double level = result.x[1];
      const double excess =
          std::exp(-level * level / 2) / std::sqrt(2 * std::numbers::pi) -
          level * std::erfc(level / std::numbers::sqrt2) / 2;
      const double truth =
          std::pow(result.x[0] - 1, 2) + level + excess / kTail;
      const bool covers = Slack(truth, result.estimate, result.interval) >= 1;
      honest.Add(result.standard_error > 0 && (covers || !result.notes.empty())
                     ? 1
                     : 0);
      plain.Add(std::abs(truth - result.estimate) <= result.standard_error ? 1
                                                                           : 0);
    }
    trial.Check(absl::StrCat(budget, " calls: it covers, or has a note"),
                honest.estimate(), {0.95, Relation::kAtLeast},
                {"one standard error, and no note", plain.estimate()});
  }
}

}  // namespace

std::vector<Claim> IntervalClaims() {
  constexpr const char* kSource = "95% confidence";
  return {
      {"results_cover_normal_outputs", kSource,
       CoverAndAreNarrow<NormalLaw, false>},
      {"results_cover_exponential_outputs", kSource,
       CoverAndAreNarrow<ExponentialLaw, false>},
      {"constrained_results_cover_normal_outputs", kSource,
       CoverAndAreNarrow<NormalLaw, true>},
      {"constrained_results_cover_exponential_outputs", kSource,
       CoverAndAreNarrow<ExponentialLaw, true>},
      {"results_cover_or_note_a_rare_tail", kSource, RareTailIsCoveredOrNoted}};
}

}  // namespace stratopt
