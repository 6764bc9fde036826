// The effects of categories must be covered, though the result was chosen among
// them by the same calls.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/coverage.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
// Each has mean 0 and variance 1.
using Law = double (*)(Stream&);

// The categories' means lie within a tenth of one call's deviation. In half the
// runs the noise is declared common, though little of it cancels.
void AddRun(Trial& trial, Law law, bool with_real, Slacks& slacks) {
  const size_t count = trial.Draw(Count(2, with_real ? 4 : 12));
  const std::vector<double> means = trial.Draw(Reals(count, 0, 0.1));
  const auto mean = [&](Point x) {
    return means[std::llround(x[0])] + (with_real ? x[1] * x[1] : 0);
  };
  Problem problem = {
      .objective =
          [&](Point x, Scenario& scenario) {
            Stream own(scenario.stream().Bits() + std::llround(x[0]));
            return mean(x) + law(own);
          },
      .start = {0},
      .noise =
          trial.Draw(rc::gen::element(Noise::kCommon, Noise::kIndependent)),
      .variables = {{.name = "kind"}}};
  for (size_t k = 0; k < count; ++k) {
    problem.variables[0].choices.push_back(absl::StrCat("kind", k));
  }
  if (with_real) {
    problem.start.push_back(2);
    problem.variables.push_back({.name = "size"});
  }
  const Result result =
      Minimize(
          problem,
          {.budget = with_real ? 200 : trial.Draw(rc::gen::element(100, 400)),
           .seed = trial.NewSeed()})
          .value();
  const std::vector<Move> steps = result.explanation.value().variables[0].steps;
  if (steps.empty()) return;
  const Move& move = steps[trial.Draw(Count(0, steps.size() - 1))];
  std::vector<double> x = result.x;
  x[0] = move.value;
  slacks[0].push_back(Slack(mean(x) - mean(result.x), move.objective.estimate,
                            move.objective.interval));
}

void NearTiesAreCovered(Trial& trial) {
  const auto check = [&](const std::string& name, Law law, bool with_real) {
    const Slacks slacks = RunUntilCovered(
        trial, 1, [&](Slacks& found) { AddRun(trial, law, with_real, found); });
    CheckCoverage(trial, name, slacks,
                  {"a third as wide", LeastCoverage(slacks, 3)});
    CheckWidth(trial, "the same", slacks, 1.5);
  };
  const Law normal = [](Stream& stream) { return stream.Normal(); };
  check("normal", normal, false);
  check(
      "exponential", [](Stream& stream) { return stream.Exponential(1) - 1; },
      false);
  check(
      "two values",
      [](Stream& stream) { return stream.Uniform() < 0.2 ? 2 : -0.5; }, false);
  check("normal, beside a continuous variable", normal, true);
}

}  // namespace

std::vector<Claim> EffectClaims() {
  return {{"effects_of_near_ties_are_covered", "95% confidence",
           NearTiesAreCovered}};
}

}  // namespace stratopt
