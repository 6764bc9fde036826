#include "stratopt/verification/suite/coverage.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_format.h"

namespace stratopt {
namespace {

constexpr double kClaimed = 0.95;
constexpr double kRejected = 0.90;
constexpr double kLikelihoodRatio = 1000;
constexpr int kLeastRuns = 400;
constexpr int kMostRuns = 4000;

std::vector<Estimate> Coverages(const Slacks& slacks, double factor) {
  std::vector<Estimate> shares;
  for (const std::vector<double>& runs : slacks) {
    if (runs.empty()) continue;
    shares.push_back(MeasureMean(static_cast<int>(runs.size()), [&](int run) {
      return runs[run] >= factor ? 1 : 0;
    }));
  }
  // With no data at all, a share of NaN fails every check.
  if (shares.empty()) shares.emplace_back();
  return shares;
}

}  // namespace

Slacks RunUntilCovered(const Trial& trial, size_t quantities,
                       const std::function<void(Slacks&)>& run) {
  constexpr int kRunsBetweenLooks = 50;
  Slacks slacks(quantities);
  for (int runs = 1; runs <= trial.Scaled(kMostRuns); ++runs) {
    run(slacks);
    if (runs >= trial.Scaled(kLeastRuns) && runs % kRunsBetweenLooks == 0 &&
        Covered(slacks)) {
      break;
    }
  }
  return slacks;
}

bool Covered(const Slacks& slacks) {
  return std::ranges::all_of(Coverages(slacks, 1), [](const Estimate& share) {
    const double each =
        share.mean * std::log(kClaimed / kRejected) +
        (1 - share.mean) * std::log((1 - kClaimed) / (1 - kRejected));
    return static_cast<double>(share.count) * each >=
           std::log(kLikelihoodRatio);
  });
}

void CheckCoverage(Trial& trial, const std::string& name, const Slacks& slacks,
                   const Control& control) {
  const Estimate least = LeastCoverage(slacks, 1);
  trial.Record(name, "0.95, and not 0.90",
               absl::StrFormat("%.3g in %d runs", least.mean, least.count),
               Covered(slacks), control, control.measured.mean < kRejected);
}

Estimate LeastCoverage(const Slacks& slacks, double factor) {
  return std::ranges::min(Coverages(slacks, factor), {}, &Estimate::mean);
}

Estimate MostCoverage(const Slacks& slacks, double factor) {
  return std::ranges::max(Coverages(slacks, factor), {}, &Estimate::mean);
}

void CheckWidth(Trial& trial, const std::string& name, const Slacks& slacks,
                double factor) {
  trial.Check(absl::StrFormat("%s, if %g times narrower", name, factor),
              MostCoverage(slacks, factor), {kClaimed, Relation::kAtMost},
              {"four times as wide", MostCoverage(slacks, factor / 4)});
}

}  // namespace stratopt
