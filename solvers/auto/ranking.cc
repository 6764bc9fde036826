#include "stratopt/solvers/auto/ranking.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <queue>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "stratopt/sampling/quantiles.h"
#include "stratopt/solvers/core/intervals.h"
#include "stratopt/solvers/core/statistics.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// Stands for the score of a claim that no noise puts in doubt.
constexpr double kCertain = 100;
// How many calls' worth the typical variance counts for.
constexpr double kPooledCalls = 2;
// A point is left alone only on the evidence that so many rivals would need,
// since it is looked at again and again.
constexpr double kLeastRivals = 25;
// The share of the calls that may go to ruling out those that are surely
// behind.
constexpr double kRulingShare = 0.3;
// In its own standard errors, the handicap of a mean that rests on few calls.
constexpr double kCaution = 0.7;
// Pairing is used where it leaves under this share of the variance.
constexpr double kUsefulPairing = 0.75;
// No noise is believed after this many calls, or a quarter of the budget.
constexpr int64_t kCallsForNoNoise = 60;
// How many points may fail before any has worked.
constexpr size_t kMostTries = 27;

double Score(const Estimate& estimate) {
  if (std::isnan(estimate.mean + estimate.variance)) return 0;
  if (estimate.variance == 0) {
    return estimate.mean == 0 ? 0 : std::copysign(kCertain, estimate.mean);
  }
  return NormalScore(estimate.mean / estimate.standard_error(),
                     estimate.degrees_of_freedom);
}

// Values with a long tail on one side seem surely on the other too often. This
// takes off the first term of the Edgeworth expansion.
double Unskewed(double score, double skewness, double calls) {
  const double term =
      -std::copysign(1.0, score) * skewness / 6 / std::sqrt(calls);
  if (!(term > 0) || std::abs(score) <= term) return score;
  return std::copysign(
      (std::sqrt(1 + 8 * term * (std::abs(score) - term)) - 1) / 4 / term,
      score);
}

double MedianAboveZero(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !(value > 0); });
  std::ranges::sort(values);
  return values.empty() ? 0 : Quantile(values, 0.5);
}

double Count(const Sample& sample) {
  return static_cast<double>(sample.size());
}

}  // namespace

Ranking::Ranking(Evaluator& evaluator, const Goal& goal,
                 std::span<const Vector> points, double confidence,
                 int64_t batch)
    : evaluator_(evaluator),
      goal_(goal),
      batch_(batch),
      sure_(NormalQuantile(confidence)),
      pooled_(Eigen::ArrayXd::Zero(goal.response_count())),
      ranges_(pooled_),
      skewness_(pooled_) {
  const double rivals = std::max(1.0, static_cast<double>(points.size()) - 1);
  threshold_ = -NormalQuantile((1 - confidence) / 2 / rivals);
  stopping_ =
      -NormalQuantile((1 - confidence) / 2 / std::max(rivals, kLeastRivals));
  // Strata would break the independence that the scores rest on.
  const Scenarios shared = evaluator.NewScenarios(Sampler::kIid);
  for (const Vector& x : points) {
    entries_.push_back(
        {{x, evaluator.common_noise() ? shared
                                      : evaluator.NewScenarios(Sampler::kIid)},
         {},
         std::vector<RunningMoments>(goal.response_count())});
  }
}

bool Ranking::Round(int64_t calls) {
  const int64_t count = std::ssize(entries_);
  const bool declared = evaluator_.declared_noise_free();
  const bool quiet = (ranges_ == 0).all() && evaluator_.failed_calls() == 0;
  exact_ =
      spent_ > 0 &&
      (declared || (quiet && entries_[0].sample.size() > 1 &&
                    spent_ >= std::max(std::min(kCallsForNoNoise,
                                                spent_ + calls - count + 1),
                                       (spent_ + calls) / 4)));
  if (exact_ || calls <= 0) return false;
  std::vector<int64_t> sizes(count, entries_[0].sample.size() + 1);
  if (spent_ == 0) {
    const int64_t most = std::max<int64_t>(
        10, std::llround(3 / evaluator_.space().question().RarestTail()));
    const int64_t first =
        std::clamp<int64_t>(calls / count / (goal_.composite() ? 3 : 6),
                            std::min<int64_t>(calls / count, 2), most);
    if (!AnyWorks()) return false;
    sizes.assign(count, declared ? 1 : first);
  } else if (!quiet) {
    sizes = Allocate(calls);
  } else if (calls < count) {
    return false;
  }
  if (!Grow(sizes)) return false;
  Pool();
  for (Entry& entry : entries_) JudgeConstraints(entry);
  ChooseBest();
  Weigh();
  return true;
}

// A simulator that cannot run must not be given the whole first round.
bool Ranking::AnyWorks() {
  const auto worked = [&] {
    return evaluator_.failed_calls() < evaluator_.calls();
  };
  std::vector<int64_t> sizes(entries_.size());
  for (size_t tries = 1; !worked() && tries <= kMostTries; tries *= 3) {
    for (size_t k = 0; k < tries; ++k) sizes[k * sizes.size() / tries] = 1;
    Grow(sizes);
  }
  return worked();
}

bool Ranking::Grow(const std::vector<int64_t>& sizes) {
  std::vector<Growth> batch;
  std::vector<Entry*> grown;
  int64_t cost = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (sizes[i] <= entries_[i].sample.size()) continue;
    cost += sizes[i] - entries_[i].sample.size();
    batch.push_back({&entries_[i].sample, sizes[i]});
    grown.push_back(&entries_[i]);
  }
  if (cost == 0 || !evaluator_.Grow(batch)) return false;
  spent_ += cost;
  for (Entry* entry : grown) {
    entry->responses = goal_.Responses(entry->sample);
    for (Index i = 0; i < goal_.response_count(); ++i) {
      entry->moments[i] = {};
      double low = HUGE_VAL;
      double high = -HUGE_VAL;
      for (const double value : entry->responses.row(i)) {
        entry->moments[i].Add(value);
        low = std::fmin(low, value);
        high = std::fmax(high, value);
      }
      ranges_[i] = std::max(ranges_[i], high - low);
    }
  }
  return true;
}

// Part goes to those that few calls would rule out, and the rest to the
// leaders.
std::vector<int64_t> Ranking::Allocate(int64_t calls) const {
  int64_t left = std::min(calls, std::max({batch_, spent_ / 12, int64_t{4}}));
  std::vector<int64_t> sizes(entries_.size());
  const auto add = [&](size_t i, int64_t more) {
    more = std::clamp<int64_t>(more, 0, left);
    sizes[i] += more;
    left -= more;
  };
  std::vector<std::pair<double, size_t>> needs;
  for (size_t i = 0; i < sizes.size(); ++i) {
    const Entry& entry = entries_[i];
    sizes[i] = entry.sample.size();
    if (i != best_ && entry.evidence <= stopping_) {
      needs.emplace_back(
          Count(entry.sample) *
              (std::pow(stopping_ / std::max(entry.evidence, 0.01), 2) - 1),
          i);
    }
  }
  std::ranges::sort(needs);
  const Entry& best = entries_[best_];
  // A rare event may yet redeem any point, if calls can be spared.
  const int64_t share = left;
  const auto least = static_cast<int64_t>(std::sqrt(Count(best.sample)) / 2.5);
  for (size_t i = 0; i < sizes.size() && 4 * left > 3 * share; ++i) {
    add(i, least - sizes[i]);
  }
  double allowance = kRulingShare * static_cast<double>(calls);
  for (const auto& [need, i] : needs) {
    allowance -= need;
    if (allowance < 0 || 2 * left < share ||
        need > kRulingShare / 6 * static_cast<double>(calls)) {
      break;
    }
    add(i, std::max<int64_t>(
               1, std::min<int64_t>(std::llround(need), sizes[i] / 3)));
  }

  Balance(left, sizes);
  return sizes;
}

// Shares calls between the best and whichever others are least surely behind
// it, as in top-two sampling.
void Ranking::Balance(int64_t calls, std::vector<int64_t>& sizes) const {
  const Entry& best = entries_[best_];
  const auto variance = [&](const Entry& entry) {
    return std::fmax(
        Floored(entry.moments[0], pooled_[0], ranges_[0]).variance *
            Count(entry.sample),
        1e-300);
  };
  // The index grows with the calls that are planned, as the evidence will.
  const auto index = [&](size_t i) {
    const double evidence = std::max(0.0, entries_[i].evidence);
    const auto size = static_cast<double>(sizes[i]);
    return std::pair(
        evidence * evidence * size / Count(entries_[i].sample) / 2 +
            std::log(size) / 2 + (evidence > stopping_ ? kCertain : 0),
        i);
  };
  std::priority_queue<std::pair<double, size_t>,
                      std::vector<std::pair<double, size_t>>, std::greater<>>
      rivals;
  double balance = 0;
  int64_t largest = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (i == best_) continue;
    rivals.push(index(i));
    largest = std::max(largest, sizes[i]);
    if (entries_[i].evidence <= stopping_) {
      balance += std::pow(sizes[i], 2) / variance(entries_[i]);
    }
  }
  for (int64_t call = 0; call < calls; ++call) {
    // Unpaired, this is the balance of optimal computing budget allocation.
    const double wanted = paired_ || sizes.size() == 2
                              ? static_cast<double>(largest)
                              : std::clamp(std::sqrt(variance(best) * balance),
                                           static_cast<double>(largest) / 2,
                                           1.5 * static_cast<double>(largest));
    if (rivals.empty() || static_cast<double>(sizes[best_]) < wanted) {
      ++sizes[best_];
      continue;
    }
    const size_t i = rivals.top().second;
    rivals.pop();
    balance += static_cast<double>(2 * sizes[i] + 1) / variance(entries_[i]);
    ++sizes[i];
    largest = std::max(largest, sizes[i]);
    rivals.push(index(i));
  }
}

RunningMoments Ranking::Rises(const Entry& entry, const Entry& base) {
  RunningMoments rises;
  for (int64_t call = 0;
       call < std::min(entry.sample.size(), base.sample.size()); ++call) {
    rises.Add(entry.responses(0, call) - base.responses(0, call));
  }
  return rises;
}

void Ranking::Pool() {
  const Entry& most_called = *std::ranges::max_element(
      entries_, {},
      [](const Entry& entry) { return entry.moments[0].count(); });
  std::vector<double> values(entries_.size());
  for (Index i = 0; i < goal_.response_count(); ++i) {
    std::ranges::transform(entries_, values.begin(), [&](const Entry& entry) {
      return entry.moments[i].variance();
    });
    pooled_[i] = MedianAboveZero(values);
    std::vector<double> seen;
    std::ranges::copy_if(most_called.responses.row(i), std::back_inserter(seen),
                         [](double value) { return !std::isnan(value); });
    skewness_[i] = Skewness(seen);
  }
  if (!evaluator_.common_noise()) return;
  const Entry& best = entries_[best_];
  double left = 0;
  double weight = 0;
  for (size_t i = 0; i < entries_.size(); ++i) {
    const RunningMoments rises = Rises(entries_[i], best);
    values[i] = rises.variance();
    const double share = values[i] / (entries_[i].moments[0].variance() +
                                      best.moments[0].variance());
    if (i == best_ || !std::isfinite(share)) continue;
    left += share * static_cast<double>(rises.count());
    weight += static_cast<double>(rises.count());
  }
  // Two points have the same calls, so pairing them loses nothing.
  paired_ = left < kUsefulPairing * weight || entries_.size() == 2;
  pooled_rise_ = MedianAboveZero(values);
}

// A few calls may agree by chance, so the variance is never far below the
// typical one, nor below that of an event that they have just missed.
Estimate Ranking::Floored(const RunningMoments& moments, double pooled,
                          double range) const {
  Estimate estimate = moments.estimate();
  if (evaluator_.declared_noise_free()) return {estimate.mean, 0, 1};
  const auto count = static_cast<double>(moments.count());
  const double own = moments.variance();
  const double shrunk =
      (own * (count - 1) + pooled * kPooledCalls) / (count - 1 + kPooledCalls);
  estimate.variance =
      std::max({own, shrunk, own == 0 ? 2 * range * range / count : 0}) / count;
  return estimate;
}

Estimate Ranking::Mean(size_t point, Index response) const {
  return Floored(entries_[point].moments[response], pooled_[response],
                 ranges_[response]);
}

Estimate Ranking::Rise(const Entry& entry, const Entry& base) const {
  if (&entry == &base) return {0, 0, 1};
  const Estimate own = Floored(entry.moments[0], pooled_[0], ranges_[0]);
  const Estimate theirs = Floored(base.moments[0], pooled_[0], ranges_[0]);
  const RunningMoments rises =
      evaluator_.common_noise() ? Rises(entry, base) : RunningMoments();

  if (paired_ && rises.count() > 1) {
    // Noise that cancels whole must be told from counts that agree by chance.
    const auto values = entry.responses.row(0);
    const bool ties =
        (values == values[0]).count() > 1 || (values == values.round()).all();
    Estimate rise = Floored(rises, pooled_rise_, ties ? ranges_[0] : 0);
    if (ranges_[0] > 0) {
      rise.variance += std::pow(1e-14 * (std::abs(own.mean) + ranges_[0]), 2);
    }
    return rise;
  }
  Estimate rise = {own.mean - theirs.mean, own.variance + theirs.variance, 1};
  if (rise.variance > 0) {
    rise.degrees_of_freedom =
        std::pow(rise.variance, 2) /
        (std::pow(own.variance, 2) / own.degrees_of_freedom +
         std::pow(theirs.variance, 2) / theirs.degrees_of_freedom);
  }
  // Shared scenarios may push two points opposite ways.
  const double opposed = rises.variance() - entry.moments[0].variance() -
                         base.moments[0].variance();
  if (opposed > 0) {
    rise.variance +=
        opposed / std::max(Count(entry.sample), Count(base.sample));
  }
  return rise;
}

void Ranking::JudgeConstraints(Entry& entry) const {
  const auto worked = static_cast<double>(entry.moments[0].count());
  const double failed = Count(entry.sample) - worked;
  entry.breach = failed == 0
                     ? -kCertain
                     : (failed - worked) / std::sqrt(Count(entry.sample));
  if (worked == 0 && evaluator_.declared_noise_free()) entry.breach = kCertain;
  entry.violation = worked > 0 ? 0 : HUGE_VAL;
  for (Index i = 1; i < goal_.response_count() && worked > 0; ++i) {
    const Constraint& constraint = goal_.constraint(i);
    const Estimate excess = Floored(entry.moments[i], pooled_[i], ranges_[i]);
    double score = Unskewed(Score(excess), skewness_[i], worked);
    if (excess.variance == 0) {
      score = constraint.MetBy(goal_.LeftSide(i, excess.mean)) ? -kCertain
                                                               : kCertain;
    } else if (constraint.relation == Relation::kEqual) {
      // Noise can disprove an equality, but never prove one.
      score = std::abs(score) > threshold_ ? std::abs(score) : 0;
    }
    entry.breach = std::max(entry.breach, score);
    if (score > 0) {
      entry.violation +=
          std::abs(excess.mean) / std::max(1.0, std::abs(constraint.limit));
    }
  }
}

// Among those that are surely feasible, if any is. A low mean of a few calls
// must first be borne out by more.
void Ranking::ChooseBest() {
  const Entry* most_called = nullptr;
  for (const Entry& entry : entries_) {
    if (entry.breach < -sure_ &&
        (most_called == nullptr ||
         entry.sample.size() > most_called->sample.size())) {
      most_called = &entry;
    }
  }
  const auto rank = [&](const Entry& entry) {
    if (most_called == nullptr) {
      return std::tuple(entry.violation, entry.breach, entry.moments[0].mean());
    }
    const Estimate rise = Rise(entry, *most_called);
    const double doubt = entries_.size() == 2 ? 0
                         : paired_
                             ? rise.standard_error()
                             : Floored(entry.moments[0], pooled_[0], ranges_[0])
                                   .standard_error();
    return std::tuple(
        0.0, 0.0,
        entry.breach < -sure_
            ? std::fmin(rise.mean + kCaution * std::fmax(doubt, 0), HUGE_VAL)
            : HUGE_VAL);
  };
  best_ = std::ranges::min_element(entries_, {}, rank) - entries_.begin();
}

// A point is ruled out only by one that is feasible beyond doubt.
void Ranking::Weigh() {
  const Entry& best = entries_[best_];
  const Entry* safest = &best;
  for (const Entry& entry : entries_) {
    if (best.breach < -threshold_ || entry.breach >= -threshold_) continue;
    if (safest == &best ||
        entry.moments[0].mean() < safest->moments[0].mean()) {
      safest = &entry;
    }
  }
  for (Entry& entry : entries_) {
    entry.evidence = entry.breach;
    for (const Entry* base : {&best, safest}) {
      entry.evidence = std::max(
          entry.evidence, std::min(Score(Rise(entry, *base)), -base->breach));
    }
  }
}

Compliance Ranking::Feasibility(size_t point) const {
  const double breach = entries_[point].breach;
  if (breach > threshold_) return Compliance::kBroken;
  return breach < -threshold_ ? Compliance::kMet : Compliance::kUnsure;
}

Change Ranking::Difference(size_t point) const {
  const Estimate rise = Rise(entries_[point], entries_[best_]);
  const double reach = rise.standard_error() *
                       StudentQuantile(threshold_, rise.degrees_of_freedom);
  return {
      rise.mean, rise.standard_error(), {rise.mean - reach, rise.mean + reach}};
}

}  // namespace stratopt::internal
