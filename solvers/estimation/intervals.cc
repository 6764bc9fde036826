#include "stratopt/solvers/estimation/intervals.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/sampling/scores.h"

namespace stratopt {
namespace {

// The samples that mislead are those that miss the tail, so they show about
// half of the skewness.
constexpr double kHiddenSkewness = 2;
// Two or three values show next to nothing of the shape. Allowing more than
// this for each would make normal values' intervals over 1.5 times too wide.
constexpr double kAllowancePerCall = 0.42;
// A tail is too rare if it shows in fewer calls than this,
constexpr int64_t kFewEvents = 10;
// or makes the sample twice as skewed as an exponential,
constexpr double kLongTail = 4;
// or if the search met a difference of this many of its standard deviations.
constexpr double kUnmetJump = 20;
// A tail's scale is read from this many values, and may grow by this factor
// each time that the tail's share halves.
constexpr size_t kTailValues = 8;
constexpr double kMostTailGrowth = 1.4;
// The scales that a sum may lack, for each unit of the normal quantile's
// square. It was fitted so that lognormal and Pareto values are covered.
constexpr double kUnseenScales = 2.1;

// With the usual correction for few values.
double UnbiasedSkewness(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  return count < 3
             ? 0
             : Skewness(values) * count * count / ((count - 1) * (count - 2));
}

ConfidenceInterval SkewedInterval(const Estimate& estimate, double skewness,
                                  const IntervalRule& rule) {
  const auto count = static_cast<double>(estimate.count);
  const double z = NormalQuantile((1 + rule.confidence) / 2);
  const double t = ErrorsToReach(rule.confidence, estimate);
  // The skewness's standard error, and more for four or five values, which
  // would otherwise cover an exponential's mean under 94% of the time.
  const double unknown = std::sqrt(6 / count) + 30 / std::pow(count, 3);
  const double allowance =
      rule.skew_allowance * std::min(kAllowancePerCall * count, unknown);
  const double term = (2 * z * z + 1) / (6 * std::sqrt(count)) * t / z;
  const auto reach = [&](double side) {
    return estimate.standard_error() *
           (t + std::max(0.0, side * kHiddenSkewness * skewness + allowance) *
                    term);
  };
  return {estimate.mean - reach(-1), estimate.mean + reach(1)};
}

// Strata leave most of the error in the outermost one. Its few values often
// agree with each other, though all fall short of its mean.
void AllowForOuterStrata(const std::vector<double>& sorted,
                         const Estimate& estimate, double confidence,
                         ConfidenceInterval& interval) {
  const auto reach = [&](double end, double side) {
    return std::hypot(end - estimate.mean,
                      UnseenTail(sorted, side, confidence, estimate) /
                          static_cast<double>(sorted.size()));
  };
  interval = {estimate.mean - reach(interval.low, -1),
              estimate.mean + reach(interval.high, 1)};
}

// Allows for an event that no call met, as likely as that leaves it and as
// large as those that the run has met.
void AllowForUnmetEvent(double calls, const IntervalRule& rule,
                        Summary& summary) {
  const internal::Variation& seen = rule.seen;
  const double chance = 1 - std::pow((1 - rule.confidence) / 2, 1 / calls);
  const double mean = summary.estimate;
  const auto jump = [&](double room) {
    return chance * std::clamp(room, 0.0, seen.spread);
  };
  summary.interval = {
      std::min(summary.interval.low, mean - jump(mean - seen.low)),
      std::max(summary.interval.high, mean + jump(seen.high - mean))};
  // As if one more call had met it.
  if (summary.standard_error == 0) {
    summary.standard_error = seen.spread / (calls + 1);
  }
}

// How many of the sorted values are not the one that most of them have, or all
// if there is none such.
int64_t Exceptions(const std::vector<double>& sorted) {
  const int64_t usual = std::ranges::count(sorted, sorted[sorted.size() / 2]);
  return std::ssize(sorted) - (2 * usual > std::ssize(sorted) ? usual : 0);
}

}  // namespace

Summary Summarize(ScenarioSet& scenarios, std::span<const double> values,
                  const IntervalRule& rule) {
  std::vector<double> sorted(values.begin(), values.end());
  std::erase_if(sorted, [](double value) { return std::isnan(value); });
  if (sorted.empty()) return {};
  std::ranges::sort(sorted);
  const int64_t size = std::ssize(values);
  const auto calls = static_cast<double>(sorted.size());
  Estimate estimate = scenarios.Summarize(values);
  const double range = sorted.back() - sorted.front();
  if (range == 0) estimate.mean = sorted[0];
  if (scenarios.IsExact(size) && estimate.variance == 0) {
    return {estimate.mean, 0, {estimate.mean, estimate.mean}};
  }
  // Replicates of a stratified sample can agree though its values do not.
  if (estimate.variance == 0) estimate.variance = std::pow(range / calls, 2);
  const bool plain = scenarios.IsPlain(size);
  // A census has met every row, however skewed those are.
  const bool sampled = !scenarios.IsCensus(size) && range > 0;
  const double skewness = sampled ? UnbiasedSkewness(sorted) : 0;
  Summary summary = {estimate.mean, estimate.standard_error(),
                     SkewedInterval(estimate, skewness, rule)};
  if (std::isnan(estimate.variance) || (range == 0 && rule.seen.spread == 0)) {
    return summary;
  }
  if (sampled && !plain) {
    AllowForOuterStrata(sorted, estimate, rule.confidence, summary.interval);
  }

  const int64_t exceptions = Exceptions(sorted);
  const bool few_events = exceptions < std::min(kFewEvents, std::ssize(sorted));
  // Two calls that were both unlike these came from a point that is unlike
  // this.
  const bool elsewhere =
      std::abs(std::abs(rule.seen.middle - estimate.mean) -
               rule.seen.spread / 2) > range + rule.seen.spread / kUnmetJump;
  summary.unmet_event =
      plain && rule.seen.recent && calls >= 8 && !elsewhere &&
      rule.seen.spread > kUnmetJump * std::sqrt(calls * estimate.variance);
  if (few_events || summary.unmet_event) {
    AllowForUnmetEvent(calls, rule, summary);
  }
  const bool indicator =
      rule.seen.low == 0 && rule.seen.high == 1 &&
      std::ranges::count(sorted, 0) + std::ranges::count(sorted, 1) ==
          std::ssize(sorted);
  if (indicator) {
    summary.interval = {std::max(0.0, summary.interval.low),
                        std::min(1.0, summary.interval.high)};
  }
  summary.rare_tail = !indicator && (few_events || summary.unmet_event ||
                                     (plain && std::abs(skewness) > kLongTail &&
                                      calls < 25 * skewness * skewness));
  return summary;
}

Summary Subtract(const Summary& first, const Summary& second) {
  const double mean = first.estimate - second.estimate;
  return {mean,
          std::hypot(first.standard_error, second.standard_error),
          {mean - std::hypot(first.estimate - first.interval.low,
                             second.interval.high - second.estimate),
           mean + std::hypot(first.interval.high - first.estimate,
                             second.estimate - second.interval.low)},
          first.rare_tail || second.rare_tail};
}

// One cell of a grid may hold all the variance, which leaves one degree of
// freedom. The cells beside it bound that variance too.
double ErrorsToReach(double confidence, const Estimate& estimate) {
  const double least = std::min(3.0, static_cast<double>(estimate.count) / 4);
  return TwoSidedQuantile(confidence,
                          std::fmax(least, estimate.degrees_of_freedom));
}

double UnseenTail(std::span<const double> sorted, double side,
                  double confidence, const Estimate& estimate) {
  const size_t count = std::min(kTailValues, sorted.size() / 4);
  const auto mean_excess = [&](size_t outermost) {
    const auto at = [&](size_t rank) {
      return side > 0 ? sorted[sorted.size() - 1 - rank] : -sorted[rank];
    };
    double sum = 0;
    for (size_t rank = 0; rank < outermost; ++rank) {
      sum += at(rank) - at(outermost);
    }
    return sum / static_cast<double>(outermost);
  };
  if (count == 0 || mean_excess(count) == 0) return 0;
  const double growth =
      std::min(kMostTailGrowth, mean_excess(count) / mean_excess(2 * count));
  // The fewer values share the outermost stratum, the less they can lack.
  const double sharing = std::fmin(
      1, (estimate.degrees_of_freedom + 1) / static_cast<double>(kTailValues));
  return kUnseenScales * std::pow(NormalQuantile((1 + confidence) / 2), 2) *
         std::sqrt(sharing) * mean_excess(count) * growth * growth;
}

}  // namespace stratopt
