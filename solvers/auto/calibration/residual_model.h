// A surrogate of every residual of a calibration. They share one factorisation,
// since they are observed at the same points.

#ifndef STRATOPT_SOLVERS_AUTO_CALIBRATION_RESIDUAL_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_CALIBRATION_RESIDUAL_MODEL_H_

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/point_set.h"
#include "stratopt/solvers/auto/settings/settings.h"
#include "stratopt/solvers/goal/design_point.h"
#include "stratopt/solvers/goal/sensitivity.h"

namespace stratopt::internal {

// A design point's mean residuals.
Observation ObservationOf(const DesignPoint& point, Eigen::Index residuals);

// Its values are those of the misfit, over the square of the model's unit.
struct ResidualPlan : Plan {
  // The decrease that is expected to be missed because the residuals at the
  // centre are uncertain, and not their slopes.
  double level_regret = 0;

  // The misfit at the centre.
  double value = 0;
};

class ResidualModel : public PointSet {
 public:
  struct Noise {
    bool any = false;
    // Whether a block's observations share their scenarios.
    bool shared = false;
    // One call's variance in each residual, to begin with.
    double variance = 0;
  };

  ResidualModel(const AutoSettings& settings, const Vector& center,
                Ellipsoid ellipsoid)
      : PointSet(center, std::move(ellipsoid)),
        settings_(settings),
        variances_(LearningRules(settings)) {}

  // A typical change in a residual over one radius.
  double unit() const { return unit_; }
  // The share of the evidence that is put down to noise or kinks.
  double roughness() const { return roughness_; }
  bool full() const;

  void Add(Observation observation) {
    observations_.push_back(std::move(observation));
  }
  // Drops the observations that are past the window.
  void Forget();
  void SetNoise(const Noise& noise) { noise_ = noise; }

  // Fits the observations, learns the variances and finds a step. Empty if
  // rounding defeats that.
  std::optional<ResidualPlan> Fit(const std::vector<Halfspace>& halfspaces);
  // By the latest plan: the misfit at `u`, less that at the centre.
  double Change(const ResidualPlan& plan, const Vector& u) const;
  Sensitivity Describe(const ResidualPlan& plan) const;
  // What noise adds to one call's sum of squares at the centre.
  double NoiseOfCall(const ResidualPlan& plan) const;

  void MoveTo(const Vector& x) { center_ = x; }
  // As PointSet::Reshaped says.
  void Reshape(const Plan& plan, double rate, double radius_factor,
               const Vector& extents);

 private:
  // The residuals at a point, less `base_`, then their slopes; and the part of
  // those columns' products that is noise.
  struct Expansion {
    Matrix columns;
    Matrix noise;
  };

  Evidence Gather();
  void UseTerms();
  Expansion ExpandAt(const Surrogate& surrogate, const Vector& u) const;
  // Of the misfit.
  QuadraticModel Quadratic(const Surrogate& surrogate, const Vector& u,
                           const Expansion& expansion, bool second_order) const;
  // Returns whether a variance is still far too small.
  bool Learn(const Surrogate& surrogate);
  void FindStep(const std::vector<Halfspace>& halfspaces,
                ResidualPlan& plan) const;
  void Weigh(ResidualPlan& plan) const;

  const AutoSettings& settings_;
  TermVariances variances_;
  Noise noise_;
  double unit_ = 0;
  double roughness_ = 0;
  double freedom_ = HUGE_VAL;

  // Of the latest fit, in units: the residuals of the observation nearest the
  // centre, and a column for each observation's difference from those.
  Vector base_;
  Matrix differences_;
  // The share of each observation's own variance that is noise.
  Eigen::ArrayXd noise_share_;
  Expansion here_;
  // An orthonormal basis of the residuals and their slopes, and how the errors
  // are spread over that, with a mean variance of 1.
  Matrix basis_;
  Matrix error_shape_;
  // The errors of all the residuals, over the mean of those in the basis.
  double error_count_ = 1;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CALIBRATION_RESIDUAL_MODEL_H_
