// The points that a local search remembers, and that all its models rest on.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_POINT_SET_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_POINT_SET_H_

#include <algorithm>
#include <utility>

#include "stratopt/solvers/auto/common/frame.h"
#include "stratopt/solvers/goal/design_point.h"

namespace stratopt::internal {

class PointSet {
 public:
  explicit PointSet(Frame frame) : frame_(std::move(frame)) {}

  const Frame& frame() const { return frame_; }
  // The oldest comes first.
  const Design& design() const { return design_; }
  Eigen::Index size() const { return std::ssize(design_); }
  // A column for each point, in radii from the centre, as of the last Measure.
  const Matrix& units() const { return units_; }
  // The place of the one that was then nearest.
  Eigen::Index nearest() const { return nearest_; }
  bool Has(const Vector& x) const {
    return std::ranges::find(design_, x, &DesignPoint::x) != design_.end();
  }
  // The median of the points' calls.
  double usual_calls() const;

  void Add(DesignPoint point) { design_.push_back(std::move(point)); }
  void Forget(Eigen::Index place) { design_.erase(design_.begin() + place); }
  void MoveTo(const Vector& x) { frame_.MoveTo(x); }
  void Replace(Ellipsoid ellipsoid) {
    frame_ = {frame_.center(), std::move(ellipsoid)};
  }
  void Measure();

 private:
  Frame frame_;
  Design design_;
  Matrix units_;
  Eigen::Index nearest_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_POINT_SET_H_
