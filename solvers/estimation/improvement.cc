#include "stratopt/solvers/estimation/improvement.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <vector>

#include "stratopt/solvers/estimation/expression_summary.h"

namespace stratopt {
namespace {

bool HasTies(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  return std::ranges::adjacent_find(values) != values.end();
}

// In the sense that is minimised.
Summary SummarizeValues(const Evaluator& evaluator, const Sample& sample,
                        double confidence) {
  Summary summary = SummarizeObjective(evaluator, sample, confidence);
  const auto [low, high] =
      std::minmax({evaluator.goal().Signed(summary.interval.low),
                   evaluator.goal().Signed(summary.interval.high)});
  summary.estimate = evaluator.goal().Signed(summary.estimate);
  summary.interval = {low, high};
  return summary;
}

// Independent noises of like shape cancel each other's skewness, as far as they
// are of like size.
double SkewAllowance(const FreshCalls& fresh) {
  if (fresh.paired) return 1;
  const double each = static_cast<double>(fresh.result.size()) /
                      static_cast<double>(fresh.start.size());
  const double start = fresh.start.moments.variance();
  const double result = fresh.result.moments.variance() / each;
  return std::fmin(1, std::abs(std::pow(start, 1.5) -
                               std::pow(result, 1.5) / std::sqrt(each)) /
                          std::pow(start + result, 1.5));
}

}  // namespace

Summary MeasureImprovement(const Evaluator& evaluator, const FreshCalls& fresh,
                           double confidence) {
  const Summary apart =
      Subtract(SummarizeValues(evaluator, fresh.start, confidence),
               SummarizeValues(evaluator, fresh.result, confidence));
  const auto& objective = evaluator.space().question().objective;
  if (objective && !objective->is_mean) return apart;
  Summary gain = Summarize(
      *fresh.start.scenarios, fresh.gains,
      {.confidence = confidence, .skew_allowance = SkewAllowance(fresh)});
  // Counts or indicators can all agree by chance, which must not pass for a
  // known difference.
  if (std::isnan(gain.estimate) ||
      (HasTies(fresh.start.values) &&
       gain.standard_error <= 1e-12 * std::abs(gain.estimate))) {
    return apart;
  }
  // Noise that cancels whole still leaves its rounding.
  const double spread =
      (objective ? VariationOf(evaluator, *objective, fresh.result.x)
                 : evaluator.noise().variation(0))
          .spread;
  const double rounding = DBL_EPSILON * (std::abs(fresh.start.moments.mean()) +
                                         std::abs(gain.estimate) + spread);
  const bool rare = gain.rare_tail && gain.standard_error > 1000 * rounding;
  // Nor must a few pairs that missed a tail. Unpaired calls may well show it.
  if (rare || apart.rare_tail) {
    gain.interval = {std::min(gain.interval.low, apart.interval.low),
                     std::max(gain.interval.high, apart.interval.high)};
  }
  gain.rare_tail = rare && apart.rare_tail;
  if (spread == 0) return gain;
  gain.standard_error = std::max(gain.standard_error, rounding);
  gain.interval = {gain.interval.low - 8 * rounding,
                   gain.interval.high + 8 * rounding};
  return gain;
}

bool ClearlyWorse(const Evaluator& evaluator, const FreshCalls& fresh,
                  const Summary& improvement) {
  if (evaluator.space().question().composite_objective()) {
    return improvement.interval.high < 0;
  }
  const Estimate start = fresh.start.estimate();
  const double caution = 20 / std::pow(start.degrees_of_freedom, 2);
  // An explosion at the result would excuse itself in the gain's error, so it
  // is also judged by one call's noise at the start.
  const double limit = start.mean + std::sqrt(fresh.start.moments.variance()) +
                       (2 + caution) * start.standard_error();
  return improvement.estimate < -(3 + caution) * improvement.standard_error ||
         (improvement.estimate < 0 && fresh.result.estimate().mean > limit);
}

}  // namespace stratopt
