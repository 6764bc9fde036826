// Checks what users give the public models, and turns it into Eigen's types,
// which no public header names.

#ifndef STRATOPT_MODELS_ARGUMENTS_H_
#define STRATOPT_MODELS_ARGUMENTS_H_

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/models/box.h"
#include "stratopt/models/neighborhood.h"

namespace stratopt {

inline Vector ToVector(std::span<const double> values) {
  return Vector::Map(values.data(), std::ssize(values));
}

inline std::vector<double> FromVector(const Vector& values) {
  return {values.begin(), values.end()};
}

// That there are `count` of them, all finite.
absl::Status CheckNumbers(absl::string_view name,
                          std::span<const double> values, size_t count);
// The same for any count but 0.
absl::Status CheckCenter(absl::string_view name,
                         std::span<const double> center);

absl::Status Overflow(absl::string_view what);

// A neighbourhood that has been checked.
struct SearchRegion {
  Box steps() const { return bounds.StepsFrom(center); }
  // In units of the radius, where no scale can overflow a polynomial.
  Box unit_steps() const {
    return {steps().lower / radius, steps().upper / radius};
  }
  // Rounding must not take a step past a bound.
  Vector At(const Vector& step) const { return bounds.Project(center + step); }

  Vector center;
  double radius;
  Box bounds;
};

absl::StatusOr<SearchRegion> Checked(const Neighborhood& region);
// The same, if each variable has room to move.
absl::StatusOr<SearchRegion> CheckedForSampling(const Neighborhood& region);

// The centre, and then the point at each column of `offsets`. It fails if
// rounding would take a point far from where it is meant to be.
absl::StatusOr<std::vector<std::vector<double>>> PointsAt(
    const SearchRegion& region, const Matrix& offsets);

// A column for each point after the first: its offset from the first.
absl::StatusOr<Matrix> Offsets(std::span<const std::vector<double>> points);
// The same, for points of which the first is the region's centre.
absl::StatusOr<Matrix> Offsets(std::span<const std::vector<double>> points,
                               const SearchRegion& region);

// For each variable, how far rounding may have moved the points.
Vector Rounding(std::span<const std::vector<double>> points);

// An error unless `fit` has these increases at these offsets, as it does unless
// a coefficient was too large or too small for a double.
template <typename Model>
absl::Status CheckFit(const Model& fit, const Matrix& offsets,
                      const Vector& increases) {
  const double tolerance = 0.01 * increases.lpNorm<Eigen::Infinity>();
  for (Eigen::Index j = 0; j < offsets.cols(); ++j) {
    if (!(std::abs(fit.Change(offsets.col(j)) - increases[j]) <= tolerance)) {
      return Overflow("the model");
    }
  }
  return absl::OkStatus();
}

// Each value after the first, less the first.
absl::StatusOr<Vector> Differences(std::span<const double> values,
                                   size_t count);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_ARGUMENTS_H_
