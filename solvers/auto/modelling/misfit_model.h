// A calibration's sum of squares, from a model of every residual.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_MISFIT_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_MISFIT_MODEL_H_

#include <optional>

#include "stratopt/solvers/auto/modelling/output_model.h"
#include "stratopt/solvers/goal/sensitivity.h"

namespace stratopt::internal {

// A column for each call of a point, with the misfit's weighted residuals.
Matrix ResidualsOf(const DesignPoint& point, const Goal& goal);

// The residuals share one factorisation, since they are observed at the same
// points. So d + 1 points give it the misfit's Hessian.
class MisfitModel : public OutputModel {
 public:
  explicit MisfitModel(const Context& context)
      : OutputModel(context, Role::kObjective, 0) {}

  void Move(const Vector& /*u*/) override {}

  double unit() const override { return unit_ * unit_; }
  double Value(const Vector& u) const override;
  QuadraticModel ExpandAt(const Vector& u) const override;
  // Gauss and Newton's.
  std::optional<QuadraticModel> ConvexAt(const Vector& u) const override;
  double Mean(const Vector& u) const override;
  double ErrorRatio(double reduction) const override;
  std::optional<Matrix> LevelCovariance() const override;
  bool Explodes(const DesignPoint& point, const DesignPoint* base,
                const Frame& frame, double reduction) const override;

  // Of the last fit, which must have learned. `force` is what the constraints
  // add to the misfit's slope.
  Sensitivity Describe(const Frame& frame, const Vector& force) const;

 private:
  // The residuals at a point, less `base_`, then their slopes; and the part of
  // those columns' products that is noise.
  struct Expansion {
    Matrix columns;
    Matrix noise;
  };

  std::optional<double> Scale(const PointSet& points,
                              const Observed& observed) override;
  void Gather(const PointSet& points, const Observed& observed,
              Evidence& evidence) override;
  bool Update() override;
  Surrogate::Shares Explain(const PointSet& points,
                            const Observed& observed) override;

  // Sets `base_` and `differences_`, and returns a unit for them.
  double Read(const PointSet& points);
  double NoiseOfResidual() const;
  Expansion ResidualsAt(const Vector& u) const;
  QuadraticModel Quadratic(const Vector& u, bool second_order) const;

  // In units: the residuals of the point nearest the centre, and a column for
  // each point's difference from those.
  Vector base_;
  Matrix differences_;
  // The variance that noise gives each point.
  Eigen::ArrayXd noise_;
  Expansion here_;
  // The misfit at the centre, and the variance of a residual's error there.
  double value_ = 0;
  double level_variance_ = 0;
  double damping_ = 0;
  // An orthonormal basis of the residuals and their slopes, and how the errors
  // are spread over that, with a mean variance of 1.
  Matrix basis_;
  Matrix error_shape_;
  // The errors of all the residuals, over the mean of those in the basis.
  double error_count_ = 1;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_MISFIT_MODEL_H_
