#include "stratopt/solvers/explanation/effects.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <optional>
#include <span>
#include <vector>

#include "stratopt/sampling/scores.h"

namespace stratopt::internal {
namespace {

constexpr size_t kMostOutputs = 12;
constexpr size_t kMostFigures = 40;

// A mean has one figure, and a function of means has those.
size_t FigureCount(const Expression* expression) {
  if (expression == nullptr || expression->is_mean) return 1;
  return std::ranges::all_of(expression->statistics, &Statistic::is_mean)
             ? expression->statistics.size()
             : 0;
}

const Expression* Pointer(const std::optional<Expression>& expression) {
  return expression ? &*expression : nullptr;
}

}  // namespace

Effects::Effects(const SearchSpace& space, const Result& result,
                 double confidence)
    : space_(space),
      checks_(result.constraints),
      confidence_(confidence),
      outputs_(std::min(kMostOutputs, result.outputs.size())),
      firsts_(PlaceFigures()),
      calls_(space, result, std::bind_front(&Effects::Read, this)) {}

std::vector<size_t> Effects::PlaceFigures() const {
  std::vector<size_t> firsts = {
      0, FigureCount(Pointer(space_.question().objective))};
  for (const Constraint& constraint : space_.constraints()) {
    const bool fitted = constraint.on_outputs() && firsts.back() < kMostFigures;
    firsts.push_back(
        firsts.back() +
        (fitted ? FigureCount(Pointer(constraint.expression)) : 0));
  }
  return firsts;
}

std::vector<double> Effects::Read(std::span<const double> x,
                                  std::span<const double> outputs) const {
  std::vector<double> figures;
  for (size_t i = 0; i + 1 < firsts_.size(); ++i) {
    if (firsts_[i] == firsts_[i + 1]) continue;
    const Expression* expression =
        Pointer(i == 0 ? space_.question().objective
                       : space_.constraints()[i - 1].expression);
    if (expression != nullptr && !expression->is_mean) {
      expression->AddTerms(x, outputs, figures);
    } else {
      figures.push_back(i == 0
                            ? space_.question().ValueOfCall(x, outputs)
                            : space_.constraints()[i - 1].OfCall(x, outputs));
    }
  }
  std::ranges::copy(outputs.first(outputs_), std::back_inserter(figures));
  return figures;
}

Estimate Effects::OnExpression(const Expression* expression, size_t first,
                               const Vector& to, const Vector& from) const {
  const auto figure = static_cast<Eigen::Index>(first);
  if (expression == nullptr || expression->is_mean) {
    return calls_.Between(to, from, figure);
  }
  std::vector<double> before;
  std::vector<double> after;
  std::vector<Estimate> changes;
  for (Eigen::Index i = figure; i < figure + std::ssize(expression->statistics);
       ++i) {
    before.push_back(calls_.Mean(i) +
                     (from == calls_.center()
                          ? 0
                          : calls_.Between(from, calls_.center(), i).mean));
    after.push_back(before.back() +
                    changes.emplace_back(calls_.Between(to, from, i)).mean);
  }
  const Formula::Gradient there =
      expression->formula.Differentiate(space_.ToProblem(to), after);
  if (std::isnan(there.value)) return {};
  // The errors add as if they all went one way.
  double error = 0;
  for (size_t i = 0; i < changes.size(); ++i) {
    error += std::abs(there.by_value[i]) * changes[i].standard_error();
  }
  return {there.value - expression->formula(space_.ToProblem(from), before),
          error * error, changes.empty() ? 1 : changes[0].degrees_of_freedom};
}

Estimate Effects::OnObjective(const Vector& to, const Vector& from) const {
  const Expression* objective = Pointer(space_.question().objective);
  if (objective != nullptr && objective->statistics.empty()) {
    return {objective->OfCall(space_.ToProblem(to), {}) -
                objective->OfCall(space_.ToProblem(from), {}),
            0, 1};
  }
  return firsts_[1] == 0 ? Estimate() : OnExpression(objective, 0, to, from);
}

Estimate Effects::OnExcess(size_t constraint, const Vector& to,
                           const Vector& from) const {
  const Constraint& which = space_.constraints()[constraint];
  Estimate estimate;
  if (!which.on_outputs()) {
    estimate = {which.OfCall(space_.ToProblem(to), {}) -
                    which.OfCall(space_.ToProblem(from), {}),
                0, 1};
  } else if (firsts_[constraint + 2] > firsts_[constraint + 1]) {
    estimate = OnExpression(Pointer(which.expression), firsts_[constraint + 1],
                            to, from);
  }
  estimate.mean *= which.sign();
  return estimate;
}

Change Effects::ExcessAt(size_t constraint, const Vector& x) const {
  const ConstraintCheck& check = checks_[constraint];
  Estimate excess = OnExcess(constraint, x, calls_.center());
  excess.mean += space_.constraints()[constraint].Excess(check.estimate);
  excess.variance += std::pow(check.standard_error, 2);
  excess.degrees_of_freedom =
      std::max(excess.degrees_of_freedom, kLeastFreedom);
  return WithInterval(excess);
}

Compliance Effects::VerdictAt(const Vector& x) const {
  Compliance verdict = Compliance::kMet;
  for (size_t i = 0; i < checks_.size(); ++i) {
    if (!space_.constraints()[i].on_outputs()) continue;
    const auto [low, high] = ExcessAt(i, x).interval;
    const bool equal = space_.constraints()[i].relation == Relation::kEqual;
    if (low > 0 && !equal) return Compliance::kBroken;
    // The check's own interval allows for skew, which the sum's does not.
    const auto [least, most] = checks_[i].interval;
    const Constraint& constraint = space_.constraints()[i];
    const double skew =
        std::max(constraint.Excess(least), constraint.Excess(most)) -
        ExcessAt(i, calls_.center()).interval.high;
    if (equal || !(high + std::fmax(skew, 0) <= 0)) {
      verdict = Compliance::kUnsure;
    }
  }
  return verdict;
}

Change Effects::WithInterval(const Estimate& estimate) const {
  const double error = estimate.standard_error();
  if (!std::isfinite(estimate.mean + error)) return {};
  const double reach =
      error * TwoSidedQuantile(confidence_, estimate.degrees_of_freedom);
  return {estimate.mean, error, {estimate.mean - reach, estimate.mean + reach}};
}

}  // namespace stratopt::internal
