#ifndef STRATOPT_BASE_PRINCIPAL_AXES_H_
#define STRATOPT_BASE_PRINCIPAL_AXES_H_

#include "Eigen/Core"

namespace stratopt {

// The eigenvalues of a symmetric matrix, largest first, and their vectors as
// columns. Each vector's largest entry is positive, so the result is
// repeatable.
struct PrincipalAxes {
  explicit PrincipalAxes(const Eigen::MatrixXd& symmetric);

  Eigen::VectorXd variances;
  Eigen::MatrixXd directions;
};

}  // namespace stratopt

#endif  // STRATOPT_BASE_PRINCIPAL_AXES_H_
