#include "stratopt/solvers/estimation/calibration.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "stratopt/base/principal_axes.h"
#include "stratopt/sampling/scores.h"

namespace stratopt {
namespace {

using Eigen::Index;

// With columns of J of length 1, a direction whose information is under this is
// lost in rounding. So is one that is under this many times its uncertainty.
constexpr double kLeastInformation = 1e-18;
constexpr double kErrorMultiple = 3;
// A variable with less than this share of a direction is no part of it.
constexpr double kLeastPart = 0.1;
// In standard deviations of chi-squared, a misfit that the sigmas cannot
// explain.
constexpr double kPoorFit = 3;
// The search's steps resolve no less than this share of a variable's size.
constexpr double kAtBound = 1e-8;

struct Directions {
  // A column for each direction that has information, as long as its standard
  // error. So this times its transpose is the inverse of the information.
  Matrix errors;
  std::vector<Vector> undetermined;
};

// The square of how far a step moves the residuals.
double Information(const Sensitivity& sensitivity, const Vector& step) {
  return (sensitivity.jacobian * step).squaredNorm() -
         step.dot(sensitivity.noise * step);
}

// `ranges` are how far the variables may go, if the sigmas give the information
// a scale, and otherwise infinite. Those that are `held` are left out.
Directions Split(const Sensitivity& sensitivity, const Vector& ranges,
                 const Mask& held) {
  const Index size = ranges.size();
  Directions directions = {Matrix::Zero(size, size)};
  const Matrix all = sensitivity.jacobian.transpose() * sensitivity.jacobian -
                     sensitivity.noise;
  // The slopes of a variable that has no effect are all error, which would mix
  // it up with the others.
  std::vector<Index> effective;
  for (Index i = 0; i < size; ++i) {
    if (held[i]) continue;
    if (all(i, i) > kErrorMultiple * sensitivity.uncertainty(i, i)) {
      effective.push_back(i);
    } else {
      directions.undetermined.emplace_back(Vector::Unit(size, i));
    }
  }
  if (effective.empty()) return directions;
  const Matrix among = all(effective, effective);
  const Vector scales = among.diagonal().array().rsqrt();
  const PrincipalAxes axes(scales.asDiagonal() * among * scales.asDiagonal());
  for (Index k = 0; k < scales.size(); ++k) {
    Vector direction = Vector::Zero(size);
    direction(effective) = scales.cwiseProduct(axes.directions.col(k));
    const double uncertainty =
        direction.dot(sensitivity.uncertainty * direction);
    // The eigenvalue is the same, but only to within the largest one's
    // rounding.
    const double information = Information(sensitivity, direction);
    if (information >
            std::max(kLeastInformation, kErrorMultiple * uncertainty) &&
        direction.cwiseQuotient(ranges).squaredNorm() < information) {
      directions.errors.col(k) =
          direction / std::sqrt(information - uncertainty);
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

// The variance of an observation over the square of its sigma, or of 1 if there
// is none.
struct Dispersion {
  double variance = 1;
  double freedom = HUGE_VAL;
};

// It is above 1 if the sigmas cannot explain the misfit.
Dispersion Overdispersion(double freedom, Result& result) {
  // Wilson and Hilferty's cube root is nearly normal.
  const double spread = std::sqrt(2 / (9 * freedom));
  if (freedom < 1 || !(std::cbrt(result.interval.low / freedom) >
                       1 - spread * spread + kPoorFit * spread)) {
    return {};
  }
  result.notes.push_back(
      absl::StrFormat("the misfit is %.4g, where the sigmas explain about "
                      "%.0f, so the model misses the data or the sigmas are "
                      "too small. The parameters' errors are widened to match",
                      result.estimate, freedom));
  return {result.estimate / freedom, freedom};
}

// From the misfit that would be left at `best`. The search's model shows that
// better than the few fresh calls do. It is NaN with no freedom.
Dispersion ResidualDispersion(const Sensitivity& sensitivity,
                              const Vector& best, double freedom,
                              const Result& result) {
  if (freedom < 1) return {NAN};
  const Vector step = best - sensitivity.x;
  const double misfit = sensitivity.misfit +
                        2 * sensitivity.gradient.dot(step) +
                        Information(sensitivity, step);
  return {std::max(0.0, std::fmin(misfit, result.interval.high)) / freedom,
          freedom};
}

// For each of the solver's variables, what rounding is in proportion to.
Vector Sizes(const SearchSpace& space, const Vector& x) {
  const Vector start = space.given_start().cwiseAbs();
  return (start.array() > 0)
      .select(start, space.length())
      .cwiseMax(x.cwiseAbs());
}

std::vector<std::string> NamesAtBounds(const SearchSpace& space,
                                       const Vector& x) {
  const Box room = space.box().StepsFrom(x);
  const Vector near = kAtBound * Sizes(space, x);
  std::vector<std::string> names;
  for (Index i = 0; i < x.size(); ++i) {
    if (!space.categorical()[i] &&
        std::min(-room.lower[i], room.upper[i]) <= near[i]) {
      names.push_back(space.Name(i));
    }
  }
  return names;
}

void AddUndetermined(const SearchSpace& space, const Vector& x,
                     const std::vector<Vector>& undetermined,
                     Calibration& calibration) {
  for (const Vector& direction : undetermined) {
    std::vector<double> changes(space.problem_dimension());
    for (Index i = 0; i < x.size(); ++i) {
      changes[space.Place(i)] = direction[i] * space.Rate(i, x);
    }
    const double largest = std::ranges::max(
        changes, {}, [](double change) { return std::abs(change); });
    for (double& change : changes) change = change / largest + 0.0;
    calibration.undetermined.push_back(std::move(changes));
  }
}

// An equality on the variables leaves no doubt of one of their combinations.
Sensitivity WithEqualities(Sensitivity sensitivity, const Region& region) {
  constexpr double kWeight = 1e4;
  Matrix& jacobian = sensitivity.jacobian;
  const Vector sizes = jacobian.colwise().norm().array() + DBL_MIN;
  for (Index j = 0; j < region.equal.size(); ++j) {
    if (!region.equal[j]) continue;
    const auto normal = region.normals.col(j);
    const double length =
        (normal.array() == 0)
            .select(HUGE_VAL, normal.cwiseAbs().cwiseQuotient(sizes))
            .minCoeff();
    jacobian.conservativeResize(jacobian.rows() + 1, Eigen::NoChange);
    jacobian.bottomRows<1>() = kWeight / length * normal.transpose();
  }
  return sensitivity;
}

void MeasureParameters(const Problem& problem, const SearchSpace& space,
                       const Sensitivity& sensitivity, double confidence,
                       Calibration& calibration, Result& result) {
  const Vector x = space.FromProblem(result.x).value_or(sensitivity.x);
  const Vector offset = x - sensitivity.x;
  const Vector gradient =
      sensitivity.gradient +
      sensitivity.jacobian.transpose() * (sensitivity.jacobian * offset) -
      sensitivity.noise * offset;
  const Box& box = space.box();
  const Mask& integer = space.region().integer;
  const bool weighted = !problem.sigma.empty();
  const auto [errors, undetermined] = Split(
      sensitivity,
      weighted ? box.Widths() : Vector::Constant(x.size(), HUGE_VAL).eval(),
      integer);
  const Vector best =
      box.Project(x - errors * (errors.transpose() *
                                box.StepsFrom(x).FreeGradient(gradient)));
  const Matrix shifts =
      errors * (errors.transpose() * sensitivity.gradient_covariance * errors);
  const Vector simulation =
      shifts.cwiseProduct(errors).rowwise().sum().cwiseMax(0) +
      (best - x).cwiseAbs2() + (DBL_EPSILON * Sizes(space, x)).cwiseAbs2();
  const auto freedom = static_cast<double>(calibration.observations - x.size() +
                                           std::ssize(undetermined) +
                                           space.region().equal.count());
  const Dispersion dispersion =
      weighted ? Overdispersion(freedom, result)
               : ResidualDispersion(sensitivity, best, freedom, result);
  if (!weighted) calibration.residual_sigma = std::sqrt(dispersion.variance);
  const Vector data =
      std::fmax(dispersion.variance, 0) * errors.rowwise().squaredNorm();
  const double simulation_errors =
      TwoSidedQuantile(confidence, std::max(sensitivity.freedom, 2.0));
  const double data_errors = TwoSidedQuantile(confidence, dispersion.freedom);
  for (Index i = 0; i < x.size(); ++i) {
    if (integer[i]) continue;
    const bool known = std::ranges::none_of(
        undetermined,
        [&](const Vector& direction) { return direction[i] != 0; });
    const double rate = space.Rate(i, x);
    const auto error = [&](double variance) {
      return known ? rate * std::sqrt(variance) : HUGE_VAL;
    };
    const size_t place = space.Place(i);
    const auto end = [&](double side) {
      const double reach =
          std::hypot(simulation_errors * std::sqrt(simulation[i]),
                     data_errors * std::sqrt(data[i]));
      return space.ToProblem(x +
                             side * reach * Vector::Unit(x.size(), i))[place];
    };
    Parameter& parameter = calibration.parameters[place];
    parameter.simulation_error = error(simulation[i]);
    parameter.data_error =
        std::isnan(dispersion.variance) ? NAN : error(data[i]);
    parameter.standard_error = error(simulation[i] + data[i]);
    parameter.interval =
        known ? ConfidenceInterval{std::min(end(-1), parameter.estimate),
                                   std::max(end(1), parameter.estimate)}
              : ConfidenceInterval{LowerBound(problem, place),
                                   UpperBound(problem, place)};
  }
  AddUndetermined(space, x, undetermined, calibration);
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
    calibration.parameters.push_back(fixed ? Parameter{name, x, 0, 0, 0, {x, x}}
                                           : Parameter{name, x});
  }
  if (const std::optional<Vector> x = space.FromProblem(result.x)) {
    calibration.at_bounds = NamesAtBounds(space, *x);
  }
  if (sensitivity != nullptr) {
    MeasureParameters(problem, space,
                      WithEqualities(*sensitivity, space.region()), confidence,
                      calibration, result);
  } else if (space.dimension() > 0) {
    result.notes.emplace_back(
        "the parameters' errors were not measured. That takes a search with "
        "more calls");
  }
  result.calibration = std::move(calibration);
}

}  // namespace stratopt
