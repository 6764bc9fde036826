#include "stratopt/solvers/auto/local/hidden_constraint.h"

#include <algorithm>

namespace stratopt::internal {
namespace {

// How many of the latest calls a hidden constraint rests on.
Eigen::Index Memory(const Vector& x) { return 5 * (x.size() + 1); }

}  // namespace

Halfspace SeparatingHalfspace(const Matrix& good, const Matrix& bad) {
  constexpr int kMostIterations = 300;
  Eigen::Index nearest = 0;
  bad.colwise().squaredNorm().minCoeff(&nearest);
  Halfspace boundary = {bad.col(nearest).normalized(),
                        bad.col(nearest).norm() / 2};
  double widest = 0;
  // Gilbert's algorithm for the shortest link between the two convex hulls.
  Vector link = bad.col(nearest);
  for (int iteration = 0; iteration < kMostIterations && link.norm() > 0;
       ++iteration) {
    const Vector normal = link.normalized();
    Eigen::Index last_good = 0;
    Eigen::Index first_bad = 0;
    const double inside = (normal.transpose() * good).maxCoeff(&last_good);
    const double outside = (normal.transpose() * bad).minCoeff(&first_bad);
    if (outside - inside > widest) {
      widest = outside - inside;
      boundary = {normal, (inside + outside) / 2};
    }
    if (widest > 0.9 * link.norm()) break;
    const Vector toward = bad.col(first_bad) - good.col(last_good) - link;
    link +=
        std::clamp(-link.dot(toward) / toward.squaredNorm(), 0.0, 1.0) * toward;
  }
  return boundary;
}

void HiddenConstraint::Age() {
  ++age_;
  while (!points_.empty() &&
         points_.front().first < age_ - Memory(points_.front().second)) {
    points_.pop_front();
  }
}

std::optional<Halfspace> HiddenConstraint::Around(const PointSet& model) const {
  if (points_.empty()) return std::nullopt;
  const Vector& center = model.center();
  Matrix bad(center.size(), std::ssize(points_));
  for (Eigen::Index i = 0; i < bad.cols(); ++i) {
    bad.col(i) = points_[i].second - center;
  }
  // The centre, and the latest observations.
  const auto& observations = model.observations();
  Matrix good = Matrix::Zero(
      center.size(), 1 + std::min(Memory(center), std::ssize(observations)));
  for (Eigen::Index i = 1; i < good.cols(); ++i) {
    good.col(i) = observations.end()[-i].x - center;
  }
  return SeparatingHalfspace(model.ellipsoid().ToUnits(good),
                             model.ellipsoid().ToUnits(bad));
}

}  // namespace stratopt::internal
