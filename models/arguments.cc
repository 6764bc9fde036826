#include "stratopt/models/arguments.h"

#include <cmath>
#include <limits>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"

namespace stratopt {
namespace {

using Eigen::Index;

absl::StatusOr<Vector> Bound(absl::string_view name,
                             const std::vector<double>& given, Index dimension,
                             double none) {
  if (given.size() <= 1) {
    return Vector(Vector::Constant(dimension, given.empty() ? none : given[0]));
  }
  if (std::ssize(given) != dimension) {
    return Invalid("the region's ", name, " has ", given.size(),
                   " values, but needs none, one or ", dimension);
  }
  return ToVector(given);
}

}  // namespace

absl::Status CheckNumbers(absl::string_view name,
                          std::span<const double> values, size_t count) {
  if (values.size() != count) {
    return Invalid(name, " has a size of ", values.size(), ", but needs ",
                   count);
  }
  for (size_t i = 0; i < count; ++i) {
    if (!std::isfinite(values[i])) {
      return Invalid(name, "[", i, "] is ", values[i], ", but must be finite");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckCenter(absl::string_view name,
                         std::span<const double> center) {
  if (center.empty()) return Invalid(name, " is empty");
  return CheckNumbers(name, center, center.size());
}

absl::Status Overflow(absl::string_view what) {
  return Invalid(
      what, " overflows or underflows; rescale the variables or the values");
}

absl::StatusOr<SearchRegion> Checked(const Neighborhood& region) {
  STRATOPT_RETURN_IF_ERROR(CheckCenter("the region's center", region.center));
  if (!(region.radius > 0) || !std::isfinite(region.radius)) {
    return Invalid("the region's radius is ", region.radius,
                   ", but must be finite and above 0");
  }
  SearchRegion checked = {ToVector(region.center), region.radius};
  const Index dimension = checked.center.size();
  auto& [lower, upper] = checked.bounds;
  STRATOPT_ASSIGN_OR_RETURN(lower,
                            Bound("lower", region.lower, dimension, -HUGE_VAL));
  STRATOPT_ASSIGN_OR_RETURN(upper,
                            Bound("upper", region.upper, dimension, HUGE_VAL));
  for (Index i = 0; i < dimension; ++i) {
    if (!(lower[i] <= checked.center[i] && checked.center[i] <= upper[i])) {
      return Invalid("the region's center[", i, "] is ", checked.center[i],
                     ", which is not between its bounds of ", lower[i], " and ",
                     upper[i]);
    }
  }
  return checked;
}

absl::StatusOr<SearchRegion> CheckedForSampling(const Neighborhood& region) {
  STRATOPT_ASSIGN_OR_RETURN(SearchRegion checked, Checked(region));
  for (Index i = 0; i < checked.center.size(); ++i) {
    if (checked.bounds.lower[i] == checked.bounds.upper[i]) {
      return Invalid("the region's lower[", i, "] and upper[", i,
                     "] are equal; leave a fixed variable out of the model");
    }
  }
  return checked;
}

absl::StatusOr<std::vector<std::vector<double>>> PointsAt(
    const SearchRegion& region, const Matrix& offsets) {
  std::vector<std::vector<double>> points = {FromVector(region.center)};
  for (Index j = 0; j < offsets.cols(); ++j) {
    const Vector point = region.At(offsets.col(j));
    if (!point.allFinite()) return Overflow("a point");
    for (Index i = 0; i < point.size(); ++i) {
      if (std::abs(point[i] - region.center[i] - offsets(i, j)) >
          std::abs(offsets(i, j)) / 10) {
        return Invalid("the region is too small: a step of ", offsets(i, j),
                       " from center[", i, "] = ", region.center[i],
                       " is lost in rounding");
      }
    }
    points.push_back(FromVector(point));
  }
  return points;
}

absl::StatusOr<Matrix> Offsets(std::span<const std::vector<double>> points) {
  if (points.empty()) return Invalid("there are no points");
  STRATOPT_RETURN_IF_ERROR(CheckCenter("points[0]", points[0]));
  const Vector center = ToVector(points[0]);
  Matrix offsets(center.size(), points.size() - 1);
  for (size_t j = 1; j < points.size(); ++j) {
    STRATOPT_RETURN_IF_ERROR(CheckNumbers(absl::StrCat("points[", j, "]"),
                                          points[j], points[0].size()));
    offsets.col(static_cast<Index>(j - 1)) = ToVector(points[j]) - center;
  }
  if (!offsets.allFinite()) return Overflow("the distance between two points");
  return offsets;
}

absl::StatusOr<Matrix> Offsets(std::span<const std::vector<double>> points,
                               const SearchRegion& region) {
  STRATOPT_ASSIGN_OR_RETURN(Matrix offsets, Offsets(points));
  if (points[0] != FromVector(region.center)) {
    return Invalid("points[0] must be the region's center");
  }
  return offsets;
}

Vector Rounding(std::span<const std::vector<double>> points) {
  Vector largest = Vector::Zero(std::ssize(points[0]));
  for (const std::vector<double>& point : points) {
    largest = largest.cwiseMax(ToVector(point).cwiseAbs());
  }
  return largest * std::numeric_limits<double>::epsilon();
}

absl::StatusOr<Vector> Differences(std::span<const double> values,
                                   size_t count) {
  STRATOPT_RETURN_IF_ERROR(CheckNumbers("values", values, count));
  Vector increases = ToVector(values.subspan(1)).array() - values[0];
  if (!increases.allFinite()) return Overflow("the difference of two values");
  return increases;
}

}  // namespace stratopt
