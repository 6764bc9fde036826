// The 22 nonlinear least-squares functions of Moré and Wild, "Benchmarking
// derivative-free optimization algorithms" (SIAM J. Optim. 20, 2009). Their
// numbers, formulas and data follow POptUS/BenDFO (BSD 3-Clause).

#ifndef STRATOPT_PROBLEMS_LEAST_SQUARES_FUNCTIONS_H_
#define STRATOPT_PROBLEMS_LEAST_SQUARES_FUNCTIONS_H_

#include <span>

namespace stratopt {

inline constexpr int kLeastSquaresFunctions = 22;

// Fills in the residuals of `function`, counted from 1. The two sizes must suit
// it.
void LeastSquaresResiduals(int function, std::span<const double> x,
                           std::span<double> residuals);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_LEAST_SQUARES_FUNCTIONS_H_
