// The models of the objective and the constraints, on one set of points.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_LOCAL_MODELS_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_LOCAL_MODELS_H_

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/modelling/formula_model.h"
#include "stratopt/solvers/auto/modelling/output_model.h"
#include "stratopt/solvers/auto/modelling/point_set.h"

namespace stratopt::internal {

class LocalModels {
 public:
  LocalModels(const Context& context, Frame frame);

  const PointSet& points() const { return points_; }
  const Frame& frame() const { return points_.frame(); }
  const Vector& center() const { return frame().center(); }
  // A model of each of the goal's responses, and then of the share of failures
  // if that is a constraint.
  Eigen::Index size() const { return std::ssize(fitted_); }
  const OutputModel& operator[](Eigen::Index response) const {
    return *fitted_[response];
  }
  // The nonlinear constraints on variables.
  const std::vector<FormulaModel>& formulas() const { return formulas_; }
  // All of those, as of the last fit.
  const Responses& responses() const { return responses_; }

  void Add(DesignPoint point) { points_.Add(std::move(point)); }
  void Forget(Eigen::Index place) { points_.Forget(place); }

  // Returns false if rounding defeats it.
  [[nodiscard]] bool Fit(const FitOptions& options);
  // After a fit to exact values: the multipliers of the Lagrangian that the
  // next should fit in the objective's place.
  void set_multipliers(const Eigen::ArrayXd& multipliers);
  // After these it must be fitted again.
  void MoveTo(const Vector& x);
  void Replace(Ellipsoid ellipsoid);
  // Keeps the points, but nothing that it has learned from them.
  void Restart();

  // What a point's own calls give for the responses.
  Eigen::ArrayXd ValuesOf(const DesignPoint& point) const;
  // The responses' means at `x`: its own if they have no noise, and otherwise
  // the models'.
  DesignPoint Predicted(const Vector& x, int64_t calls) const;

 private:
  const Context& context_;
  PointSet points_;
  std::vector<std::unique_ptr<OutputModel>> fitted_;
  std::vector<FormulaModel> formulas_;
  Responses responses_;
  // In the responses' own terms, or empty.
  Eigen::ArrayXd multipliers_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_LOCAL_MODELS_H_
