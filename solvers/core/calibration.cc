#include "stratopt/solvers/core/calibration.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "stratopt/base/principal_axes.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/solvers/core/intervals.h"

namespace stratopt {
namespace {

using Eigen::Index;

// With columns of J of length 1, a direction whose information is under this is
// lost in rounding. So is one that is under this many times its doubt.
constexpr double kLeastInformation = 1e-10;
constexpr double kDoubts = 3;
// A variable with less than this share of a direction is no part of it.
constexpr double kLeastPart = 0.1;
// In standard deviations of chi-squared, a misfit that the sigmas cannot
// explain.
constexpr double kPoorFit = 3;

struct Directions {
  // The inverse of the information, over the directions that have some.
  Matrix inverse;
  std::vector<Vector> undetermined;
};

// `ranges` are how far the variables may go, if the sigmas give the information
// a scale, and otherwise infinite.
Directions Split(const Sensitivity& sensitivity, const Vector& ranges) {
  const Index size = ranges.size();
  Directions directions = {Matrix::Zero(size, size)};
  // The slopes of a variable that has no effect are all error, which would mix
  // it up with the others.
  std::vector<Index> effective;
  for (Index i = 0; i < size; ++i) {
    if (sensitivity.information(i, i) > kDoubts * sensitivity.doubt(i, i)) {
      effective.push_back(i);
    } else {
      directions.undetermined.emplace_back(Vector::Unit(size, i));
    }
  }
  if (effective.empty()) return directions;
  const Matrix among = sensitivity.information(effective, effective);
  const Vector scales = among.diagonal().array().rsqrt();
  const PrincipalAxes axes(scales.asDiagonal() * among * scales.asDiagonal());
  for (Index k = 0; k < scales.size(); ++k) {
    Vector direction = Vector::Zero(size);
    direction(effective) = scales.cwiseProduct(axes.directions.col(k));
    const double doubt = direction.dot(sensitivity.doubt * direction);
    const double information = axes.variances[k];
    if (information > std::max(kLeastInformation, kDoubts * doubt) &&
        direction.cwiseQuotient(ranges).squaredNorm() < information) {
      directions.inverse +=
          direction * direction.transpose() / (information - doubt);
    } else {
      const double least =
          kLeastPart / std::sqrt(static_cast<double>(scales.size()));
      direction(effective) = (axes.directions.col(k).array().abs() > least)
                                 .select(direction(effective).eval(), 0.0);
      directions.undetermined.push_back(direction);
    }
  }
  return directions;
}

// The factor for the data's variances, which is above 1 if they cannot explain
// the misfit.
double Overdispersion(const Calibration& calibration, Index determined,
                      Result& result) {
  const auto freedom =
      static_cast<double>(calibration.observations - determined);
  // Wilson and Hilferty's cube root is nearly normal.
  const double spread = std::sqrt(2 / (9 * freedom));
  if (freedom < 1 || !(std::cbrt(result.interval.low / freedom) >
                       1 - spread * spread + kPoorFit * spread)) {
    return 1;
  }
  result.notes.push_back(
      absl::StrFormat("the misfit is %.4g, where the sigmas explain about "
                      "%.0f, so the model misses the data or the sigmas are "
                      "too small. The parameters' errors are widened to match",
                      result.estimate, freedom));
  return result.estimate / freedom;
}

void MeasureParameters(const Problem& problem, const SearchSpace& space,
                       const Sensitivity& sensitivity, double confidence,
                       Calibration& calibration, Result& result) {
  const Vector x = space.FromProblem(result.x).value_or(sensitivity.x);
  const Vector gradient =
      sensitivity.gradient + sensitivity.information * (x - sensitivity.x);
  const Box& box = space.box();
  const bool weighted = !problem.sigma.empty();
  const auto [inverse, undetermined] = Split(
      sensitivity,
      weighted ? box.Widths() : Vector::Constant(x.size(), HUGE_VAL).eval());
  const Vector left =
      box.Project(x - inverse * box.StepsFrom(x).FreeGradient(gradient)) - x;
  const Vector simulation =
      (inverse * sensitivity.gradient_covariance * inverse)
          .diagonal()
          .cwiseMax(0) +
      left.cwiseAbs2();
  const Vector data =
      (weighted ? Overdispersion(calibration,
                                 x.size() - std::ssize(undetermined), result)
                : 0) *
      inverse.diagonal();
  const double z = NormalQuantile((1 + confidence) / 2);
  const double t =
      StudentQuantile(z, std::clamp(sensitivity.freedom, 2.0, 1e6));
  for (Index i = 0; i < x.size(); ++i) {
    const bool known = std::ranges::none_of(
        undetermined,
        [&](const Vector& direction) { return direction[i] != 0; });
    const double rate = space.Rate(i, x);
    const auto error = [&](double variance) {
      return known ? rate * std::sqrt(variance) : HUGE_VAL;
    };
    const size_t place = space.Place(i);
    const auto end = [&](double side) {
      const double reach = std::sqrt(t * t * simulation[i] + z * z * data[i]);
      return space.ToProblem(x +
                             side * reach * Vector::Unit(x.size(), i))[place];
    };
    Parameter& parameter = calibration.parameters[place];
    parameter.simulation_error = error(simulation[i]);
    parameter.data_error = weighted ? error(data[i]) : NAN;
    parameter.standard_error = error(simulation[i] + data[i]);
    parameter.interval =
        known ? ConfidenceInterval{std::min(end(-1), parameter.estimate),
                                   std::max(end(1), parameter.estimate)}
              : ConfidenceInterval{LowerBound(problem, place),
                                   UpperBound(problem, place)};
  }
  for (const Vector& direction : undetermined) {
    std::vector<double> changes(result.x.size());
    for (Index i = 0; i < x.size(); ++i) {
      changes[space.Place(i)] = direction[i] * space.Rate(i, x);
    }
    const double largest = std::ranges::max(
        changes, {}, [](double change) { return std::abs(change); });
    for (double& change : changes) change = change / largest + 0.0;
    calibration.undetermined.push_back(std::move(changes));
  }
}

}  // namespace

void DescribeCalibration(const Problem& problem, const SearchSpace& space,
                         const Sensitivity* sensitivity, double confidence,
                         Result& result) {
  Calibration calibration;
  double squares = 0;
  for (size_t i = 0; i < problem.observed.size(); ++i) {
    if (std::isnan(problem.observed[i])) continue;
    ++calibration.observations;
    squares += std::pow(result.outputs[i].estimate - problem.observed[i], 2);
  }
  calibration.rms_error =
      std::sqrt(squares / static_cast<double>(calibration.observations));
  for (const std::string& name : VariableNames(problem, result.x.size())) {
    const size_t i = calibration.parameters.size();
    const double x = result.x[i];
    const bool fixed = LowerBound(problem, i) == UpperBound(problem, i);
    calibration.parameters.push_back(
        fixed ? Parameter{name,
                          x,
                          0,
                          problem.sigma.empty() ? NAN : 0.0,
                          0,
                          {x, x}}
              : Parameter{name, x});
  }
  if (sensitivity != nullptr) {
    MeasureParameters(problem, space, *sensitivity, confidence, calibration,
                      result);
  } else if (space.dimension() > 0) {
    result.notes.emplace_back(
        "the parameters' errors were not measured. That takes a search with "
        "more calls, no integers, and no constraints but linear inequalities "
        "on the variables");
  }
  result.calibration = std::move(calibration);
}

}  // namespace stratopt
