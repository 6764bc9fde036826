#include "stratopt/solvers/core/expression_summary.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/solvers/core/statistics.h"

namespace stratopt {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using internal::Expression;
using internal::Statistic;
using Kind = Statistic::Kind;

// A tail is too rare if fewer calls than this are expected in it.
constexpr double kFewInTail = 2.5;
// A CVaR's interval allows for a far tail that its calls have missed, whose
// scale is the part of the run's widest difference that they lack, over this.
constexpr double kUnmetScales = 2.5;

double LargestSpread(const Evaluator& evaluator, const Statistic& statistic) {
  double spread = 0;
  for (const size_t output : statistic.Outputs()) {
    spread = std::max(spread, evaluator.variation(output).spread);
  }
  return statistic.kind == Kind::kProbability && spread > 0 ? 1 : spread;
}

// The fresh calls that worked.
struct Calls {
  double count() const { return static_cast<double>(places.size()); }
  // With NaN for those that failed, as the scenarios' strata need.
  std::vector<double> InPlace(const ArrayXd& values) const {
    std::vector<double> all(sample.size(), NAN);
    for (Index i = 0; i < values.size(); ++i) all[places[i]] = values[i];
    return all;
  }
  Summary OfMean(const ArrayXd& values, const Variation& seen = {}) const {
    return Summarize(*sample.scenarios, InPlace(values), {confidence, seen});
  }
  Estimate Plain(const ArrayXd& values) const {
    return sample.scenarios->Summarize(InPlace(values));
  }
  bool independent() const { return sample.scenarios->IsPlain(sample.size()); }
  // The standard errors that an interval reaches.
  double Errors(const Estimate& estimate) const {
    return StudentQuantile(NormalQuantile((1 + confidence) / 2),
                           estimate.degrees_of_freedom);
  }

  const Sample& sample;
  std::vector<Index> places;
  double confidence;
};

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
Summary OfQuantile(const Calls& calls, const ArrayXd& values,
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
    const double reach =
        1 + count * calls.Errors(share) * share.standard_error();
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
Summary OfCvar(const Calls& calls, const ArrayXd& values,
               const Statistic& statistic, const Linearization& cvar,
               double spread) {
  const double side = statistic.side();
  const double in_tail = statistic.tail() * calls.count();
  std::vector<double> outer(values.begin(), values.end());
  for (double& value : outer) value *= side;
  std::ranges::sort(outer, std::greater());
  const auto wider = static_cast<size_t>(
      std::min(calls.count() - 1, std::max(2 * in_tail, in_tail + 6)));
  double scale = 0;
  for (size_t i = 0; i < wider; ++i) {
    scale += (outer[i] - outer[wider]) / static_cast<double>(wider);
  }
  const Estimate own = calls.Plain(cvar.influence);
  const double exponential =
      calls.independent() ? scale * std::sqrt((2 - statistic.tail()) / in_tail)
                          : 0;
  // Replicates of a stratified sample can agree though all miss the far tail.
  const double error = std::max({own.standard_error(),
                                 0.5 * own.standard_error() + 0.4 * exponential,
                                 0.5 * scale / in_tail});
  const double doubt = 1 / std::sqrt(in_tail);
  const double reach = calls.Errors(own) * error;
  const double inner = cvar.value - side * reach / (1 + doubt / 2);
  // The run may have met far wider differences than these calls did.
  const double unmet = (spread - (outer.front() - outer[outer.size() / 2])) /
                       (kUnmetScales * std::sqrt(in_tail));
  const double far =
      in_tail < 1
          ? side * HUGE_VAL
          : cvar.value + side * std::max(reach * (1 + doubt * (1.6 + doubt)),
                                         calls.independent() ? unmet : 0);
  return {cvar.value, error, {std::min(inner, far), std::max(inner, far)}};
}

// From that of the variance, which is a mean.
Summary OfStd(const Calls& calls, const Linearization& deviation) {
  const double value = deviation.value;
  if (value == 0) return {0, 0, {0, 0}};
  const Summary variance =
      calls.OfMean(value * (value + 2 * deviation.influence));
  // Its sample is skewed the way that a log scale straightens.
  const double up =
      (variance.interval.high - variance.estimate) / (value * value);
  const double down =
      (variance.estimate - variance.interval.low) / (value * value);
  return {value,
          variance.standard_error / (2 * value),
          {value * std::exp(-down / 2),
           value * std::max(std::sqrt(1 + up), 1 + up / 2)},
          variance.rare_tail};
}

Summary OfStatistic(const Calls& calls, const Statistic& statistic,
                    const ArrayXd& values, const Linearization& figure,
                    double spread) {
  Summary summary;
  if (statistic.kind == Kind::kQuantile) {
    summary = OfQuantile(calls, values, statistic, figure.value);
  } else if (statistic.kind == Kind::kCvar) {
    summary = OfCvar(calls, values, statistic, figure, spread);
  } else if (statistic.kind == Kind::kStd) {
    summary = OfStd(calls, figure);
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

// What some of an expression's statistics add to its error.
struct Share {
  ArrayXd influence;
  double error;
  double down;
  double up;
};

Summary Combine(double value, const std::vector<Share>& shares) {
  const auto total = [&](double Share::* reach) {
    double sum = 0;
    for (const Share& first : shares) {
      if (std::isinf(first.*reach)) return HUGE_VAL;
      for (const Share& second : shares) {
        const double norms =
            first.influence.matrix().norm() * second.influence.matrix().norm();
        // Errors may cancel, but a few calls cannot be trusted to show that.
        const double correlation =
            norms > 0
                ? std::max(0.0,
                           (first.influence * second.influence).sum() / norms)
                : 1;
        if (correlation > 0 && first.*reach > 0) {
          sum += correlation * first.*reach * second.*reach;
        }
      }
    }
    return std::sqrt(sum);
  };
  return {value,
          total(&Share::error),
          {value - total(&Share::down), value + total(&Share::up)}};
}

}  // namespace

Variation VariationOf(const Evaluator& evaluator, const Expression& expression,
                      const Vector& x) {
  const std::vector<double> weights =
      expression.formula
          .Differentiate(evaluator.space().ToProblem(x),
                         std::vector<double>(expression.statistics.size()))
          .by_value;
  Variation seen = {.low = -HUGE_VAL, .high = HUGE_VAL};
  for (size_t i = 0; i < weights.size(); ++i) {
    seen.spread += std::abs(weights[i]) *
                   LargestSpread(evaluator, expression.statistics[i]);
  }
  if (const Statistic* alone = expression.Alone();
      alone != nullptr && alone->kind == Kind::kProbability) {
    seen.low = 0;
    seen.high = 1;
  }
  return seen;
}

Summary SummarizeComposite(const Evaluator& evaluator, const Sample& fresh,
                           const Expression& expression, double confidence) {
  const Calls calls = {fresh, Worked(fresh), confidence};
  if (calls.places.empty()) return {};
  const std::vector<double> x = evaluator.space().ToProblem(fresh.x);
  const Eigen::ArrayXXd terms =
      Terms(evaluator, fresh, expression)(Eigen::all, calls.places);
  const std::vector<Linearization> each = LinearizeEach(expression, terms);
  std::vector<double> values(each.size());
  std::ranges::transform(each, values.begin(), &Linearization::value);
  const bool misfit = expression.statistics[0].kind == Kind::kMisfit;
  if (misfit) values[0] = std::max(0.0, values[0]);
  const internal::Formula::Gradient gradient =
      expression.formula.Differentiate(x, values);
  const double value = gradient.value;
  if (std::isnan(value)) return {};
  if (fresh.scenarios->IsExact(fresh.size()) ||
      (calls.count() > 1 && !evaluator.Varies(expression))) {
    return {value, 0, {value, value}};
  }
  if (calls.count() < 2) return {value};

  std::vector<Share> shares;
  // The means go together, since their errors do cancel, as in a ratio.
  Share means = {ArrayXd::Zero(terms.cols())};
  bool rare = false;
  bool pole = false;
  for (size_t i = 0; i < each.size(); ++i) {
    const Statistic& statistic = expression.statistics[i];
    const double weight = gradient.by_value[i];
    const Summary own =
        OfStatistic(calls, statistic, terms.row(static_cast<Index>(i)), each[i],
                    LargestSpread(evaluator, statistic));
    rare = rare || own.rare_tail;
    Share share = {weight * each[i].influence,
                   std::abs(weight) * own.standard_error};
    for (const double end : {own.interval.low, own.interval.high}) {
      std::vector<double> moved = values;
      moved[i] = std::clamp(
          end, misfit || statistic.kind == Kind::kStd ? 0 : -1e100, 1e100);
      pole = pole || expression.formula.HasPoleBetween(x, values, moved);
      double change = expression.formula(x, moved) - value;
      if (std::isnan(change) || std::abs(change) > 1e50) {
        change = weight * (end - values[i]) * HUGE_VAL;
      }
      share.down = std::fmax(share.down, -change);
      share.up = std::fmax(share.up, change);
    }
    if (statistic.is_mean() && !each[i].influence.isZero(0)) {
      means.influence += share.influence;
    } else {
      shares.push_back(std::move(share));
    }
  }
  if (!means.influence.isZero(0)) {
    const Summary linear = calls.OfMean(means.influence);
    shares.push_back({means.influence, linear.standard_error,
                      -linear.interval.low, linear.interval.high});
    rare = rare || linear.rare_tail;
  }
  Summary summary = Combine(value, shares);
  summary.rare_tail = rare;
  if (pole) summary.interval = {-HUGE_VAL, HUGE_VAL};
  return summary;
}

std::string Caveat(const Evaluator& evaluator, const Sample& fresh,
                   const Expression& expression, const Summary& summary) {
  const std::vector<Index> worked = Worked(fresh);
  if (expression.is_mean || worked.empty()) return "";
  if (std::isnan(summary.estimate)) {
    std::vector<double> values;
    for (const Linearization& statistic : LinearizeEach(
             expression,
             Terms(evaluator, fresh, expression)(Eigen::all, worked))) {
      values.push_back(statistic.value);
    }
    return absl::StrCat(
        Quote(expression.text), " is undefined at this point: it ",
        expression.formula.Fault(evaluator.space().ToProblem(fresh.x), values));
  }
  if (summary.rare_tail ||
      !std::isinf(summary.interval.high - summary.interval.low)) {
    return "";
  }
  return absl::StrCat(
      Quote(expression.text), ": ", worked.size(),
      " fresh calls leave its interval without an end, since they are too few "
      "for a tail or cannot rule out a division by 0");
}

Summary SummarizeExpression(const Evaluator& evaluator, const Sample& fresh,
                            const Expression& expression, double confidence) {
  if (!expression.is_mean) {
    return SummarizeComposite(evaluator, fresh, expression, confidence);
  }
  return Summarize(*fresh.scenarios,
                   evaluator.LeftSides(fresh, {.expression = expression}),
                   {confidence, VariationOf(evaluator, expression, fresh.x)});
}

Summary SummarizeObjective(const Evaluator& evaluator, const Sample& fresh,
                           double confidence) {
  if (fresh.moments.count() == 0) return {};
  if (const auto& objective = evaluator.space().question().objective) {
    return SummarizeExpression(evaluator, fresh, *objective, confidence);
  }
  return Summarize(*fresh.scenarios, evaluator.Outputs(fresh, 0),
                   {confidence, evaluator.variation(0)});
}

}  // namespace stratopt
