// Arithmetic on the variables and some other values, with its derivatives.

#ifndef STRATOPT_PROBLEMS_FORMULA_H_
#define STRATOPT_PROBLEMS_FORMULA_H_

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace stratopt::internal {

class Formula {
 public:
  enum class Operation {
    kNumber,
    kVariable,
    // One of the values that it is given besides the variables.
    kValue,
    kAdd,
    kSubtract,
    kMultiply,
    kDivide,
    kPower,
    kMin,
    kMax,
    // These give 1 or 0.
    kLess,
    kAtMost,
    kEqual,
    kUnequal,
    // These have one operand.
    kNegate,
    kAbs,
    kLog,
    kExp,
    kSqrt,
  };

  struct Node {
    bool operator==(const Node&) const = default;

    Operation operation;
    // The places of its operands among the nodes, or that of a variable or a
    // value.
    size_t first = 0;
    size_t second = 0;
    double number = 0;
  };

  struct Gradient {
    double value;
    std::vector<double> by_variable;
    std::vector<double> by_value;
  };

  static double Apply(Operation operation, double first, double second);

  bool operator==(const Formula&) const = default;

  // Returns the node's place. The last is the result.
  size_t Add(const Node& node) {
    nodes_.push_back(node);
    return nodes_.size() - 1;
  }
  const std::vector<Node>& nodes() const { return nodes_; }

  // It is NaN if any step of it is not finite.
  double operator()(std::span<const double> x,
                    std::span<const double> values) const;
  Gradient Differentiate(std::span<const double> x,
                         std::span<const double> values) const;

  // Why it is NaN, as in "divides by 0".
  std::string Fault(std::span<const double> x,
                    std::span<const double> values) const;
  // Whether a divisor has another sign with `others` than with `values`.
  bool HasPoleBetween(std::span<const double> x, std::span<const double> values,
                      std::span<const double> others) const;

 private:
  // Every node's result, up to the first that is not finite.
  std::vector<double> Results(std::span<const double> x,
                              std::span<const double> values) const;

  std::vector<Node> nodes_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_PROBLEMS_FORMULA_H_
