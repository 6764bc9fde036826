#include "stratopt/solvers/auto/race/minima.h"

#include <algorithm>
#include <cmath>

namespace stratopt::internal {
namespace {

constexpr int kMostSearches = 50;
constexpr size_t kMostListed = 5;
// As a share of the way down from the start.
constexpr double kSameValue = 1e-3;

}  // namespace

void Minima::Add(const Candidate& candidate, bool settled) {
  if (!candidate.point.worked()) return;
  const auto same = std::ranges::find_if(found_, [&](const Found& found) {
    return Near(found.candidate.point.x, candidate.point.x);
  });
  if (same == found_.end()) {
    found_.push_back({candidate, settled});
  } else if (goal_.Beats(candidate.point, same->candidate.point)) {
    *same = {candidate, settled || same->settled};
  }
  ++searches_;
}

int Minima::distinct() const {
  std::vector<double> values;
  values.reserve(found_.size());
  for (const Found& found : found_) {
    values.push_back(found.candidate.point.means[0]);
  }
  std::ranges::sort(values);
  const auto same = [&](double first, double second) {
    return second - first <= kSameValue * goal_.FromStart(values[0]);
  };
  return static_cast<int>(std::ranges::unique(values, same).begin() -
                          values.begin());
}

bool Minima::Exhausted() const {
  const int found = distinct();
  return searches_ >=
         std::min(kMostSearches, 2 * found * found + 3 * found + 2);
}

std::vector<Iterate> Minima::Others(const DesignPoint& answer,
                                    const DesignPoint& start) const {
  std::vector<Iterate> others;
  for (const auto& [candidate, settled] : found_) {
    const DesignPoint& point = candidate.point;
    if (settled && candidate.supported && goal_.Violation(point) == 0 &&
        goal_.Beats(point, start) && !Near(point.x, answer.x)) {
      others.push_back({point.x, {point.means[0]}});
    }
  }
  std::ranges::stable_sort(
      others, {}, [](const Iterate& other) { return other.estimate.mean; });
  if (others.size() > kMostListed) others.resize(kMostListed);
  return others;
}

}  // namespace stratopt::internal
