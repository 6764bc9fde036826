#ifndef STRATOPT_SOLVERS_GOAL_SENSITIVITY_H_
#define STRATOPT_SOLVERS_GOAL_SENSITIVITY_H_

#include <cmath>

#include "stratopt/models/box.h"

namespace stratopt {

// How a calibration's weighted residuals r change near a point, where J is
// their Jacobian in the solver's variables.
struct Sensitivity {
  Vector x;
  // J, or any matrix with the same J'J. That product itself would lose a
  // direction of little effect in rounding.
  Matrix jacobian;
  // How much the error in J surely adds to J'J, and how much more it may.
  Matrix noise;
  Matrix uncertainty;
  // The misfit r'r, less what the error in r adds to it.
  double misfit = NAN;
  // The gradient J'r of half the misfit, and the covariance of its error.
  Vector gradient;
  Matrix gradient_covariance;
  // The degrees of freedom of that.
  double freedom = HUGE_VAL;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_GOAL_SENSITIVITY_H_
