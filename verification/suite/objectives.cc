#include "stratopt/verification/suite/objectives.h"

#include <cmath>

#include "stratopt/verification/suite/trial.h"

namespace stratopt {

rc::Gen<Vector> RandomVector(Eigen::Index size, double low, double high) {
  return rc::gen::map(Reals(size, low, high),
                      [=](const std::vector<double>& values) {
                        return Vector(Vector::Map(values.data(), size));
                      });
}

rc::Gen<ExponentialSum> RandomExponentialSum(Eigen::Index dimension) {
  return rc::gen::map(RandomVector(3 * dimension, 0.2, 1),
                      [=](const Vector& rates) {
                        return ExponentialSum{rates.reshaped(3, dimension)};
                      });
}

double ConvexBowl::Value(std::span<const double> x) const {
  double sum = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    sum += curvatures[i] * x[i] * x[i] / 2 + (std::cos(x[i]) - 1) / 4;
  }
  return sum;
}

double ConvexBowl::Slope(std::span<const double> x) const {
  double length = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    length = std::hypot(length, curvatures[i] * x[i] - std::sin(x[i]) / 4);
  }
  return length;
}

rc::Gen<ConvexBowl> RandomBowl(size_t dimension, double distance) {
  return rc::gen::construct<ConvexBowl>(
      Reals(dimension, 1.25, 1.75), Reals(dimension, distance, 2 * distance));
}

}  // namespace stratopt
