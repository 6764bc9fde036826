#ifndef STRATOPT_SOLVERS_CORE_SENSITIVITY_H_
#define STRATOPT_SOLVERS_CORE_SENSITIVITY_H_

#include <cmath>

#include "stratopt/models/box.h"

namespace stratopt {

// How a calibration's weighted residuals r change near a point, where J is
// their Jacobian in the solver's variables.
struct Sensitivity {
  Vector x;
  // J'J, as estimated, and how much of that the error in J may account for.
  Matrix information;
  Matrix doubt;
  // The gradient J'r of half the misfit, and the covariance of its error.
  Vector gradient;
  Matrix gradient_covariance;
  // The degrees of freedom of that.
  double freedom = HUGE_VAL;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_CORE_SENSITIVITY_H_
