#ifndef STRATOPT_SOLVERS_EXPLANATION_EFFECTS_H_
#define STRATOPT_SOLVERS_EXPLANATION_EFFECTS_H_

#include <cstddef>
#include <span>
#include <vector>

#include "stratopt/solvers/explanation/nearby_calls.h"

namespace stratopt::internal {

// What a move from a result does to its objective, outputs and constraints.
class Effects {
 public:
  // For a sum of errors, of which those that are 0 have none of their own.
  static constexpr double kLeastFreedom = 5;

  Effects(const SearchSpace& space, const Result& result, double confidence);
  Effects(const Effects&) = delete;
  Effects& operator=(const Effects&) = delete;

  const SearchSpace& space() const { return space_; }
  const NearbyCalls& calls() const { return calls_; }
  size_t output_count() const { return outputs_; }

  // Each is the value at `to` less that at `from`. It is NaN for a quantile, a
  // CVaR, a deviation or a misfit, which a regression on calls does not show.
  Estimate OnObjective(const Vector& to, const Vector& from) const;
  Estimate OnOutput(size_t output, const Vector& to, const Vector& from) const {
    return calls_.Between(to, from,
                          static_cast<Eigen::Index>(firsts_.back() + output));
  }
  // On how far a constraint is exceeded.
  Estimate OnExcess(size_t constraint, const Vector& to,
                    const Vector& from) const;

  // How far it would be exceeded at `x`, and whether all would be met there.
  Change ExcessAt(size_t constraint, const Vector& x) const;
  Compliance VerdictAt(const Vector& x) const;

  Change WithInterval(const Estimate& estimate) const;

 private:
  std::vector<size_t> PlaceFigures() const;
  std::vector<double> Read(std::span<const double> x,
                           std::span<const double> outputs) const;
  Estimate OnExpression(const Expression* expression, size_t first,
                        const Vector& to, const Vector& from) const;

  const SearchSpace& space_;
  const std::vector<ConstraintCheck>& checks_;
  double confidence_;
  size_t outputs_;
  // Where the figures of the objective begin, of each constraint, and of the
  // outputs.
  std::vector<size_t> firsts_;
  NearbyCalls calls_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_EXPLANATION_EFFECTS_H_
