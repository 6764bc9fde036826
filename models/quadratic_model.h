#ifndef STRATOPT_MODELS_QUADRATIC_MODEL_H_
#define STRATOPT_MODELS_QUADRATIC_MODEL_H_

#include "stratopt/models/box.h"

namespace stratopt {

// m(center + s) - m(center) = gradient . s + s' hessian s / 2. A linear model
// has an empty Hessian.
struct QuadraticModel {
  // s' H s.
  double Curvature(const Vector& step) const {
    return hessian.size() == 0 ? 0 : step.dot(hessian * step);
  }
  double Change(const Vector& step) const {
    return gradient.dot(step) + Curvature(step) / 2;
  }

  Vector gradient;
  Matrix hessian;
};

}  // namespace stratopt

#endif  // STRATOPT_MODELS_QUADRATIC_MODEL_H_
