#include "stratopt/solvers/auto/modelling/point_set.h"

#include <algorithm>
#include <vector>

namespace stratopt::internal {

double PointSet::usual_calls() const {
  std::vector<double> calls(design_.size());
  std::ranges::transform(design_, calls.begin(), &DesignPoint::calls);
  std::ranges::sort(calls);
  return calls[calls.size() / 2];
}

void PointSet::Measure() {
  Matrix offsets(frame_.center().size(), size());
  for (Eigen::Index i = 0; i < size(); ++i) {
    offsets.col(i) = design_[i].x - frame_.center();
  }
  units_ = frame_.inverse() * offsets;
  units_.colwise().squaredNorm().minCoeff(&nearest_);
}

}  // namespace stratopt::internal
