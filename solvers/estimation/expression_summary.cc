#include "stratopt/solvers/estimation/expression_summary.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/estimation/intervals_of_statistics.h"
#include "stratopt/solvers/goal/statistics.h"

namespace stratopt {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using internal::Expression;
using internal::Statistic;
using Kind = Statistic::Kind;

double LargestSpread(const Evaluator& evaluator, const Statistic& statistic) {
  double spread = 0;
  for (const size_t output : statistic.Outputs()) {
    spread = std::max(spread, evaluator.noise().variation(output).spread);
  }
  return statistic.kind == Kind::kProbability && spread > 0 ? 1 : spread;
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

internal::Variation VariationOf(const Evaluator& evaluator,
                                const Expression& expression, const Vector& x) {
  const std::vector<double> weights =
      expression.formula
          .Differentiate(evaluator.space().ToProblem(x),
                         std::vector<double>(expression.statistics.size()))
          .by_value;
  internal::Variation seen = {.low = -HUGE_VAL, .high = HUGE_VAL};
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
  const WorkedCalls calls = {fresh, Worked(fresh), confidence};
  if (calls.places.empty()) return {};
  const std::vector<double> x = evaluator.space().ToProblem(fresh.x);
  const Eigen::ArrayXXd terms =
      evaluator.goal().Terms(fresh, expression)(Eigen::all, calls.places);
  const std::vector<Linearization> each = calls.Linearize(expression, terms);
  std::vector<double> values(each.size());
  std::ranges::transform(each, values.begin(), &Linearization::value);
  const bool misfit = expression.statistics[0].kind == Kind::kMisfit;
  if (misfit) values[0] = std::max(0.0, values[0]);
  const internal::Formula::Gradient gradient =
      expression.formula.Differentiate(x, values);
  const double value = gradient.value;
  if (std::isnan(value)) return {};
  if (fresh.scenarios->IsExact(fresh.size()) ||
      (calls.count() > 1 && !evaluator.noise().Varies(expression))) {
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
        SummarizeStatistic(calls, statistic, terms.row(static_cast<Index>(i)),
                           each[i], LargestSpread(evaluator, statistic));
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
             evaluator.goal().Terms(fresh, expression)(Eigen::all, worked))) {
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
  return Summarize(
      *fresh.scenarios,
      evaluator.goal().LeftSides(fresh, {.expression = expression}),
      {confidence, VariationOf(evaluator, expression, fresh.x)});
}

Summary SummarizeObjective(const Evaluator& evaluator, const Sample& fresh,
                           double confidence) {
  if (fresh.moments.count() == 0) return {};
  if (const auto& objective = evaluator.space().question().objective) {
    return SummarizeExpression(evaluator, fresh, *objective, confidence);
  }
  return Summarize(*fresh.scenarios, evaluator.goal().Outputs(fresh, 0),
                   {confidence, evaluator.noise().variation(0)});
}

}  // namespace stratopt
