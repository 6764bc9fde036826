#include "stratopt/solvers/explanation/called_values.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <set>
#include <utility>
#include <vector>

#include "stratopt/sampling/estimate.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// This many calls must agree on whether a point fails, if there are so many.
constexpr size_t kNeighbours = 3;
// Failures are put down to the value once they are this unlikely by chance.
constexpr double kChance = 0.02;
// The same where calls are known to fail by chance, so that every value is a
// new try.
constexpr double kChanceAmidFailures = 0.002;

// Whether some point has both failed and worked.
bool FailsByChance(const CallHistory& history) {
  const auto before = [&](size_t first, size_t second) {
    return std::ranges::lexicographical_compare(history.x(first),
                                                history.x(second));
  };
  std::set<size_t, decltype(before)> failed(before);
  for (size_t call = 0; call < history.size(); ++call) {
    if (Failed(history, call)) failed.insert(call);
  }
  for (size_t call = 0; call < history.size(); ++call) {
    if (!Failed(history, call) && failed.contains(call)) return true;
  }
  return false;
}

}  // namespace

bool Failed(const CallHistory& history, size_t call) {
  return std::ranges::all_of(history.outputs(call),
                             [](double value) { return std::isnan(value); });
}

CalledValues::CalledValues(const SearchSpace& space, const Result& result,
                           const Vector& center, const Vector& reach)
    : space_(space),
      result_(result),
      scales_(center.size()),
      worked_(center.size()) {
  const Mask& integer = space.region().integer;
  for (Index i = 0; i < center.size(); ++i) {
    const double usual = integer[i] ? 1 : space.length();
    scales_[i] = space.Rate(i, center) * (reach[i] > 0 ? reach[i] : usual);
    worked_[i] = {result.x[space.Place(i)]};
  }
  const CallHistory& history = result.history;
  RunningMoments failures;
  for (size_t call = 0; call < history.size(); ++call) {
    const bool failed = Failed(history, call);
    failures.Add(failed ? 1 : 0);
    for (Index i = 0; i < center.size() && !failed; ++i) {
      const double value = history.x(call)[space.Place(i)];
      std::set<double>& values = worked_[i];
      if (integer[i] || value < *values.begin() || value > *values.rbegin()) {
        values.insert(value);
      }
      if (!integer[i] && values.size() > 2) {
        values.erase(std::next(values.begin()));
      }
    }
  }
  if (!(failures.mean() > 0)) return;
  failure_share_ = failures.mean();
  fails_by_chance_ = FailsByChance(history);
  distances_.resize(history.size());
  for (size_t call = 0; call < history.size(); ++call) {
    for (Index i = 0; i < center.size(); ++i) {
      const double offset = Offset(i, history.x(call)[space.Place(i)]);
      distances_[call] += offset * offset;
    }
  }
}

double CalledValues::Offset(Index variable, double value) const {
  const double change = value - result_.x[space_.Place(variable)];
  if (space_.categorical()[variable]) return change == 0 ? 0 : 1;
  return change / scales_[variable];
}

// For a discrete variable they are those with the value, and for a continuous
// one those that are nearer to the moved point than to the result.
std::vector<std::pair<double, size_t>> CalledValues::Nearest(
    Index variable, double value) const {
  const double step = Offset(variable, value);
  std::vector<std::pair<double, size_t>> calls;
  for (size_t call = 0; call < distances_.size(); ++call) {
    const double own = result_.history.x(call)[space_.Place(variable)];
    const double offset = Offset(variable, own);
    if (space_.region().integer[variable] ? own == value
                                          : offset / step > 0.5) {
      calls.emplace_back(
          distances_[call] - offset * offset + std::pow(offset - step, 2),
          call);
    }
  }
  std::ranges::sort(calls);
  return calls;
}

CalledValues::Outcome CalledValues::ByFailures(Index variable,
                                               double value) const {
  std::vector<std::pair<double, size_t>> calls = Nearest(variable, value);
  if (calls.empty()) return Outcome::kWorks;
  const auto failed = [&](const std::pair<double, size_t>& call) {
    return Failed(result_.history, call.second);
  };
  // Calls at the very point need no others.
  const bool there = calls[0].first == 0;
  if (there) {
    std::erase_if(calls, [](const auto& call) { return call.first > 0; });
  }
  const auto in_a_row = static_cast<size_t>(
      std::ranges::find_if_not(calls, failed) - calls.begin());
  if (there && in_a_row < calls.size()) return Outcome::kWorks;
  const bool all = in_a_row == calls.size();
  const bool integer = space_.region().integer[variable];
  if (all || (!integer && in_a_row >= kNeighbours)) {
    // One or two calls elsewhere may have failed for another variable's sake.
    const bool sure = !fails_by_chance_ && (there || in_a_row >= kNeighbours);
    // Calls on one scenario may all fail by the same chance.
    std::set<int32_t> seeds;
    for (size_t k = 0; k < in_a_row; ++k) {
      seeds.insert(result_.history.seeds[calls[k].second]);
    }
    if (sure || std::pow(failure_share_, seeds.size()) <=
                    (fails_by_chance_ ? kChanceAmidFailures : kChance)) {
      return Outcome::kFails;
    }
  }
  calls.resize(std::min(calls.size(), kNeighbours));
  return all || (!fails_by_chance_ && std::ranges::any_of(calls, failed))
             ? Outcome::kUnknown
             : Outcome::kWorks;
}

CalledValues::Outcome CalledValues::At(Index variable, double value) const {
  const Outcome outcome = ByFailures(variable, value);
  const std::set<double>& worked = worked_[variable];
  return outcome == Outcome::kWorks &&
                 (value < *worked.begin() || value > *worked.rbegin())
             ? Outcome::kUnknown
             : outcome;
}

}  // namespace stratopt::internal
