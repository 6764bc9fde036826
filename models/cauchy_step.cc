#include "stratopt/models/cauchy_step.h"

#include <algorithm>

namespace stratopt {

Vector CauchyStep(const Vector& gradient,
                  absl::FunctionRef<double(const Vector&)> curvature,
                  double radius, const Box& steps) {
  const Vector free_gradient = steps.FreeGradient(gradient);
  const double slope = free_gradient.stableNorm();
  if (slope == 0) return Vector::Zero(gradient.size());
  const Vector direction = -free_gradient / slope;
  const double bend = curvature(direction);
  double length = bend > 0 ? std::min(radius, slope / bend) : radius;
  while (length > 0) {
    Vector step = length * direction;
    if (steps.Contains(step)) return step;
    step = steps.Project(step);
    if (curvature(step) <= -gradient.dot(step)) return step;
    length /= 2;
  }
  return Vector::Zero(gradient.size());
}

}  // namespace stratopt
