#include "stratopt/solvers/auto/race/differences.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "stratopt/base/principal_axes.h"
#include "stratopt/models/diagonal_model.h"
#include "stratopt/solvers/auto/modelling/misfit_model.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// As shares of a variable's size, the steps in the order that they are tried.
// Curvature calls for a short one, and outputs of few digits for a long one.
constexpr std::array kSteps = {1e-4, 1e-5, 1e-3, 1e-6, 1e-2};
// No more are tried once the weakest direction's information is this many
// times what the slopes' errors could account for.
constexpr double kClearly = 1000;

struct Slopes {
  // Each column's squared error, as a share of its squared length.
  Eigen::ArrayXd RelativeErrors() const {
    return errors.array() /
           jacobian.colwise().squaredNorm().transpose().array();
  }

  Vector residuals;
  Matrix jacobian;
  // The square of each column's error.
  Vector errors;
};

// From a parabola through two calls along each of the `variables`. Empty if
// calls fail, or too few are left.
Task<std::optional<Slopes>> Differentiate(const Context& context,
                                          const Vector& x,
                                          const std::vector<Index>& variables,
                                          double step) {
  const Index size = std::ssize(variables);
  const Box room = context.box().StepsFrom(x);
  std::vector<Vector> points = {x};
  // Each column turns the changes at a variable's two points into its slope.
  Matrix weights = Matrix::Zero(2 * size, size);
  for (Index k = 0; k < size; ++k) {
    const Index i = variables[k];
    const auto [first, second] =
        AxisOffsets(step * std::max(context.scaling.sizes()[i], std::abs(x[i])),
                    room.lower[i], room.upper[i]);
    points.emplace_back(x + first * Vector::Unit(x.size(), i));
    points.emplace_back(x + second * Vector::Unit(x.size(), i));
    weights(2 * k, k) = second / first / (second - first);
    weights(2 * k + 1, k) = first / second / (first - second);
  }
  if (context.search.remaining() < 2 * size) co_return std::nullopt;
  const std::vector<DesignPoint> design =
      co_await context.oracle.Survey(points);
  if (!std::ranges::all_of(design, &DesignPoint::worked)) {
    co_return std::nullopt;
  }
  Slopes slopes = {ResidualsOf(design[0], context.goal).col(0)};
  Matrix offsets(size, 2 * size);
  Matrix changes(slopes.residuals.size(), 2 * size);
  for (Index k = 0; k < 2 * size; ++k) {
    offsets.col(k) = (design[k + 1].x - x)(variables);
    changes.col(k) =
        ResidualsOf(design[k + 1], context.goal).col(0) - slopes.residuals;
  }
  // A constraint may have moved the points off their axes.
  weights = Ellipsoid((offsets * weights).transpose())
                .ToUnits(weights.transpose())
                .transpose();
  slopes.jacobian = changes * weights;
  if (!slopes.jacobian.allFinite()) co_return std::nullopt;
  // What the slopes leave unexplained bounds their error.
  slopes.errors =
      weights.cwiseAbs2().transpose() *
      (changes - slopes.jacobian * offsets).colwise().squaredNorm().transpose();
  co_return slopes;
}

bool Clear(const Slopes& slopes) {
  const Eigen::ArrayXd errors = slopes.RelativeErrors();
  if (!errors.allFinite()) return false;
  const Matrix unit = slopes.jacobian.colwise().normalized();
  return PrincipalAxes(unit.transpose() * unit).variances.minCoeff() >
         kClearly * errors.maxCoeff();
}

// Two steps' slopes differ by about the larger of their errors, which is often
// far less than one step can vouch for.
void Improve(const Slopes& neighbour, Slopes& next, Slopes& best) {
  next.errors = (next.jacobian - neighbour.jacobian).colwise().squaredNorm();
  const Eigen::ArrayXd before = best.RelativeErrors();
  const Eigen::ArrayXd after = next.RelativeErrors();
  for (Index k = 0; k < before.size(); ++k) {
    if (!(after[k] < std::fmin(before[k], HUGE_VAL))) continue;
    best.jacobian.col(k) = next.jacobian.col(k);
    best.errors[k] = next.errors[k];
  }
}

}  // namespace

Task<std::shared_ptr<const Sensitivity>> SensitivityByDifferences(
    const Context& context, const Vector& x) {
  const Index size = x.size();
  std::vector<Index> variables;
  for (Index i = 0; i < size; ++i) {
    if (!context.search.space().region().integer[i]) variables.push_back(i);
  }
  if (variables.empty()) co_return nullptr;
  std::optional<Slopes> best =
      co_await Differentiate(context, x, variables, kSteps[0]);
  if (!best) co_return nullptr;
  // Those of the longest step so far, and of the shortest.
  std::array ends = {*best, *best};
  for (size_t k = 1; k < kSteps.size() && !Clear(*best); ++k) {
    std::optional<Slopes> next =
        co_await Differentiate(context, x, variables, kSteps[k]);
    if (!next) continue;
    Improve(ends[k % 2], *next, *best);
    ends[k % 2] = *next;
  }
  Matrix jacobian = Matrix::Zero(best->residuals.size(), size);
  jacobian(Eigen::all, variables) = best->jacobian;
  Vector errors = Vector::Zero(size);
  errors(variables) = best->errors;
  // At a limit the slope that is left is no error of the search.
  const Vector gradient = jacobian.transpose() * best->residuals *
                          (context.oracle.violations() > 0 ? 0 : 1);
  co_return std::make_shared<Sensitivity>(Sensitivity{
      x, jacobian, Matrix::Zero(size, size), errors.asDiagonal(),
      best->residuals.squaredNorm(), gradient, Matrix::Zero(size, size)});
}

}  // namespace stratopt::internal
