#include "stratopt/base/principal_axes.h"

#include "Eigen/Eigenvalues"

namespace stratopt {

PrincipalAxes::PrincipalAxes(const Eigen::MatrixXd& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(symmetric);
  variances = solver.eigenvalues().reverse();
  directions = solver.eigenvectors().rowwise().reverse();
  for (auto direction : directions.colwise()) {
    if (-direction.minCoeff() > direction.maxCoeff()) direction = -direction;
  }
}

}  // namespace stratopt
