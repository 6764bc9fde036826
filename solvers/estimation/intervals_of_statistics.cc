#include "stratopt/solvers/estimation/intervals_of_statistics.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "stratopt/sampling/quantiles.h"

namespace stratopt {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using internal::Statistic;
using Kind = Statistic::Kind;

// A tail is too rare if fewer calls than this are expected in it.
constexpr double kFewInTail = 2.5;
// A CVaR's interval allows for a far tail that its calls have missed, whose
// scale is the part of the run's widest difference that they lack, over this.
constexpr double kUnmetScales = 2.5;

// With NaN for the calls that failed, as the scenarios' strata need.
std::vector<double> InPlace(const WorkedCalls& calls, const ArrayXd& values) {
  std::vector<double> all(calls.sample.size(), NAN);
  for (Index i = 0; i < values.size(); ++i) all[calls.places[i]] = values[i];
  return all;
}

// The rank, from 1 and perhaps fractional, of the highest of `count` values
// that is above a quantile with no more than this chance.
double LowRank(double count, double level, double risk) {
  double log_term = count * std::log1p(-level);
  double sum = 0;
  for (int64_t below = 0; static_cast<double>(below) <= count; ++below) {
    const auto rank = static_cast<double>(below);
    const double term = std::exp(log_term);
    if (sum + term > risk) return rank + (risk - sum) / term;
    sum += term;
    log_term += std::log(level / (1 - level) * (count - rank) / (rank + 1));
  }
  return count;
}

// Between order statistics, so it needs no assumption about the shape. For a
// stratified sample their ranks are Woodruff's.
Summary OfQuantile(const WorkedCalls& calls, const ArrayXd& values,
                   const Statistic& statistic, double quantile) {
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  const double count = calls.count();
  const double level = statistic.level;
  const double risk = (1 - calls.confidence) / 2;
  double low = LowRank(count, level, risk);
  double high = count + 1 - LowRank(count, 1 - level, risk);
  if (!calls.independent()) {
    const Estimate share = calls.Plain((values <= quantile).cast<double>());
    const double reach = 1 + count * ErrorsToReach(calls.confidence, share) *
                                 share.standard_error();
    low = std::fmax(low, std::floor(level * count + 0.5 - reach));
    high = std::fmin(high, std::ceil(level * count + 0.5 + reach));
  }
  // A value that repeats may be the quantile itself, which nothing between two
  // values can be.
  if (std::ranges::adjacent_find(sorted) != sorted.end()) {
    low = std::floor(low);
    high = std::ceil(high);
  }
  const auto at = [&](double rank) {
    const auto below = static_cast<size_t>(std::clamp(rank, 1.0, count));
    return std::lerp(sorted[below - 1],
                     sorted[std::min(below, sorted.size() - 1)],
                     std::clamp(rank - static_cast<double>(below), 0.0, 1.0));
  };
  const double ranks =
      std::max(1.0, std::min(high, count) - std::max(low, 1.0));
  return {quantile,
          (at(high) - at(low)) / ranks * (high - low) /
              (2 * NormalQuantile(1 - risk)),
          {low < 1 ? -HUGE_VAL : std::min(quantile, at(low)),
           high > count ? HUGE_VAL : std::max(quantile, at(high))}};
}

// A sample that misses the far tail has both a low CVaR and a low standard
// error. So the error is also judged from a wider tail, as if that were
// exponential, and the outer end reaches further. The factors were fitted so
// that normal, exponential and lognormal values are covered.
Summary OfCvar(const WorkedCalls& calls, const ArrayXd& values,
               const Statistic& statistic, const Linearization& cvar,
               double spread) {
  const double side = statistic.side();
  const double in_tail = statistic.tail() * calls.count();
  std::vector<double> outer(values.begin(), values.end());
  for (double& value : outer) value *= side;
  std::ranges::sort(outer);
  const Estimate own = calls.Plain(cvar.influence);
  // With fewer than four values in the tail, `allowance` allows for more than
  // this.
  const double unseen = calls.sample.scenarios->IsCensus(calls.sample.size())
                            ? 0
                            : 1.5 *
                                  UnseenTail(outer, 1, calls.confidence, own) /
                                  std::max(4.0, in_tail);
  std::ranges::reverse(outer);
  const auto wider = static_cast<size_t>(
      std::min(calls.count() - 1, std::max(2 * in_tail, in_tail + 6)));
  double scale = 0;
  for (size_t i = 0; i < wider; ++i) {
    scale += (outer[i] - outer[wider]) / static_cast<double>(wider);
  }
  const double exponential =
      calls.independent() ? scale * std::sqrt((2 - statistic.tail()) / in_tail)
                          : 0;
  // Replicates of a stratified sample can agree though all miss the far tail.
  const double error = std::max({own.standard_error(),
                                 0.5 * own.standard_error() + 0.4 * exponential,
                                 0.5 * scale / in_tail});
  const double allowance = 1 / std::sqrt(in_tail);
  const double reach = ErrorsToReach(calls.confidence, own) * error;
  const double inner = cvar.value - side * reach / (1 + allowance / 2);
  // The run may have met far wider differences than these calls did.
  const double unmet = (spread - (outer.front() - outer[outer.size() / 2])) /
                       (kUnmetScales * std::sqrt(in_tail));
  const double far =
      in_tail < 1
          ? side * HUGE_VAL
          : cvar.value +
                side * std::max({reach * (1 + allowance * (1.6 + allowance)),
                                 unseen, calls.independent() ? unmet : 0});
  return {cvar.value, error, {std::min(inner, far), std::max(inner, far)}};
}

// The L-skewness of the distinct values: 0 for a normal law, 1/3 for an
// exponential and 0.46 for a standard lognormal. Unlike the skewness, it hardly
// depends on whether a sample has met the far tail. A value that repeats counts
// once, since a heap at 0 makes no tail long.
double LSkewness(const ArrayXd& values) {
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  sorted.erase(std::ranges::unique(sorted).begin(), sorted.end());
  if (sorted.size() < 4) return 0;
  const auto last = static_cast<double>(sorted.size() - 1);
  double second = 0;
  double third = 0;
  for (size_t i = 1; i < sorted.size(); ++i) {
    const auto rank = static_cast<double>(i);
    const double increase = sorted[i] - sorted[0];
    second += (2 * rank / last - 1) * increase;
    third += (6 * rank / last * ((rank - 1) / (last - 1) - 1) + 1) * increase;
  }
  return third / second;
}

// As a share of a sample's variance, what a far tail that it has missed may
// add. Most samples of a lognormal law have missed it. The factors were fitted
// so that lognormal and Pareto values are covered.
double UnseenVariance(const WorkedCalls& calls, const ArrayXd& values) {
  if (calls.sample.scenarios->IsCensus(calls.sample.size())) return 0;
  const double size = calls.count() + 8;
  const double z = NormalQuantile((1 + calls.confidence) / 2);
  return z * z *
         (calls.independent() ? 88 / std::pow(size, 0.8)
                              : 115 / std::pow(size, 0.9)) *
         std::pow(std::abs(LSkewness(values)) + 1 / size, 1.5);
}

// From that of the variance, which is a mean.
Summary OfStd(const WorkedCalls& calls, const ArrayXd& values,
              const Linearization& deviation) {
  const double value = deviation.value;
  if (value == 0) return {0, 0, {0, 0}};
  const Summary variance =
      calls.OfMean(value * (value + 2 * deviation.influence));
  // Its sample is skewed the way that a log scale straightens.
  const double up =
      std::max((variance.interval.high - variance.estimate) / (value * value),
               UnseenVariance(calls, values));
  const double down =
      (variance.estimate - variance.interval.low) / (value * value);
  return {value,
          variance.standard_error / (2 * value),
          {value * std::exp(-down / 2), value * (1 + up / 2)},
          variance.rare_tail};
}

}  // namespace

Summary WorkedCalls::OfMean(const ArrayXd& values,
                            const internal::Variation& seen) const {
  return Summarize(*sample.scenarios, InPlace(*this, values),
                   {confidence, seen});
}

Estimate WorkedCalls::Plain(const ArrayXd& values) const {
  return sample.scenarios->Summarize(InPlace(*this, values));
}

std::vector<Linearization> WorkedCalls::Linearize(
    const internal::Expression& expression,
    const Eigen::ArrayXXd& terms) const {
  std::vector<Linearization> each = LinearizeEach(expression, terms);
  if (independent() || sample.scenarios->IsExact(sample.size())) return each;
  for (size_t i = 0; i < each.size(); ++i) {
    if (expression.statistics[i].kind != Kind::kStd) continue;
    // Squares about a mean fall short by its variance, which strata make far
    // less than the divisor n - 1 supposes.
    const double of_mean = Plain(terms.row(static_cast<Index>(i))).variance;
    each[i].value =
        std::sqrt(std::pow(each[i].value, 2) * (count() - 1) / count() +
                  std::fmax(of_mean, 0));
  }
  return each;
}

Summary SummarizeStatistic(const WorkedCalls& calls, const Statistic& statistic,
                           const ArrayXd& values, const Linearization& figure,
                           double spread) {
  Summary summary;
  if (statistic.kind == Kind::kQuantile) {
    summary = OfQuantile(calls, values, statistic, figure.value);
  } else if (statistic.kind == Kind::kCvar) {
    summary = OfCvar(calls, values, statistic, figure, spread);
  } else if (statistic.kind == Kind::kStd) {
    summary = OfStd(calls, values, figure);
  } else {
    summary = calls.OfMean(figure.value + figure.influence,
                           {.low = -HUGE_VAL, .high = HUGE_VAL});
  }
  summary.rare_tail =
      summary.rare_tail ||
      (statistic.is_tail() && statistic.tail() * calls.count() < kFewInTail);
  if (summary.standard_error > 0 || spread == 0) return summary;
  // As if one more call had differed by as much as the run has seen.
  summary.standard_error = spread / (calls.count() + 1);
  if (statistic.kind == Kind::kQuantile) return summary;
  const double chance =
      1 - std::pow((1 - calls.confidence) / 2, 1 / calls.count());
  const double reach =
      spread * (statistic.kind == Kind::kStd ? std::sqrt(chance)
                : statistic.kind == Kind::kCvar
                    ? std::min(1.0, chance / statistic.tail())
                    : chance);
  summary.interval = {std::min(summary.interval.low, figure.value - reach),
                      std::max(summary.interval.high, figure.value + reach)};
  summary.rare_tail = statistic.kind != Kind::kProbability;
  return summary;
}

}  // namespace stratopt
