#ifndef STRATOPT_SAMPLING_MULTIVARIATE_NORMAL_H_
#define STRATOPT_SAMPLING_MULTIVARIATE_NORMAL_H_

#include <vector>

#include "stratopt/sampling/covariance.h"
#include "stratopt/sampling/input_map.h"

namespace stratopt {

// Normal inputs with this mean and covariance, which may be singular.
InputMap MultivariateNormal(const std::vector<double>& mean,
                            const MatrixRows& covariance,
                            FactorOrder order = FactorOrder::kPrincipal);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_MULTIVARIATE_NORMAL_H_
