// An objective, or a constraint's left side: arithmetic on the variables and on
// statistics of the outputs. docs/goals.md has the language.

#ifndef STRATOPT_PROBLEMS_EXPRESSION_H_
#define STRATOPT_PROBLEMS_EXPRESSION_H_

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "stratopt/problems/formula.h"

namespace stratopt::internal {

// A figure of the distribution of what calls give at one point. Its *terms* are
// the numbers that it needs of each call.
struct Statistic {
  enum class Kind {
    kMean,
    kProbability,
    kStd,
    kQuantile,
    kCvar,
    // The sum of the squares of its terms' means. Those are weighted residuals.
    kMisfit,
  };

  struct Residual {
    bool operator==(const Residual&) const = default;

    size_t output;
    double observed;
    double sigma;
  };

  bool operator==(const Statistic&) const = default;

  bool is_mean() const {
    return kind == Kind::kMean || kind == Kind::kProbability;
  }
  bool is_tail() const {
    return kind == Kind::kQuantile || kind == Kind::kCvar;
  }
  // The share of calls beyond a tail's level, and -1 if they are the lowest.
  double tail() const { return std::min(level, 1 - level); }
  double side() const { return level < 0.5 ? -1 : 1; }

  size_t term_count() const {
    return kind == Kind::kMisfit ? residuals.size() : 1;
  }
  // The places of those that it reads.
  std::vector<size_t> Outputs() const;

  Kind kind = Kind::kMean;
  // Of the variables and one call's outputs.
  Formula term;
  double level = 0;
  std::vector<Residual> residuals;
};

struct Expression {
  size_t term_count() const;
  // The places of those that it reads.
  std::vector<size_t> Outputs() const;
  std::vector<size_t> Variables() const;

  // Appends those of each statistic in turn.
  void AddTerms(std::span<const double> x, std::span<const double> outputs,
                std::vector<double>& terms) const;

  // Its value if every call gave these outputs. If `is_mean`, it is the mean of
  // this.
  double OfCall(std::span<const double> x,
                std::span<const double> outputs) const;

  // Why this call is of no use to it, as in "divides by 0", or nothing.
  std::string FaultOfCall(std::span<const double> x,
                          std::span<const double> outputs) const;

  // The one statistic that it consists of, or null.
  const Statistic* Alone() const {
    return formula.nodes().size() == 1 && statistics.size() == 1
               ? statistics.data()
               : nullptr;
  }

  std::string text;
  // Of the variables and the statistics.
  Formula formula;
  std::vector<Statistic> statistics;
  // Whether it is linear in means. Otherwise it is *composite*, and no single
  // call is an estimate of it.
  bool is_mean = true;
};

// The sum of the squares of (an output's mean - observed) / sigma, over the
// observations that are not NaN. `sigma` has none, one for all, or one each.
Expression Misfit(std::span<const double> observed,
                  std::span<const double> sigma);

}  // namespace stratopt::internal

#endif  // STRATOPT_PROBLEMS_EXPRESSION_H_
