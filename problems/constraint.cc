#include "stratopt/problems/constraint.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace stratopt::internal {

double Constraint::Sum(const Terms& terms, std::span<const double> values) {
  double sum = 0;
  for (const auto& [place, coefficient] : terms) {
    sum += coefficient * values[place];
  }
  return sum;
}

bool Constraint::MetBy(double left, double scale) const {
  if (relation == Relation::kEqual) {
    // Counts have no rounding to excuse.
    if (std::abs(limit) < 1e12 && left == std::trunc(left) &&
        limit == std::trunc(limit)) {
      return left == limit;
    }
    // A search uses up its tolerance, so that grows only where it has to.
    const double size = std::min(scale, std::max(1.0, scale / 1000));
    return std::abs(left - limit) <= 1e-6 * std::max(size, std::abs(limit));
  }
  return Excess(left) <= 4 * DBL_EPSILON * std::abs(limit);
}

std::vector<size_t> Constraint::Variables() const {
  if (expression) return expression->Variables();
  std::vector<size_t> places(variables.size());
  std::ranges::transform(variables, places.begin(), &Terms::value_type::first);
  return places;
}

std::vector<size_t> Constraint::Outputs() const {
  if (expression) return expression->Outputs();
  std::vector<size_t> places(outputs.size());
  std::ranges::transform(outputs, places.begin(), &Terms::value_type::first);
  return places;
}

double Constraint::OfCall(std::span<const double> x,
                          std::span<const double> values) const {
  return expression ? expression->OfCall(x, values)
                    : Sum(variables, x) + Sum(outputs, values);
}

bool Constraint::HoldsAt(std::span<const double> x) const {
  if (expression) return MetBy(OfCall(x, {}));
  double magnitude = std::abs(limit);
  for (const auto& [place, coefficient] : variables) {
    magnitude += std::abs(coefficient * x[place]);
  }
  const double excess = Excess(Sum(variables, x));
  return (relation == Relation::kEqual ? std::abs(excess) : excess) <=
         std::max(1e-9, 8 * DBL_EPSILON * magnitude);
}

}  // namespace stratopt::internal
