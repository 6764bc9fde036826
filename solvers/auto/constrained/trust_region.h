#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_TRUST_REGION_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_TRUST_REGION_H_

#include "stratopt/solvers/auto/constrained/sqp_context.h"

namespace stratopt::internal {

// Where a descent may call next: a centre, a radius for each variable, and the
// region.
class TrustRegion {
 public:
  TrustRegion(const SqpContext& sqp, Region region, const Vector& center,
              const Vector& radii);

  // An integer variable's radius is at least one step.
  const Frame& frame() const { return frame_; }
  const Vector& center() const { return frame_.center; }
  const Region& region() const { return region_; }
  // The part of it that one step may reach. Simulations often blow up at a
  // bound, and in noise a model would not recover.
  Region Reachable() const;

  Mask Movable() const {
    return region_.box.lower.array() < region_.box.upper.array();
  }
  // The variables that may move, less the equalities.
  Eigen::Index freedom() const;
  // Whether all that may move are integers, with radii of about a step.
  bool OnLattice() const;
  // Whether the other variables' radii are under this share of their sizes.
  bool Within(double share) const;

  void MoveTo(const Vector& x);
  void Scale(double factor) {
    Stretch(Eigen::ArrayXd::Constant(wanted_.size(), factor));
  }
  void Stretch(const Eigen::ArrayXd& factors);
  void Widen(const Vector& least) { Stretch((least.array() / wanted_).max(1)); }

  // Fixes the integers once the other variables need far shorter steps, since
  // no model could serve both. Returns whether it did.
  bool FreezeIntegers();

 private:
  Eigen::ArrayXd Zones() const;
  void Limit();

  const SqpContext& sqp_;
  const ConstrainedSettings& settings_ = sqp_.settings.constrained;
  const SearchSpace& space_;
  Region region_;
  Frame frame_;
  // The radii before integers are given their one step.
  Eigen::ArrayXd wanted_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_TRUST_REGION_H_
