#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_STATIONARITY_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_STATIONARITY_H_

#include "stratopt/models/box.h"

namespace stratopt::internal {

// Tests a warm start's claim to be near the minimum, on the slopes that
// stochastic Newton reads anyway. Were the claim false, the low gain that it
// brings would keep the search there for long.
class StationarityTest {
 public:
  // With no `scenarios` there is no claim.
  StationarityTest(Eigen::Index dimension, double scenarios)
      : claimed_(scenarios), sum_(Vector::Zero(dimension)) {}

  void Turn(const Matrix& turn) {
    if (open()) sum_ = turn.transpose() * sum_;
  }

  // `slopes` is the mean over `count` scenarios, and `noise` one scenario's
  // variance, with `freedom` degrees of freedom.
  void Note(const Eigen::ArrayXd& slopes, double count, double noise,
            double freedom) {
    if (!open()) return;
    sum_ += count * slopes.matrix();
    seen_ += count;
    // Wide of the chi-squared quantile, since it is tested every round, and the
    // claim has an error of its own.
    const double limit = (2 * static_cast<double>(sum_.size()) + 10) *
                         (1 + 6 / freedom) * (1 + 4 * seen_ / claimed_);
    refuted_ = freedom >= 3 && sum_.squaredNorm() > limit * seen_ * noise;
  }

  bool refuted() const { return refuted_; }

 private:
  bool open() const { return !refuted_ && seen_ < claimed_; }

  double claimed_;
  double seen_ = 0;
  Vector sum_;
  bool refuted_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_STATIONARITY_H_
