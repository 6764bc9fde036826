// The surrogate as it follows a search: the calls that it remembers, its centre
// and ellipsoid, and what it has learned of the terms' variances.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_MODEL_H_

#include <deque>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/models/halfspaces.h"
#include "stratopt/models/surrogate.h"
#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/constants.h"
#include "stratopt/solvers/auto/ellipsoid.h"

namespace stratopt::internal {

struct Observation {
  Vector x;
  double value = 0;
  double calls = 1;
  // The same for observations on the same scenarios.
  int block = 0;
};

// A fit, and the step that it suggests. Lengths are in radii of the ellipsoid,
// and values in LocalModel::unit().
struct Plan {
  Surrogate surrogate;
  Vector step;
  // The decrease that the step promises.
  double predicted_reduction = 0;
  // The decrease that is expected to be missed because the slope is uncertain.
  double regret = 0;
  // An error e in the slope costs |weights' e|^2 / 2.
  Matrix weights;
  // The Hessian's eigenvectors, and their curvatures' sizes plus a floor below
  // which a curvature could not matter.
  Matrix directions;
  Eigen::ArrayXd stiffness;
};

class LocalModel {
 public:
  // `unit` is a typical change in value over one radius, and `variances` are
  // first guesses in that unit.
  LocalModel(const Constants& constants, const Observation& center,
             Ellipsoid ellipsoid, double unit, const PerTerm& variances);

  const Vector& center() const { return center_; }
  const Ellipsoid& ellipsoid() const { return ellipsoid_; }
  const std::deque<Observation>& observations() const { return observations_; }
  double unit() const { return unit_; }
  // The Hessian's mean size, in units.
  double curvature() const { return curvature_; }
  PerTerm& variances() { return variances_.values(); }
  // The fitted value at the centre, on the newest observation's scenarios.
  double value() const { return center_values_.at(observations_.back().block); }
  // The share of the evidence that no smooth term explains.
  double roughness() const { return roughness_; }
  // The part of that which narrower probes would remove.
  double misfit() const { return misfit_; }
  // The deviation of one call's noise at the centre, and its degrees of
  // freedom.
  double noise() const { return std::sqrt(variances_[kNoise]) * unit_; }
  double noise_freedom() const { return noise_freedom_; }

  // How many values in the last fit were far higher than foreseen.
  Eigen::Index outliers() const { return outliers_; }

  Vector PointAt(const Vector& u) const {
    return center_ + ellipsoid_.radii() * u;
  }
  Vector UnitsOf(const Vector& x) const {
    return ellipsoid_.ToUnits(x - center_);
  }
  // The faces of `box` that are near enough to matter.
  std::vector<Halfspace> Halfspaces(const Box& box) const;

  void Add(Observation observation);

  // The median of the observations' calls.
  double usual_calls() const;
  // How many observations are past the window.
  Eigen::Index excess() const;
  void ForgetOldest();

  // Fits the observations, and moves the variances towards the likeliest.
  // Empty if rounding defeats every attempt.
  std::optional<Plan> Fit(const std::vector<Halfspace>& halfspaces);

  // Moves the centre. `plan` must be the latest.
  void MoveTo(const Plan& plan, const Vector& x);

  // Moves the ellipsoid by `rate` towards the shape that `plan` shows,
  // multiplies it by `radius_factor` and keeps it within `extents`.
  void Reshape(const Plan& plan, double rate, double radius_factor,
               const Vector& extents);
  void Replace(Ellipsoid ellipsoid, double radius_factor);

 private:
  Evidence Gather(std::vector<int>& blocks) const;
  void Learn(const Surrogate& surrogate);

  const Constants& constants_;
  Vector center_;
  Ellipsoid ellipsoid_;
  double unit_;
  TermVariances variances_;
  double curvature_ = 1;
  double roughness_ = 0;
  double misfit_ = 0;
  double noise_freedom_ = 0;
  Eigen::Index outliers_ = 0;
  int fits_ = 0;
  std::deque<Observation> observations_;
  std::map<int, double> center_values_;  // By block.
  // The last fit about the present centre, from which heights are foreseen.
  QuadraticModel expansion_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_MODEL_H_
