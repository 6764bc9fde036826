#include "stratopt/models/diagonal_model.h"

#include <algorithm>
#include <cmath>

namespace stratopt {
namespace {

double Curvature(const AxisProbe& first, const AxisProbe& second) {
  return 2 * (first.increase / first.offset - second.increase / second.offset) /
         (first.offset - second.offset);
}

}  // namespace

std::array<double, 2> AxisOffsets(double radius, double lower, double upper) {
  // Below this ratio, the short side amplifies noise more than one-sided does.
  constexpr double kLeastRatio = 0.25;
  const double up = std::min(radius, upper);
  const double down = std::min(radius, -lower);
  if (down < kLeastRatio * up) return {up, up / 2};
  if (up < kLeastRatio * down) return {-down, -down / 2};
  return {up, -down};
}

DiagonalModel FitDiagonalModel(std::span<const AxisProbe> probes) {
  const Eigen::Index dimension = std::ssize(probes) / 2;
  DiagonalModel model = {Vector::Zero(dimension), Vector::Zero(dimension)};
  for (Eigen::Index axis = 0; axis < dimension; ++axis) {
    const AxisProbe& first = probes[2 * axis];
    const AxisProbe& second = probes[2 * axis + 1];
    const double first_slope = first.increase / first.offset;
    const double second_slope = second.increase / second.offset;
    const double curvature = Curvature(first, second);
    if (std::isfinite(curvature)) {
      model.curvature[axis] = curvature;
      model.gradient[axis] = first_slope - curvature * first.offset / 2;
    } else if (std::isfinite(first_slope)) {
      model.gradient[axis] = first_slope;
    } else if (std::isfinite(second_slope)) {
      model.gradient[axis] = second_slope;
    }
  }
  return model;
}

bool FitsEveryProbe(std::span<const AxisProbe> probes) {
  for (size_t i = 0; i + 1 < probes.size(); i += 2) {
    if (!std::isfinite(Curvature(probes[i], probes[i + 1]))) return false;
  }
  return true;
}

}  // namespace stratopt
