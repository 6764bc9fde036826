// A nonlinear constraint on the variables, which is its own model.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_FORMULA_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_FORMULA_MODEL_H_

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/common/frame.h"
#include "stratopt/solvers/auto/modelling/response_model.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt::internal {

class FormulaModel : public ResponseModel {
 public:
  // `space` and `constraint` must outlive it.
  FormulaModel(const SearchSpace& space, const Constraint& constraint,
               Frame frame)
      : space_(space), constraint_(constraint), frame_(std::move(frame)) {
    const auto [value, slope] = space.Excess(constraint, frame_.center());
    const double change = (frame_.radii().transpose() * slope).norm();
    traits_.flat = !std::isfinite(value + change);
    if (!traits_.flat) {
      unit_ = std::max({change, 1e-3 * std::abs(value), 1e-300});
    }
  }

  double unit() const override { return unit_; }
  double Value(const Vector& u) const override {
    return std::min(
        1e3, space_.Excess(constraint_, frame_.PointAt(u)).first / unit_);
  }
  QuadraticModel ExpandAt(const Vector& u) const override {
    return ExpandBySlopes([this](const Vector& v) { return Slope(v); }, u,
                          1e-3);
  }
  Vector Slope(const Vector& u) const {
    const Vector slope = frame_.radii().transpose() *
                         space_.Excess(constraint_, frame_.PointAt(u)).second /
                         unit_;
    return slope.allFinite() ? slope : frame_.origin();
  }

 private:
  const SearchSpace& space_;
  const Constraint& constraint_;
  Frame frame_;
  double unit_ = 1;
};

inline std::vector<FormulaModel> FormulasIn(const SearchSpace& space,
                                            const Frame& frame) {
  std::vector<FormulaModel> formulas;
  for (const Constraint& constraint : space.constraints()) {
    if (constraint.nonlinear()) formulas.emplace_back(space, constraint, frame);
  }
  return formulas;
}

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_FORMULA_MODEL_H_
