#include "stratopt/solvers/goal/goal.h"

#include <optional>

#include "stratopt/solvers/goal/statistics.h"

namespace stratopt::internal {

using Eigen::Index;

Goal::Goal(const Problem& problem, const SearchSpace& space)
    : space_(space),
      output_names_(OutputNames(problem)),
      maximizes_(problem.sense == Sense::kMaximize),
      failure_share_(problem.failure_share) {
  for (const Constraint& constraint : space.constraints()) {
    if (constraint.on_outputs()) constraints_.push_back(&constraint);
  }
  for (const Constraint& constraint : space.question().further_objectives) {
    constraints_.push_back(&constraint);
  }
  for (Index i = 0; i < response_count(); ++i) {
    has_expressions_ = has_expressions_ || expression(i) != nullptr;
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
      response == 0 ? space_.question().objective
                    : constraint(response).expression;
  return found ? &*found : nullptr;
}

std::string Goal::Store(std::span<const double> x, double first,
                        std::span<const double> rest, double* value,
                        double* further_outputs) const {
  std::vector<double> all;
  std::string fault;
  if (has_expressions_) {
    all.push_back(first);
    all.insert(all.end(), rest.begin(), rest.end());
    fault = space_.question().FaultOfCall(x, all);
    first = fault.empty() ? space_.question().ValueOfCall(x, all) : NAN;
    if (first_further() == 0) rest = all;
  }
  *value = maximizes_ ? -first : first;
  std::ranges::transform(rest, further_outputs, [&](double output) {
    return std::isfinite(output) && fault.empty() ? output : NAN;
  });
  return fault;
}

void Goal::Add(std::span<const double> outputs, Sample& sample) const {
  double& value = sample.values.emplace_back(NAN);
  sample.outputs.resize(sample.values.size() * further(), NAN);
  if (space_.question().Lacks(outputs)) return;
  Store(has_expressions_ ? space_.ToProblem(sample.x) : std::vector<double>(),
        outputs[0], outputs.subspan(1), &value,
        sample.outputs.data() + sample.outputs.size() - further());
  sample.moments.Add(value);
}

void Goal::ReadCall(const Sample& sample, int64_t call,
                    std::vector<double>& outputs) const {
  outputs.resize(output_names_.size());
  outputs[0] = Signed(sample.values[call]);
  std::copy_n(sample.outputs.data() + call * further(), further(),
              outputs.data() + first_further());
}

std::vector<double> Goal::Outputs(const Sample& sample, size_t output) const {
  std::vector<double> values = sample.values;
  for (size_t call = 0; call < values.size(); ++call) {
    values[call] =
        output < first_further()
            ? Signed(values[call])
            : sample.outputs[call * further() + output - first_further()];
  }
  return values;
}

std::vector<double> Goal::LeftSides(const Sample& sample,
                                    const Constraint& constraint) const {
  const std::vector<double> x = space_.ToProblem(sample.x);
  std::vector<double> sides(sample.size(),
                            Constraint::Sum(constraint.variables, x));
  for (const auto& [output, coefficient] : constraint.outputs) {
    const std::vector<double> values = Outputs(sample, output);
    for (size_t i = 0; i < sides.size(); ++i) {
      sides[i] += coefficient * values[i];
    }
  }
  std::vector<double> outputs;
  for (int64_t call = 0; constraint.expression && call < sample.size();
       ++call) {
    ReadCall(sample, call, outputs);
    sides[call] =
        std::isnan(sample.values[call]) ? NAN : constraint.OfCall(x, outputs);
  }
  return sides;
}

Eigen::ArrayXXd Goal::Terms(const Sample& sample,
                            const Expression& expression) const {
  const std::vector<double> x = space_.ToProblem(sample.x);
  Eigen::ArrayXXd all = Eigen::ArrayXXd::Constant(
      static_cast<Index>(expression.term_count()), sample.size(), NAN);
  std::vector<double> outputs;
  std::vector<double> terms;
  for (const Index call : Worked(sample)) {
    ReadCall(sample, call, outputs);
    terms.clear();
    expression.AddTerms(x, outputs, terms);
    std::ranges::copy(terms, all.col(call).begin());
  }
  return all;
}

Eigen::ArrayXXd Goal::Read(const Sample& sample) const {
  Eigen::ArrayXXd calls = Eigen::ArrayXXd::Constant(
      response_count() + term_count_, sample.size(), NAN);
  std::ranges::copy(sample.values, calls.row(0).begin());
  Index row = response_count();
  for (Index i = 0; i < response_count() && sample.moments.count() > 0; ++i) {
    if (!composite(i)) {
      if (i == 0) continue;
      std::ranges::transform(LeftSides(sample, constraint(i)),
                             calls.row(i).begin(),
                             [&](double left) { return Response(i, left); });
      continue;
    }
    const Expression& formula = *expression(i);
    const std::vector<Index> worked = Worked(sample);
    const Eigen::ArrayXXd terms = Terms(sample, formula);
    calls.middleRows(row, terms.rows()) = terms;
    row += terms.rows();
    const auto [value, influence] =
        Compose(formula, space_.ToProblem(sample.x),
                LinearizeEach(formula, terms(Eigen::all, worked)));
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
  Eigen::ArrayXXd responses = Read(sample).topRows(response_count());
  if (responses.isInf().any()) responses.setConstant(NAN);
  return responses;
}

DesignPoint Goal::Summarize(const Sample& sample) const {
  DesignPoint point = EmptyPoint(sample.x, response_count());
  const Eigen::ArrayXXd calls = Read(sample);
  for (const auto& call : calls.colwise()) {
    if (!std::isnan(call[0])) AddCall(call, point);
  }
  point.failures = static_cast<double>(sample.size() - sample.moments.count());
  return point;
}

double Goal::Violation(const DesignPoint& point) const {
  if (!point.defined()) return HUGE_VAL;
  double sum = limits_failures_
                   ? std::max(0.0, point.failure_share() - failure_limit())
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

}  // namespace stratopt::internal
