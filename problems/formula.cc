#include "stratopt/problems/formula.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"

namespace stratopt::internal {
namespace {

using enum Formula::Operation;

// Of `result` by each operand.
std::pair<double, double> Partials(Formula::Operation operation, double first,
                                   double second, double result) {
  switch (operation) {
    case kAdd:
      return {1, 1};
    case kSubtract:
      return {1, -1};
    case kMultiply:
      return {second, first};
    case kDivide:
      return {1 / second, -result / second};
    case kPower:
      return {second * std::pow(first, second - 1),
              first > 0 ? result * std::log(first) : 0};
    case kMin:
    case kMax:
      return result == first ? std::pair(1, 0) : std::pair(0, 1);
    case kNegate:
      return {-1, 0};
    case kAbs:
      return {first < 0 ? -1 : 1, 0};
    case kLog:
      return {1 / first, 0};
    case kExp:
      return {result, 0};
    case kSqrt:
      return {0.5 / result, 0};
    default:
      return {0, 0};
  }
}

}  // namespace

double Formula::Apply(Operation operation, double first, double second) {
  switch (operation) {
    case kAdd:
      return first + second;
    case kSubtract:
      return first - second;
    case kMultiply:
      return first * second;
    case kDivide:
      return first / second;
    case kPower:
      return std::pow(first, second);
    case kMin:
      return std::min(first, second);
    case kMax:
      return std::max(first, second);
    case kLess:
      return first < second ? 1 : 0;
    case kAtMost:
      return first <= second ? 1 : 0;
    case kEqual:
      return first == second ? 1 : 0;
    case kUnequal:
      return first != second ? 1 : 0;
    case kNegate:
      return 0 - first;
    case kAbs:
      return std::abs(first);
    case kLog:
      return std::log(first);
    case kExp:
      return std::exp(first);
    case kSqrt:
      return std::sqrt(first);
    default:
      return NAN;
  }
}

std::vector<double> Formula::Results(std::span<const double> x,
                                     std::span<const double> values) const {
  std::vector<double> results;
  results.reserve(nodes_.size());
  for (const auto& [operation, first, second, number] : nodes_) {
    const double result =
        operation == kNumber     ? number
        : operation == kVariable ? x[first]
        : operation == kValue
            ? values[first]
            : Apply(operation, results[first], results[second]);
    if (!std::isfinite(result)) break;
    results.push_back(result);
  }
  return results;
}

double Formula::operator()(std::span<const double> x,
                           std::span<const double> values) const {
  const std::vector<double> results = Results(x, values);
  return results.size() == nodes_.size() ? results.back() : NAN;
}

Formula::Gradient Formula::Differentiate(std::span<const double> x,
                                         std::span<const double> values) const {
  const std::vector<double> results = Results(x, values);
  Gradient gradient = {NAN, std::vector<double>(x.size()),
                       std::vector<double>(values.size())};
  if (results.size() < nodes_.size()) return gradient;
  gradient.value = results.back();
  std::vector<double> adjoints(nodes_.size());
  adjoints.back() = 1;
  for (size_t i = nodes_.size(); i-- > 0;) {
    const Node& node = nodes_[i];
    if (node.operation == kVariable) {
      gradient.by_variable[node.first] += adjoints[i];
    }
    if (node.operation == kValue) gradient.by_value[node.first] += adjoints[i];
    if (node.operation <= kValue || adjoints[i] == 0) continue;
    const auto [first, second] = Partials(node.operation, results[node.first],
                                          results[node.second], results[i]);
    // A root has no slope at 0.
    if (std::isfinite(first)) adjoints[node.first] += adjoints[i] * first;
    if (std::isfinite(second)) adjoints[node.second] += adjoints[i] * second;
  }
  return gradient;
}

std::string Formula::Fault(std::span<const double> x,
                           std::span<const double> values) const {
  const std::vector<double> results = Results(x, values);
  if (results.size() == nodes_.size()) return "";
  const Node& node = nodes_[results.size()];
  if (node.operation <= kValue) return "meets a number that is not finite";
  const double first = results[node.first];
  const double second = results[node.second];
  if ((node.operation == kDivide && second == 0) ||
      (node.operation == kPower && first == 0)) {
    return "divides by 0";
  }
  if (node.operation == kLog) return absl::StrCat("takes the log of ", first);
  if (node.operation == kSqrt ||
      (node.operation == kPower && first < 0 && second != std::trunc(second))) {
    return absl::StrCat("takes a root of ", first);
  }
  return "overflows";
}

bool Formula::HasPoleBetween(std::span<const double> x,
                             std::span<const double> values,
                             std::span<const double> others) const {
  const std::vector<double> here = Results(x, values);
  const std::vector<double> there = Results(x, others);
  const size_t known = std::min(here.size(), there.size());
  const auto crosses = [&](size_t i) { return here[i] * there[i] <= 0; };
  for (size_t i = 0; i <= known && i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    if ((node.operation == kDivide && crosses(node.second)) ||
        (node.operation == kPower && here[node.second] < 0 &&
         crosses(node.first))) {
      return true;
    }
  }
  return false;
}

}  // namespace stratopt::internal
