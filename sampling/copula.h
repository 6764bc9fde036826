// Inputs with any marginals, tied together by a correlation matrix. The matrix
// is that of the underlying normal or t variables; the inputs' own correlations
// are somewhat nearer zero unless their marginals are of that family.

#ifndef STRATOPT_SAMPLING_COPULA_H_
#define STRATOPT_SAMPLING_COPULA_H_

#include <vector>

#include "stratopt/sampling/covariance.h"
#include "stratopt/sampling/input_map.h"
#include "stratopt/sampling/marginal.h"

namespace stratopt {

InputMap GaussianCopula(const MatrixRows& correlation,
                        const std::vector<Marginal>& marginals,
                        FactorOrder order = FactorOrder::kPrincipal);

// The fewer the degrees of freedom, the more often extremes come together.
InputMap StudentTCopula(const MatrixRows& correlation,
                        double degrees_of_freedom,
                        const std::vector<Marginal>& marginals,
                        FactorOrder order = FactorOrder::kPrincipal);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_COPULA_H_
