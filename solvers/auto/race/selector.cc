#include "stratopt/solvers/auto/race/selector.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/estimation/fresh_calls.h"
#include "stratopt/solvers/estimation/intervals.h"
#include "stratopt/solvers/evaluation/failure_record.h"

namespace stratopt::internal {
namespace {

// As a normal's. Student's quantile allows for few calls.
constexpr double kRulingErrors = 2.3;

struct Entrant {
  double mean() const {
    return moments[0].count() > 0 ? moments[0].mean() : HUGE_VAL;
  }

  // A composite response rests on all the calls together, so each is read
  // again.
  void Add(const Sample& more, const Goal& goal) {
    if (goal.composite()) {
      sample.x = more.x;
      Append(more, sample);
      values.clear();
      std::ranges::fill(moments, RunningMoments());
    }
    const Eigen::ArrayXXd responses =
        goal.DefinedResponses(goal.composite() ? sample : more);
    for (const auto& call : responses.colwise()) {
      values.push_back(call[0]);
      for (Eigen::Index i = 0; i < call.size(); ++i) moments[i].Add(call[i]);
    }
  }

  // On the same scenarios as every other's, and NaN where a call failed.
  std::vector<double> values;
  // Of each response.
  std::vector<RunningMoments> moments;
  Sample sample;
};

// Whether the mean is above 0 by this many standard errors.
bool Positive(const RunningMoments& moments, double errors) {
  if (moments.count() < 2) return false;
  const double quantile =
      StudentQuantile(errors, static_cast<double>(moments.count() - 1));
  return moments.mean() > quantile * moments.estimate().standard_error();
}

bool Worse(const Entrant& entrant, const Entrant& other, double errors) {
  RunningMoments rises;
  for (size_t i = 0; i < entrant.values.size(); ++i) {
    const double rise = entrant.values[i] - other.values[i];
    if (!std::isnan(rise)) rises.Add(rise);
  }
  return Positive(rises, errors);
}

// Transient failures can make a few calls look infeasible, so it is set beside
// the one that works most.
bool Infeasible(const Entrant& entrant, int64_t most_worked, const Goal& goal) {
  if (3 * entrant.moments[0].count() < 2 * most_worked - 2) return true;
  const auto calls = static_cast<double>(entrant.values.size());
  if (goal.failures().avoidable() &&
      ExcessScore(calls - static_cast<double>(entrant.moments[0].count()),
                  calls, goal.failures().limit()) > 0) {
    return true;
  }
  for (Eigen::Index i = 1; i < goal.response_count(); ++i) {
    if (goal.constraint(i).relation != Relation::kEqual &&
        Positive(entrant.moments[i], kRulingErrors) &&
        (entrant.moments[i].variance() > 0 ||
         !goal.constraint(i).MetBy(goal.LeftSide(i, entrant.moments[i].mean()),
                                   1))) {
      return true;
    }
  }
  return false;
}

// In standard errors, by how much more than half of all the point's calls
// worked.
double Reliability(const Archive& archive, const Vector& x) {
  const Archive::Entry* entry = archive.Find(x);
  if (entry == nullptr) return 0;
  const double failures = entry->point.failures;
  return (entry->point.calls - failures) /
         std::sqrt(entry->point.calls + failures);
}

}  // namespace

Selection Select(Oracle& oracle, std::span<const Vector> points, int64_t calls,
                 double errors) {
  const Goal& goal = oracle.goal();
  std::vector<Entrant> entrants(
      points.size(), {{}, std::vector<RunningMoments>(goal.response_count())});
  // Best first.
  std::vector<size_t> left(points.size());
  std::iota(left.begin(), left.end(), 0);
  for (int64_t each = 0; left.size() > 1 && calls >= std::ssize(left);) {
    // Every halving that is still to come gets a like share.
    const int64_t share =
        calls / std::ssize(left) / std::bit_width(left.size() - 1);
    const int64_t count = std::clamp<int64_t>(
        std::max<int64_t>(oracle.sharing() ? 2 : 3, each / 2), 1,
        std::max<int64_t>(1, share));
    std::vector<Vector> called;
    called.reserve(left.size());
    for (const size_t i : left) called.push_back(points[i]);
    const std::vector<Sample> samples =
        oracle.Samples(called, oracle.NextScenarios(count), count);
    if (oracle.interrupted()) break;
    calls -= count * std::ssize(left);
    each += count;
    int64_t most_worked = 0;
    for (size_t k = 0; k < left.size(); ++k) {
      Entrant& entrant = entrants[left[k]];
      entrant.Add(samples[k], goal);
      most_worked = std::max(most_worked, entrant.moments[0].count());
    }
    const auto infeasible = [&](size_t i) {
      return Infeasible(entrants[i], most_worked, goal) ||
             Reliability(oracle.archive(), points[i]) < -kRulingErrors / 2;
    };
    if (!std::ranges::all_of(left, infeasible)) std::erase_if(left, infeasible);
    std::ranges::stable_sort(left, {},
                             [&](size_t i) { return entrants[i].mean(); });
    const Entrant& best = entrants[left[0]];
    // A few scenarios may all agree on a gain that a rare one more than undoes.
    const bool early =
        oracle.sharing() && static_cast<double>(each) < std::pow(errors, 4) / 2;
    std::erase_if(left, [&](size_t i) {
      return !(i == 0 && early) &&
             Worse(entrants[i], best, std::max(errors, kRulingErrors));
    });
    // One that is behind will hardly come to lead by much.
    if (errors >= 1 && left[0] == 0) left = {0};
    if (count >= share && left.size() > 2) {
      const auto kept = left.begin() + (std::ssize(left) + 1) / 2;
      left.erase(
          std::remove_if(kept, left.end(), [](size_t i) { return i != 0; }),
          left.end());
      if (left.size() > 2 && left.back() == 0) left.erase(left.end() - 2);
    }
  }
  Selection selection = {left[0], {}, std::vector<bool>(points.size())};
  for (const Entrant& entrant : entrants) {
    selection.means.push_back(entrant.mean());
  }
  for (const size_t i : left) selection.contenders[i] = true;
  if (selection.contenders[0] &&
      !Worse(entrants[0], entrants[left[0]], errors)) {
    selection.best = 0;
  }
  // Where calls fail, a low value on a few that worked is not enough.
  const double incumbents = Reliability(oracle.archive(), points[0]);
  if (oracle.had_transient_failure() &&
      Reliability(oracle.archive(), points[selection.best]) <
          kRulingErrors + std::min(0.0, incumbents)) {
    selection.best = 0;
  }
  return selection;
}

}  // namespace stratopt::internal
