#include "stratopt/problems/expression.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace stratopt::internal {
namespace {

using Kind = Statistic::Kind;

// Each statistic, if every call gave these outputs.
std::vector<double> ValuesOfCall(const std::vector<Statistic>& statistics,
                                 std::span<const double> x,
                                 std::span<const double> outputs) {
  std::vector<double> values;
  values.reserve(statistics.size());
  for (const Statistic& statistic : statistics) {
    double value =
        statistic.kind == Kind::kMisfit ? 0 : statistic.term(x, outputs);
    for (const auto& [output, observed, sigma] : statistic.residuals) {
      value += std::pow((outputs[output] - observed) / sigma, 2);
    }
    values.push_back(statistic.kind == Kind::kStd ? 0 * value : value);
  }
  return values;
}

}  // namespace

std::vector<size_t> Statistic::Outputs() const {
  std::vector<size_t> outputs(residuals.size());
  std::ranges::transform(residuals, outputs.begin(), &Residual::output);
  for (const Formula::Node& node : term.nodes()) {
    if (node.operation == Formula::Operation::kValue) {
      outputs.push_back(node.first);
    }
  }
  return outputs;
}

size_t Expression::term_count() const {
  size_t count = 0;
  for (const Statistic& statistic : statistics) count += statistic.term_count();
  return count;
}

std::vector<size_t> Expression::Outputs() const {
  std::vector<size_t> outputs;
  for (const Statistic& statistic : statistics) {
    std::ranges::copy(statistic.Outputs(), std::back_inserter(outputs));
  }
  return outputs;
}

std::vector<size_t> Expression::Variables() const {
  std::vector<size_t> places;
  const auto add = [&](const Formula& each) {
    for (const Formula::Node& node : each.nodes()) {
      if (node.operation == Formula::Operation::kVariable) {
        places.push_back(node.first);
      }
    }
  };
  add(formula);
  for (const Statistic& statistic : statistics) add(statistic.term);
  return places;
}

void Expression::AddTerms(std::span<const double> x,
                          std::span<const double> outputs,
                          std::vector<double>& terms) const {
  for (const Statistic& statistic : statistics) {
    if (statistic.kind != Kind::kMisfit) {
      terms.push_back(statistic.term(x, outputs));
    }
    for (const auto& [output, observed, sigma] : statistic.residuals) {
      terms.push_back((outputs[output] - observed) / sigma);
    }
  }
}

double Expression::OfCall(std::span<const double> x,
                          std::span<const double> outputs) const {
  return formula(x, ValuesOfCall(statistics, x, outputs));
}

std::string Expression::FaultOfCall(std::span<const double> x,
                                    std::span<const double> outputs) const {
  const std::vector<double> values = ValuesOfCall(statistics, x, outputs);
  for (size_t i = 0; i < values.size(); ++i) {
    if (std::isfinite(values[i])) continue;
    return statistics[i].kind == Kind::kMisfit
               ? "overflows"
               : statistics[i].term.Fault(x, outputs);
  }
  // One call's 0 does not make a mean of 0.
  return is_mean ? formula.Fault(x, values) : "";
}

Expression Misfit(std::span<const double> observed,
                  std::span<const double> sigma) {
  Statistic misfit = {Kind::kMisfit};
  for (size_t i = 0; i < observed.size(); ++i) {
    if (std::isnan(observed[i])) continue;
    misfit.residuals.push_back(
        {i, observed[i], sigma.empty() ? 1 : sigma[sigma.size() == 1 ? 0 : i]});
  }
  Expression expression = {"the misfit", {}, {std::move(misfit)}, false};
  expression.formula.Add({Formula::Operation::kValue});
  return expression;
}

}  // namespace stratopt::internal
