#include "stratopt/models/quadratic.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/models/arguments.h"

namespace stratopt {
namespace {

template <typename Model>
absl::Status ValidateLinearPart(const Model& model) {
  STRATOPT_RETURN_IF_ERROR(CheckCenter("the model's center", model.center));
  if (!std::isfinite(model.value)) {
    return Invalid("the model's value is ", model.value);
  }
  return CheckNumbers("the model's gradient", model.gradient,
                      model.center.size());
}

// Row i of the Hessian times `step`.
double Bend(const Quadratic& model, size_t i, const Vector& step) {
  return model.hessian.empty() ? 0 : ToVector(model.hessian[i]).dot(step);
}

double Bend(const DiagonalQuadratic& model, size_t i, const Vector& step) {
  return model.curvature[i] * step[static_cast<Eigen::Index>(i)];
}

template <typename Model>
absl::StatusOr<double> ValueAt(const Model& model,
                               const std::vector<double>& x) {
  STRATOPT_RETURN_IF_ERROR(Validate(model));
  STRATOPT_RETURN_IF_ERROR(CheckNumbers("x", x, model.center.size()));
  const Vector step = ToVector(x) - ToVector(model.center);
  double change = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    change += step[static_cast<Eigen::Index>(i)] *
              (model.gradient[i] + Bend(model, i, step) / 2);
  }
  if (!std::isfinite(model.value + change)) return Overflow("the prediction");
  return model.value + change;
}

}  // namespace

absl::Status Validate(const Quadratic& model) {
  STRATOPT_RETURN_IF_ERROR(ValidateLinearPart(model));
  const size_t dimension = model.center.size();
  if (!model.hessian.empty() && model.hessian.size() != dimension) {
    return Invalid("the model's hessian has ", model.hessian.size(),
                   " rows, but needs ", dimension, " or none");
  }
  for (size_t i = 0; i < model.hessian.size(); ++i) {
    STRATOPT_RETURN_IF_ERROR(
        CheckNumbers(absl::StrCat("the model's hessian[", i, "]"),
                     model.hessian[i], dimension));
  }
  return absl::OkStatus();
}

absl::Status Validate(const DiagonalQuadratic& model) {
  STRATOPT_RETURN_IF_ERROR(ValidateLinearPart(model));
  return CheckNumbers("the model's curvature", model.curvature,
                      model.center.size());
}

absl::StatusOr<double> Predict(const Quadratic& model,
                               const std::vector<double>& x) {
  return ValueAt(model, x);
}

absl::StatusOr<double> Predict(const DiagonalQuadratic& model,
                               const std::vector<double>& x) {
  return ValueAt(model, x);
}

}  // namespace stratopt
