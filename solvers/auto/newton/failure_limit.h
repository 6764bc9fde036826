// Where calls fail by chance, and more often in some direction, this keeps
// stochastic Newton on the side where most of them work.

#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_FAILURE_LIMIT_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_FAILURE_LIMIT_H_

#include <cmath>

#include "stratopt/models/ellipsoid.h"
#include "stratopt/solvers/auto/newton/reading.h"

namespace stratopt::internal {

// It holds a running linear model of the share of calls that fail.
class FailureLimit {
 public:
  explicit FailureLimit(Eigen::Index dimension)
      : center_(Vector::Zero(dimension)), gradient_(Vector::Zero(dimension)) {}

  double share() const { return share_; }
  // Whether the share is over a half by two standard errors.
  bool exceeded() const { return share_ > 0.5 + 1 / std::sqrt(count_); }

  void Track(const Reading& reading, const Vector& x,
             const Ellipsoid& ellipsoid, double count);

  // Bends `step`, which is from `x` and in radii, to keep the share under a
  // half, and under `most`. Returns the share's slope per radius if the limit
  // is near, and otherwise 0.
  double Restrict(const Vector& x, const Ellipsoid& ellipsoid, double most,
                  Vector& step);

 private:
  // The mean share, where it was seen, and its gradient.
  double share_ = 0;
  Vector center_;
  Vector gradient_;
  // The scenarios that those rest on.
  double count_ = 0;
  double total_ = 0;
  bool binding_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_FAILURE_LIMIT_H_
