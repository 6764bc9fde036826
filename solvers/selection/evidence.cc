// What a Selector's calls show: which point is best, and which are ruled out.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <tuple>
#include <vector>

#include "stratopt/sampling/scores.h"
#include "stratopt/solvers/goal/statistics.h"
#include "stratopt/solvers/selection/selector.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// How many calls' worth the typical variance counts for.
constexpr double kPooledCalls = 2;
// In its own standard errors, the handicap of a mean that rests on few calls.
constexpr double kCaution = 0.7;
// Pairing is used where it leaves under this share of the variance.
constexpr double kUsefulPairing = 0.75;
// A point whose variance is this many times the typical one may be skewed by so
// many standard errors of a normal sample's skewness.
constexpr double kUnlike = 4;
constexpr double kUnknownSkewness = 6;

double Score(const Estimate& estimate, double certain) {
  if (std::isnan(estimate.mean + estimate.variance)) return 0;
  if (estimate.variance == 0) {
    return estimate.mean == 0 ? 0 : std::copysign(certain, estimate.mean);
  }
  return NormalScore(estimate.mean / estimate.standard_error(),
                     estimate.degrees_of_freedom);
}

double MedianAboveZero(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !(value > 0); });
  std::ranges::sort(values);
  return values.empty() ? 0 : Quantile(values, 0.5);
}

// The few calls in a tail make the objective's estimate skewed, whether or not
// they show it.
double LeastSkewness(const Goal& goal, double calls) {
  constexpr double kOfTail = 3;
  double least = 0;
  if (!goal.composite(0)) return least;
  for (const Statistic& statistic : goal.expression(0)->statistics) {
    if (statistic.kind == Statistic::Kind::kCvar) {
      const double in_tail = std::max(1.0, calls) * statistic.tail();
      least = std::max(
          least, kOfTail * (1 + 2 / in_tail) / std::sqrt(statistic.tail()));
    } else if (statistic.kind == Statistic::Kind::kStd) {
      least = std::max(least, kOfTail);
    }
  }
  return least;
}

// As a normal score, how surely the first fails more often than the second.
double FailsMore(double failures, double calls, double others,
                 double other_calls) {
  return other_calls > 0 ? ExcessScore(failures, calls,
                                       ShareAtMost(others, other_calls, 1.5))
                         : 0;
}

}  // namespace

void Selector::Read(Entry& entry) {
  entry.moments.assign(goal_.response_count(), {});
  if (entry.sample.size() == 0) return;
  entry.responses = goal_.DefinedResponses(entry.sample);
  for (Index i = 0; i < goal_.response_count(); ++i) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const double value : entry.responses.row(i)) {
      entry.moments[i].Add(value);
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
    ranges_[i] = std::max(ranges_[i], high - low);
  }
  const auto objective = entry.responses.row(0);
  entry.skewness = LikelySkewness({objective.begin(), objective.end()});
}

std::vector<double> Selector::PairedDifferences(const Entry& entry,
                                                const Entry& base) {
  std::vector<double> differences;
  const auto pair = [&](int64_t own, int64_t theirs, int64_t count) {
    for (int64_t i = 0; i < count; ++i) {
      differences.push_back(entry.responses(0, own + i) -
                            base.responses(0, theirs + i));
    }
  };
  pair(0, 0, std::min(entry.given, base.given));
  pair(entry.given, base.given,
       std::min(entry.sample.size() - entry.given,
                base.sample.size() - base.given));
  return differences;
}

RunningMoments Selector::Differences(const Entry& entry, const Entry& base) {
  RunningMoments differences;
  for (const double difference : PairedDifferences(entry, base)) {
    differences.Add(difference);
  }
  return differences;
}

void Selector::Pool() {
  const Entry& most_called = *std::ranges::max_element(
      entries_, {},
      [](const Entry& entry) { return entry.moments[0].count(); });
  if (most_called.sample.size() == 0) return;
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
  if (!noise_.common()) return;
  const Entry& best = entries_[best_];
  double left = 0;
  double weight = 0;
  for (size_t i = 0; i < entries_.size(); ++i) {
    const RunningMoments differences = Differences(entries_[i], best);
    values[i] = differences.variance();
    const double share = values[i] / (entries_[i].moments[0].variance() +
                                      best.moments[0].variance());
    if (i == best_ || !std::isfinite(share)) continue;
    left += share * static_cast<double>(differences.count());
    weight += static_cast<double>(differences.count());
  }
  // Two points have the same calls, so pairing them loses nothing.
  paired_ = left < kUsefulPairing * weight || entries_.size() == 2;
  pooled_difference_ = MedianAboveZero(values);
}

// A few calls may agree by chance, so the variance is never far below the
// typical one, nor below that of an event that they have just missed.
Estimate Selector::Floored(const RunningMoments& moments, double pooled,
                           double range) const {
  Estimate estimate = moments.estimate();
  if (noise_.declared_absent()) return {estimate.mean, 0, 1};
  const auto count = static_cast<double>(moments.count());
  const double own = moments.variance();
  const double shrunk =
      (own * (count - 1) + pooled * kPooledCalls) / (count - 1 + kPooledCalls);
  estimate.variance =
      std::max({own, shrunk, own == 0 ? 2 * range * range / count : 0}) / count;
  return estimate;
}

Estimate Selector::Mean(size_t point, Index response) const {
  return Floored(entries_[point].moments[response], pooled_[response],
                 ranges_[response]);
}

Estimate Selector::MeanDifference(const Entry& entry, const Entry& base) const {
  if (&entry == &base) return {0, 0, 1};
  const Estimate own = Floored(entry.moments[0], pooled_[0], ranges_[0]);
  const Estimate theirs = Floored(base.moments[0], pooled_[0], ranges_[0]);
  const RunningMoments differences =
      noise_.common() ? Differences(entry, base) : RunningMoments();

  if (paired_ && differences.count() > 1) {
    // Noise that cancels whole must be told from counts that agree by chance.
    const auto values = entry.responses.row(0);
    const bool ties =
        (values == values[0]).count() > 1 || (values == values.round()).all();
    Estimate difference =
        Floored(differences, pooled_difference_, ties ? ranges_[0] : 0);
    if (ranges_[0] > 0) {
      difference.variance +=
          std::pow(1e-14 * (std::abs(own.mean) + ranges_[0]), 2);
    }
    return difference;
  }
  Estimate difference = {own.mean - theirs.mean, own.variance + theirs.variance,
                         1};
  if (difference.variance > 0) {
    difference.degrees_of_freedom =
        std::pow(difference.variance, 2) /
        (std::pow(own.variance, 2) / own.degrees_of_freedom +
         std::pow(theirs.variance, 2) / theirs.degrees_of_freedom);
  }
  // Shared scenarios may push two points opposite ways.
  const double opposed = differences.variance() - entry.moments[0].variance() -
                         base.moments[0].variance();
  if (opposed > 0) {
    difference.variance +=
        opposed / std::max(Count(entry.sample), Count(base.sample));
  }
  return difference;
}

double Selector::SkewnessOfDifference(const Entry& entry, const Entry& base,
                                      double side) const {
  if (paired_) {
    const std::vector<double> differences = PairedDifferences(entry, base);
    // A tail that both have missed would set them further apart.
    const bool outward = side * Differences(entry, base).mean() > 0;
    return std::max(outward ? LeastSkewness(goal_, static_cast<double>(
                                                       differences.size()))
                            : 0,
                    side * LikelySkewness(differences)) /
           std::sqrt(std::max<size_t>(1, differences.size()));
  }
  // A tail that one has missed is not made up for by the other's.
  double variance = 0;
  double third_moment = 0;
  for (const Entry* each : {&entry, &base}) {
    const Estimate mean = Floored(each->moments[0], pooled_[0], ranges_[0]);
    const double skewness = (each == &entry ? side : -side) * each->skewness;
    // The others say nothing of the shape of one that varies far more.
    const double allowance =
        each->moments[0].variance() > kUnlike * pooled_[0]
            ? kUnknownSkewness * std::sqrt(6 / Count(each->sample))
            : 0;
    variance += mean.variance;
    third_moment += std::max({LeastSkewness(goal_, Count(each->sample)),
                              allowance, skewness}) *
                    std::pow(mean.variance, 1.5) /
                    std::sqrt(Count(each->sample));
  }
  return variance > 0 ? third_moment / std::pow(variance, 1.5) : 0;
}

void Selector::JudgeConstraints(Entry& entry) const {
  const auto worked = static_cast<double>(entry.moments[0].count());
  entry.infeasibility = worked > 0 ? -kCertain
                        : noise_.declared_absent() && entry.sample.size() > 0
                            ? kCertain
                            : std::sqrt(Count(entry.sample));
  entry.violation = worked > 0 ? 0 : HUGE_VAL;
  for (Index i = 1; i < goal_.response_count() && worked > 0; ++i) {
    const Constraint& constraint = goal_.constraint(i);
    const Estimate excess = Floored(entry.moments[i], pooled_[i], ranges_[i]);
    double score = Unskewed(Score(excess, kCertain), skewness_[i], worked);
    if (excess.variance == 0) {
      score = constraint.MetBy(goal_.LeftSide(i, excess.mean)) ? -kCertain
                                                               : kCertain;
    } else if (constraint.relation == Relation::kEqual) {
      // Noise can disprove an equality, but never prove one.
      score = std::abs(score) > threshold_ ? std::abs(score) : 0;
    }
    entry.infeasibility = std::max(entry.infeasibility, score);
    if (score > 0) {
      entry.violation +=
          std::abs(excess.mean) / std::max(1.0, std::abs(constraint.limit));
    }
  }
}

// A point that fails too often is infeasible only beside one that is shown to
// fail less. Otherwise it is among those that fail least.
void Selector::JudgeFailures() {
  const auto failed = [](const Entry& entry) {
    return static_cast<double>(entry.sample.size() -
                               entry.sample.moments.count());
  };
  // A warm start has left its failures out.
  const auto tried = [&](const Entry& entry) {
    return std::max({1.0, failed(entry),
                     static_cast<double>(entry.sample.size() - entry.stored)});
  };
  double failures = 0;
  double calls = 0;
  const Entry* safest = nullptr;
  double least = HUGE_VAL;
  for (Entry& entry : entries_) {
    entry.fragility = -HUGE_VAL;
    if (entry.sample.moments.count() == 0) continue;
    failures += failed(entry);
    calls += tried(entry);
    const double most = ShareAtMost(failed(entry), tried(entry), threshold_);
    if (most < least) {
      least = most;
      safest = &entry;
    }
  }
  if (failures == 0 || noise_.only_accidents()) return;
  const bool has_sound =
      ExcessScore(failed(*safest), tried(*safest), goal_.failure_share()) < -1;
  for (Entry& entry : entries_) {
    const double own = failed(entry);
    const double size = tried(entry);
    if (entry.sample.moments.count() == 0) continue;
    entry.fragility = ExcessScore(own, size, goal_.failure_share());
    const double worse =
        std::max(FailsMore(own, size, failed(*safest), tried(*safest)),
                 FailsMore(own, size, failures - own, calls - size));
    // Beside one that seems to fail seldom enough, it is a limit like any
    // other.
    const bool limited = own > 0 && has_sound;
    if (!limited && (entry.fragility <= 0 ||
                     (worse <= threshold_ && entry.sample.mostly_worked()))) {
      continue;
    }
    const double score =
        limited ? entry.fragility : std::min(worse, entry.fragility);
    if (std::min(worse, entry.fragility) > stopping_ && !defends_) {
      goal_.LimitFailures();
    }
    entry.infeasibility = std::max(entry.infeasibility, score);
    if (score <= 0) continue;
    entry.violation += own / size;
  }
}

// Among those that are surely feasible, if any is. A low mean of a few calls
// must first be borne out by more.
void Selector::ChooseBest() {
  const Entry* most_called = nullptr;
  for (const Entry& entry : entries_) {
    if (entry.infeasibility < -sure_ && entry.moments[0].count() > 0 &&
        (most_called == nullptr ||
         entry.sample.size() > most_called->sample.size())) {
      most_called = &entry;
    }
  }
  const auto rank = [&](const Entry& entry) {
    if (most_called == nullptr) {
      return std::tuple(entry.violation, entry.infeasibility,
                        entry.moments[0].mean());
    }
    const Estimate difference = MeanDifference(entry, *most_called);
    const double allowance =
        entries_.size() == 2 ? 0
        : paired_            ? difference.standard_error()
                             : Floored(entry.moments[0], pooled_[0], ranges_[0])
                        .standard_error();
    return std::tuple(
        0.0, 0.0,
        entry.infeasibility < -sure_
            ? std::fmin(difference.mean + kCaution * std::fmax(allowance, 0),
                        HUGE_VAL)
            : HUGE_VAL);
  };
  best_ = std::ranges::min_element(entries_, {}, rank) - entries_.begin();
}

// A point is ruled out only by one that is surely feasible.
void Selector::Weigh() {
  const Entry& best = entries_[best_];
  const Entry* safest = &best;
  for (const Entry& entry : entries_) {
    if (best.infeasibility < -threshold_ ||
        entry.infeasibility >= -threshold_) {
      continue;
    }
    if (safest == &best ||
        entry.moments[0].mean() < safest->moments[0].mean()) {
      safest = &entry;
    }
  }
  for (Entry& entry : entries_) {
    entry.evidence = entry.dismissal = entry.infeasibility;
    for (const Entry* base : {&best, safest}) {
      Estimate difference = MeanDifference(entry, *base);
      const double skewness = -SkewnessOfDifference(entry, *base, -1);
      // One that fails too often cannot rule out one that may not.
      const double most =
          defends_ ? HUGE_VAL
                   : std::min(-base->infeasibility,
                              base->fragility > 0 ? entry.fragility : HUGE_VAL);
      for (double* score : {&entry.evidence, &entry.dismissal}) {
        *score = std::max(
            *score,
            std::min(Unskewed(Score(difference, kCertain), skewness, 1), most));
        difference.mean += tolerance_;
      }
    }
  }
}

double Selector::Behind(size_t point) const {
  return Score(MeanDifference(entries_[point], entries_[best_]), kCertain);
}

Compliance Selector::Feasibility(size_t point) const {
  const Entry& entry = entries_[point];
  if (entry.infeasibility > threshold_ ||
      (entry.fragility > threshold_ && noise_.has_outcomes())) {
    return Compliance::kBroken;
  }
  const bool never_failed = entry.sample.moments.count() == entry.sample.size();
  return entry.infeasibility < -threshold_ &&
                 (never_failed || entry.fragility < -threshold_)
             ? Compliance::kMet
             : Compliance::kUnsure;
}

Change Selector::Difference(size_t point) const {
  const Estimate difference = MeanDifference(entries_[point], entries_[best_]);
  // Each end is where Unskewed would give the threshold.
  const auto reach = [&](double side) {
    const double score =
        threshold_ +
        SkewnessOfDifference(entries_[point], entries_[best_], side) / 6 *
            (2 * threshold_ * threshold_ + 1);
    return difference.standard_error() *
           StudentQuantile(score, difference.degrees_of_freedom);
  };
  return {difference.mean,
          difference.standard_error(),
          {difference.mean - reach(-1), difference.mean + reach(1)}};
}

}  // namespace stratopt::internal
