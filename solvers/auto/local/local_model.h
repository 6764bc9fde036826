// The surrogate of the objective as it follows a search.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_LOCAL_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_LOCAL_MODEL_H_

#include <map>
#include <optional>
#include <vector>

#include "stratopt/models/ellipsoid.h"
#include "stratopt/models/halfspaces.h"
#include "stratopt/models/surrogate.h"
#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/local/point_set.h"
#include "stratopt/solvers/auto/settings/settings.h"

namespace stratopt::internal {

class LocalModel : public PointSet {
 public:
  // `unit` is a typical change in value over one radius, and `variances` are
  // first guesses in that unit.
  LocalModel(const AutoSettings& settings, const Observation& center,
             Ellipsoid ellipsoid, double unit, const PerTerm& variances);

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
  // The deviation of one call's noise at the centre.
  double noise() const { return std::sqrt(variances_[kNoise]) * unit_; }

  // How many values in the last fit were far higher than foreseen.
  Eigen::Index outliers() const { return outliers_; }

  void Add(Observation observation);

  // How many observations are past the window.
  Eigen::Index excess() const;
  void ForgetOldest();

  // Fits the observations, and moves the variances towards the likeliest.
  // Empty if rounding defeats every attempt.
  std::optional<Plan> Fit(const std::vector<Halfspace>& halfspaces);

  // Moves the centre. `plan` must be the latest.
  void MoveTo(const Plan& plan, const Vector& x);

  // As PointSet::Reshaped says.
  void Reshape(const Plan& plan, double rate, double radius_factor,
               const Vector& extents);
  void Replace(Ellipsoid ellipsoid, double radius_factor);

 private:
  Evidence Gather(std::vector<int>& blocks) const;
  void Learn(const Surrogate& surrogate);

  const AutoSettings& settings_;

  double unit_;
  TermVariances variances_;
  double curvature_ = 1;
  double roughness_ = 0;
  double misfit_ = 0;
  Eigen::Index outliers_ = 0;
  int fits_ = 0;

  std::map<int, double> center_values_;  // By block.
  // The last fit about the present centre, from which heights are foreseen.
  QuadraticModel expansion_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_LOCAL_MODEL_H_
