// The local models that spim.h and dq_spim.h fit and trust_region_step.h
// minimises. They are plain data, so you can also fill one in yourself.
// docs/models.md has a worked example.

#ifndef STRATOPT_MODELS_QUADRATIC_H_
#define STRATOPT_MODELS_QUADRATIC_H_

#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace stratopt {

// m(center + s) = value + gradient . s + s' hessian s / 2.
struct Quadratic {
  std::vector<double> center;
  double value = 0;
  std::vector<double> gradient;
  // By rows, or empty for a linear model. Only its symmetric part matters.
  std::vector<std::vector<double>> hessian;
};

// The same with a diagonal Hessian, so that a step costs O(d) and not O(d^3).
struct DiagonalQuadratic {
  std::vector<double> center;
  double value = 0;
  std::vector<double> gradient;
  // The Hessian's diagonal.
  std::vector<double> curvature;
};

// An error that names a field of the wrong size, or a number that is not
// finite.
absl::Status Validate(const Quadratic& model);
absl::Status Validate(const DiagonalQuadratic& model);

// m(x).
absl::StatusOr<double> Predict(const Quadratic& model,
                               const std::vector<double>& x);
absl::StatusOr<double> Predict(const DiagonalQuadratic& model,
                               const std::vector<double>& x);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_QUADRATIC_H_
