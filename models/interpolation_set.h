// SPIM: linear or quadratic interpolation through a centre and a poised set of
// points around it (Shashaani, Hashemi and Pasupathy 2018, Definitions 2.1 to
// 2.3), with the geometry kept by Lagrange polynomials.

#ifndef STRATOPT_MODELS_INTERPOLATION_SET_H_
#define STRATOPT_MODELS_INTERPOLATION_SET_H_

#include <optional>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/models/quadratic_model.h"

namespace stratopt {

enum class Degree { kLinear, kQuadratic };

// Points are offsets from the centre, which is in the set but is not counted.
class InterpolationSet {
 public:
  // The columns of a well-poised set within `radius` and the box of `steps`:
  // points on the axes and, for a quadratic, between each pair of them.
  static Matrix Design(Degree degree, double radius, const Box& steps);

  // The set of those points.
  InterpolationSet(Degree degree, double radius, const Box& steps);

  // The set of any columns of the right number, unless they are not poised or
  // might not be if each variable moved by its `rounding`.
  static std::optional<InterpolationSet> Through(Degree degree,
                                                 const Matrix& points,
                                                 const Vector& rounding,
                                                 double radius,
                                                 const Box& steps);

  // d, or d (d + 3) / 2.
  Eigen::Index size() const { return points_.cols(); }
  Vector point(Eigen::Index j) const { return points_.col(j); }

  // Each point's Lagrange polynomial at `offset`. The centre's is 1 less the
  // sum.
  Vector LagrangeValues(const Vector& offset) const;
  QuadraticModel LagrangePolynomial(Eigen::Index j) const;

  // Λ: the largest size of any Lagrange polynomial, the centre's included, in
  // the region. It bounds how much the model magnifies errors in the values.
  double Poisedness() const;

  // Requires polynomial j not to vanish at `offset`. It costs O(size^2).
  void Replace(Eigen::Index j, const Vector& offset);

  // Swaps in as many of `old_points` as leave every point's Lagrange polynomial
  // within `limit`, which must exceed 1. Returns, for each point of the set,
  // its index in `old_points` if it is one.
  std::vector<std::optional<size_t>> Adopt(
      const std::vector<Vector>& old_points, double limit);

  // The model through these values, each less the centre's.
  QuadraticModel Fit(const Vector& increases) const;

 private:
  struct Peak {
    Vector offset;
    double size;
  };

  // It leaves the Lagrange polynomials to be found.
  InterpolationSet(Degree degree, Matrix points, double radius, Box steps);

  // The monomials of offset / radius, without the constant.
  Vector Basis(const Vector& offset) const;
  // A row of those for each point.
  Matrix BasisAtPoints() const;
  QuadraticModel Polynomial(const Vector& coefficients) const;
  // Where constant + polynomial is largest in size.
  Peak FindPeak(double constant, QuadraticModel polynomial) const;
  // Replaces the worst point, if any is over the limit, and returns its index.
  std::optional<Eigen::Index> RepairOne(double limit);

  Degree degree_;
  double radius_;
  Box steps_;
  Matrix points_;
  Matrix lagrange_;  // Column j holds the coefficients of polynomial j.
};

}  // namespace stratopt

#endif  // STRATOPT_MODELS_INTERPOLATION_SET_H_
