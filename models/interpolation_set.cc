#include "stratopt/models/interpolation_set.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "Eigen/LU"
#include "stratopt/models/dense_subproblem.h"
#include "stratopt/models/diagonal_model.h"

namespace stratopt {

using Eigen::Index;

Matrix InterpolationSet::Design(Degree degree, double radius,
                                const Box& steps) {
  const Index dimension = steps.lower.size();
  const bool quadratic = degree == Degree::kQuadratic;
  Matrix points = Matrix::Zero(
      dimension, quadratic ? dimension * (dimension + 3) / 2 : dimension);
  Index next = dimension;
  for (Index i = 0; i < dimension; ++i) {
    auto [longer, shorter] =
        AxisOffsets(radius, steps.lower[i], steps.upper[i]);
    if (std::abs(shorter) > std::abs(longer)) std::swap(longer, shorter);
    points(i, i) = longer;
    if (!quadratic) continue;
    points(i, next++) = shorter;
    for (Index j = 0; j < i; ++j) {
      points.col(next++) =
          (points.col(i) + points.col(j)) / std::numbers::sqrt2;
    }
  }
  return points;
}

InterpolationSet::InterpolationSet(Degree degree, Matrix points, double radius,
                                   Box steps)
    : degree_(degree),
      radius_(radius),
      steps_(std::move(steps)),
      points_(std::move(points)) {}

InterpolationSet::InterpolationSet(Degree degree, double radius,
                                   const Box& steps)
    : InterpolationSet(degree, Design(degree, radius, steps), radius, steps) {
  lagrange_ = BasisAtPoints().inverse();
}

std::optional<InterpolationSet> InterpolationSet::Through(
    Degree degree, const Matrix& points, const Vector& rounding, double radius,
    const Box& steps) {
  // The arithmetic adds an error of its own to that of the points.
  const double error =
      1e-14 +
      rounding.cwiseQuotient(points.cwiseAbs().rowwise().maxCoeff()).maxCoeff();
  InterpolationSet set(degree, points, radius, steps);
  Matrix basis = set.BasisAtPoints();
  // Poisedness does not depend on the variables' units, so nor may this test.
  const Vector scales = basis.cwiseAbs().colwise().maxCoeff().cwiseInverse();
  basis *= scales.asDiagonal();
  const Matrix inverse = basis.inverse();
  set.lagrange_ = scales.asDiagonal() * inverse;
  if (!set.lagrange_.allFinite() ||
      !(basis.norm() * inverse.norm() * error < 0.1)) {
    return std::nullopt;
  }
  return set;
}

Matrix InterpolationSet::BasisAtPoints() const {
  Matrix basis(size(), size());
  for (Index j = 0; j < size(); ++j) basis.row(j) = Basis(point(j));
  return basis;
}

Vector InterpolationSet::Basis(const Vector& offset) const {
  const Vector unit = offset / radius_;
  Vector basis(size());
  basis.head(unit.size()) = unit;
  for (Index i = 0, next = unit.size(); next < size(); next += ++i) {
    basis.segment(next, i + 1) = unit[i] * unit.head(i + 1);
    basis[next + i] /= 2;
  }
  return basis;
}

QuadraticModel InterpolationSet::Polynomial(const Vector& coefficients) const {
  const Index dimension = points_.rows();
  QuadraticModel model = {coefficients.head(dimension) / radius_};
  if (degree_ == Degree::kLinear) return model;
  model.hessian.resize(dimension, dimension);
  for (Index i = 0, next = dimension; i < dimension; ++i) {
    for (Index j = 0; j <= i; ++j) {
      model.hessian(i, j) = model.hessian(j, i) =
          coefficients[next++] / radius_ / radius_;
    }
  }
  return model;
}

Vector InterpolationSet::LagrangeValues(const Vector& offset) const {
  return lagrange_.transpose() * Basis(offset);
}

QuadraticModel InterpolationSet::LagrangePolynomial(Index j) const {
  return Polynomial(lagrange_.col(j));
}

QuadraticModel InterpolationSet::Fit(const Vector& increases) const {
  return Polynomial(lagrange_ * increases);
}

InterpolationSet::Peak InterpolationSet::FindPeak(
    double constant, QuadraticModel polynomial) const {
  const Vector lowest = SolveDenseSubproblem(polynomial, radius_, steps_);
  const double low = std::abs(constant + polynomial.Change(lowest));
  polynomial = {-polynomial.gradient, -polynomial.hessian};
  const Vector highest = SolveDenseSubproblem(polynomial, radius_, steps_);
  const double high = std::abs(constant - polynomial.Change(highest));
  return low > high ? Peak{lowest, low} : Peak{highest, high};
}

double InterpolationSet::Poisedness() const {
  double largest = FindPeak(1, Polynomial(-lagrange_.rowwise().sum())).size;
  for (Index j = 0; j < size(); ++j) {
    largest = std::max(largest, FindPeak(0, LagrangePolynomial(j)).size);
  }
  return largest;
}

void InterpolationSet::Replace(Index j, const Vector& offset) {
  const Vector values = LagrangeValues(offset);
  const Vector normalized = lagrange_.col(j) / values[j];
  lagrange_.noalias() -= normalized * values.transpose();
  lagrange_.col(j) = normalized;
  points_.col(j) = offset;
}

std::optional<Index> InterpolationSet::RepairOne(double limit) {
  // How far each axis can reach bounds a polynomial without an eigenproblem.
  const Vector reach = steps_.upper.cwiseMax(-steps_.lower).cwiseMin(radius_);
  std::vector<std::pair<double, Index>> suspects;
  for (Index j = 0; j < size(); ++j) {
    const QuadraticModel polynomial = LagrangePolynomial(j);
    double bound = std::min(radius_ * polynomial.gradient.norm(),
                            reach.dot(polynomial.gradient.cwiseAbs()));
    if (degree_ == Degree::kQuadratic) {
      bound += std::min(radius_ * radius_ * polynomial.hessian.norm(),
                        reach.dot(polynomial.hessian.cwiseAbs() * reach)) /
               2;
    }
    if (bound > limit) suspects.emplace_back(-bound, j);
  }
  std::ranges::sort(suspects);
  for (const auto& [bound, j] : suspects) {
    const Peak peak = FindPeak(0, LagrangePolynomial(j));
    if (peak.size <= limit) continue;
    Replace(j, peak.offset);
    return j;
  }
  return std::nullopt;
}

std::vector<std::optional<size_t>> InterpolationSet::Adopt(
    const std::vector<Vector>& old_points, double limit) {
  std::vector<std::optional<size_t>> origins(size());
  bool adopted = false;
  for (size_t old = 0; old < old_points.size(); ++old) {
    Vector sizes = LagrangeValues(old_points[old]).cwiseAbs();
    for (Index j = 0; j < size(); ++j) {
      if (origins[j]) sizes[j] = 0;
    }
    // The swap divides a polynomial by this value.
    Index j = 0;
    if (!(sizes.maxCoeff(&j) >= 2 / limit)) continue;
    Replace(j, old_points[old]);
    origins[j] = old;
    adopted = true;
  }
  // Each repair multiplies the set's volume by over `limit`, so this ends.
  while (const std::optional<Index> j =
             adopted ? RepairOne(limit) : std::nullopt) {
    origins[*j].reset();
  }
  return origins;
}

}  // namespace stratopt
