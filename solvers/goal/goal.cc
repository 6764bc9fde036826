#include "stratopt/solvers/goal/goal.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/goal/statistics.h"

namespace stratopt::internal {

using Eigen::Index;

Goal::Goal(const Evaluator& evaluator) : evaluator_(evaluator) {
  for (const Constraint& constraint : evaluator.space().constraints()) {
    if (constraint.on_outputs()) constraints_.push_back(&constraint);
  }
  for (const Constraint& constraint :
       evaluator.space().question().further_objectives) {
    constraints_.push_back(&constraint);
  }
  for (Index i = 0; i < response_count(); ++i) {
    if (!composite(i)) continue;
    term_count_ += static_cast<Index>(expression(i)->term_count());
    for (const Statistic& statistic : expression(i)->statistics) {
      least_calls_ = std::max<int64_t>(
          least_calls_, statistic.kind == Statistic::Kind::kStd ? 4 : 2);
    }
  }
}

const Expression* Goal::expression(Index response) const {
  const std::optional<Expression>& found =
      response == 0 ? evaluator_.space().question().objective
                    : constraint(response).expression;
  return found ? &*found : nullptr;
}

Eigen::ArrayXXd Goal::Read(const Sample& sample) const {
  Eigen::ArrayXXd calls = Eigen::ArrayXXd::Constant(
      response_count() + term_count_, sample.size(), NAN);
  std::ranges::copy(sample.values, calls.row(0).begin());
  Index row = response_count();
  for (Index i = 0; i < response_count() && sample.moments.count() > 0; ++i) {
    if (!composite(i)) {
      if (i == 0) continue;
      std::ranges::transform(evaluator_.LeftSides(sample, constraint(i)),
                             calls.row(i).begin(),
                             [&](double left) { return Response(i, left); });
      continue;
    }
    const Expression& whole = *expression(i);
    const std::vector<Index> worked = Worked(sample);
    const std::vector<double> x = evaluator_.space().ToProblem(sample.x);
    const Eigen::ArrayXXd terms = Terms(evaluator_, sample, whole);
    calls.middleRows(row, terms.rows()) = terms;
    row += terms.rows();
    const auto [value, influence] =
        Compose(whole, x, LinearizeEach(whole, terms(Eigen::all, worked)));
    if (std::isnan(value) && !evaluator_.Varies(whole)) {
      if (undefined_.empty()) {
        undefined_ = absl::StrCat(
            Quote(whole.text), " is undefined at some points, such as ",
            FormatPoint(x),
            ", as when it divides by 0. The search kept away from them");
      }
      return Eigen::ArrayXXd::Constant(calls.rows(), calls.cols(), NAN);
    }
    // A few noisy calls may leave it undefined by chance. The models then go by
    // the terms.
    for (size_t k = 0; k < worked.size(); ++k) {
      calls(i, worked[k]) =
          std::isnan(value)
              ? HUGE_VAL
              : Response(i, value + influence[static_cast<Index>(k)]);
    }
  }
  return calls;
}

Eigen::ArrayXXd Goal::DefinedResponses(const Sample& sample) const {
  Eigen::ArrayXXd responses = Responses(sample);
  if (responses.isInf().any()) responses.setConstant(NAN);
  return responses;
}

double Goal::Violation(const DesignPoint& point) const {
  if (!point.defined()) return HUGE_VAL;
  double sum = failures().avoidable()
                   ? std::max(0.0, point.failure_share() - failures().limit())
                   : 0;
  for (Index i = 1; i < response_count(); ++i) {
    if (!Meets(point, i)) {
      sum += std::abs(point.means[i]) /
             std::max(1.0, std::abs(constraint(i).limit));
    }
  }
  return sum;
}

bool Goal::Beats(const DesignPoint& point, const DesignPoint& other,
                 double share) const {
  if (!point.defined() || !other.defined()) return point.defined();
  const double violation = Violation(point);
  if (const double theirs = Violation(other); violation != theirs) {
    return violation < (1 - share) * theirs;
  }
  // A limit that is met but for rounding must not win by rounding.
  const auto cost = [&](const DesignPoint& each) {
    bool over = false;
    for (Index i = 1; i < response_count(); ++i) {
      over = over ||
             (constraint(i).relation != Relation::kEqual && each.means[i] > 0);
    }
    return each.means[0] + (over ? 1e-9 * FromStart(each.means[0]) : 0);
  };
  const double value = cost(other);
  return cost(point) < value - share * FromStart(value) -
                           (share > 0 ? 1e-15 * std::abs(value) : 0);
}

double Goal::FromStart(double value) const {
  return std::abs(evaluator_.start_samples()[0].values[0] - value);
}

}  // namespace stratopt::internal
