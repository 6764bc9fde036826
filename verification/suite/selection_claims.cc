// The contenders of a selection must hold the true best as often as they say.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/select.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/coverage.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

struct Field {
  const char* name;
  // Candidate k has a mean of k times this, so the first is the best.
  double spacing;
  size_t count;
  int64_t budget;
  bool skewed;
  bool common;
};

void Compare(Trial& trial, const Field& field) {
  const Problem problem = {
      .objective =
          [&](Point x, Scenario& scenario) {
            Stream& stream = scenario.stream();
            const double shared = field.common ? 5 * stream.Normal() : 0;
            Stream own(stream.Bits() + std::llround(x[0]));
            return field.spacing * x[0] + shared +
                   (1 + std::fmod(7 * x[0], 5) / 2) *
                       (field.skewed ? own.Exponential(1) - 1 : own.Normal());
          },
      .noise = field.common ? Noise::kCommon : Noise::kIndependent};
  std::vector<std::vector<double>> candidates(field.count);
  for (size_t k = 0; k < field.count; ++k) {
    candidates[k] = {static_cast<double>(k)};
  }
  RunningMoments luckiest;
  const Slacks slacks = RunUntilCovered(trial, 2, [&](Slacks& runs) {
    std::ranges::rotate(candidates, candidates.begin() + 1);
    const Selection found =
        Select(problem, candidates,
               {.budget = field.budget, .seed = trial.NewSeed()})
            .value();
    runs[0].push_back(Slack(std::ranges::any_of(
        found.contenders, [&](size_t i) { return candidates[i][0] == 0; })));
    size_t lowest = 0;
    std::set<double> seen;
    for (size_t call = 0; seen.size() < field.count; ++call) {
      if (seen.insert(found.history.x(call)[0]).second &&
          found.history.values[call] < found.history.values[lowest]) {
        lowest = call;
      }
    }
    luckiest.Add(found.history.x(lowest)[0] == 0 ? 1 : 0);
    double least = HUGE_VAL;
    for (size_t i = 0; i < field.count; ++i) {
      const Change& difference = found.candidates[i].difference;
      if (i == found.index) continue;
      least =
          std::min(least, Slack(field.spacing * (candidates[i][0] - found.x[0]),
                                difference.estimate, difference.interval));
    }
    runs[1].push_back(least);
  });
  CheckCoverage(trial, absl::StrCat(field.name, ": the best is a contender"),
                {slacks[0]},
                {"the lowest first call alone", luckiest.estimate()});
  CheckCoverage(
      trial, absl::StrCat(field.name, ": all differences are covered at once"),
      {slacks[1]}, {"a third as wide", LeastCoverage({slacks[1]}, 3)});
}

void ContendersHoldTheBest(Trial& trial) {
  Compare(trial, {"forty", 0.25, 40, 1200, false, false});
  Compare(trial, {"ten near ties", 0.001, 10, 300, false, false});
  Compare(trial, {"twenty, exponential", 0.1, 20, 600, true, false});
}

void PairedContendersHoldTheBest(Trial& trial) {
  Compare(trial, {"twenty", 0.1, 20, 600, false, true});
  Compare(trial, {"two", 0.01, 2, 60, false, true});
}

}  // namespace

std::vector<Claim> SelectionClaims() {
  return {{"contenders_hold_the_best", "95% confidence", ContendersHoldTheBest},
          {"paired_contenders_hold_the_best", "95% confidence",
           PairedContendersHoldTheBest}};
}

}  // namespace stratopt
