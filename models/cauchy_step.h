#ifndef STRATOPT_MODELS_CAUCHY_STEP_H_
#define STRATOPT_MODELS_CAUCHY_STEP_H_

#include "absl/functional/function_ref.h"
#include "stratopt/models/box.h"

namespace stratopt {

// The minimiser of a quadratic along steepest descent within `radius`. Where
// that leaves the box of `steps`, it is projected, and halved until it gains
// half of what the gradient alone promises. `curvature` returns s' H s.
Vector CauchyStep(const Vector& gradient,
                  absl::FunctionRef<double(const Vector&)> curvature,
                  double radius, const Box& steps);

template <typename Model>
Vector CauchyStep(const Model& model, double radius, const Box& steps) {
  return CauchyStep(
      model.gradient, [&](const Vector& step) { return model.Curvature(step); },
      radius, steps);
}

}  // namespace stratopt

#endif  // STRATOPT_MODELS_CAUCHY_STEP_H_
