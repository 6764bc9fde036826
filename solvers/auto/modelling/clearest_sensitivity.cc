#include "stratopt/solvers/auto/modelling/clearest_sensitivity.h"

#include <memory>
#include <utility>

#include "Eigen/Cholesky"

namespace stratopt::internal {
namespace {

// Whether every direction has several times the information that the slopes'
// errors could account for.
bool SlopesAreClear(const Sensitivity& sensitivity) {
  constexpr double kClearly = 4;
  const Matrix excess =
      sensitivity.jacobian.transpose() * sensitivity.jacobian -
      sensitivity.noise - kClearly * sensitivity.uncertainty;
  return Eigen::LLT<Matrix>(excess).info() == Eigen::Success;
}

// Whether `x` is within a few standard errors of the sensitivity's own point.
bool Near(const Sensitivity& sensitivity, const Vector& x) {
  constexpr double kErrors = 3;
  const Vector gradient = sensitivity.jacobian.transpose() *
                          (sensitivity.jacobian * (x - sensitivity.x));
  const Eigen::LLT<Matrix> errors(sensitivity.gradient_covariance);
  return errors.info() == Eigen::Success &&
         gradient.dot(errors.solve(gradient)) <=
             kErrors * kErrors * static_cast<double>(x.size());
}

}  // namespace

void ClearestSensitivity::Update(Sensitivity latest, bool noisy) {
  const bool clear = noisy && SlopesAreClear(latest);
  if (!clear && clear_ && Near(*kept_, latest.x)) return;
  clear_ = clear;
  kept_ = std::make_shared<Sensitivity>(std::move(latest));
}

}  // namespace stratopt::internal
