// Lets stochastic Newton keep to constraints.

#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_RUNNING_LIMITS_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_RUNNING_LIMITS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/validation/validation.h"

namespace stratopt::internal {

// It keeps a running linear model of each response. Their multipliers turn each
// call's value into the Lagrangian's, which is level at the best point. So the
// method reads its probes as it would with no limits.
class RunningLimits {
 public:
  RunningLimits(Context& context, Frame frame);

  // For the next round, whose probes are along the first `count` radii.
  // `curvature` is the Lagrangian's along each.
  void Begin(Frame frame, Eigen::Index count, double curvature);
  // The nearest point to `x` that may be called.
  Vector Inside(const Vector& x) const;
  // Learns from the samples of those `wanted` points, of which the first is the
  // centre, with this weight. It then rewrites their values.
  void Read(std::span<const Vector> wanted, double weight,
            std::vector<Sample>& samples);
  // Where a step of this gain ends, if it is to keep to the limits.
  Vector Restrict(const Vector& x, double gain) const;

  // Ends an iteration with an answer near `candidate` that meets the limits.
  Task<> Offer(Candidate candidate);

 private:
  std::vector<Prior> Priors(const Frame& frame) const;
  // The least of |u - target|^2 / 2 within the limits.
  Step Nearest(const Frame& frame, const Vector& target) const;
  void Learn(const std::vector<Sample>& samples, double weight);

  Context& context_;
  Frame frame_;
  Eigen::Index count_ = 0;
  double curvature_ = 0;
  // For each response: its gradient, its mean at the centre, how many calls
  // that rests on, and the variance of one.
  Matrix gradients_;
  Eigen::ArrayXd levels_;
  double calls_ = 0;
  Eigen::ArrayXd variances_;
  // The radii that probes have followed, in all.
  double probed_ = 0;
  Eigen::ArrayXd multipliers_;
  // What the constraints and the region's faces add to the objective's
  // gradient.
  Vector force_;
  int64_t next_check_ = 0;
  // The budget for which the answer has been validated.
  int64_t validated_ = -1;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_RUNNING_LIMITS_H_
