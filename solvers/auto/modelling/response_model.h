// What a subproblem needs to know of the objective or of a constraint.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_RESPONSE_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_RESPONSE_MODEL_H_

#include <cmath>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "stratopt/models/quadratic_model.h"

namespace stratopt::internal {

// Lengths are in radii from a frame's centre, and values in unit().
class ResponseModel {
 public:
  struct Traits {
    bool equality = false;
    bool noisy = false;
    // Whether it has no slope to go by.
    bool flat = false;
    // The degrees of freedom of Error.
    double freedom = HUGE_VAL;
  };

  virtual ~ResponseModel() = default;

  const Traits& traits() const { return traits_; }
  // A typical change over one radius.
  virtual double unit() const = 0;

  // The objective's change from the centre, or by how much a constraint is
  // exceeded.
  virtual double Value(const Vector& u) const = 0;
  virtual QuadraticModel ExpandAt(const Vector& u) const = 0;
  // The same with a Hessian that holds further off, if there is one.
  virtual std::optional<QuadraticModel> ConvexAt(const Vector& /*u*/) const {
    return std::nullopt;
  }
  // The standard error of the response's mean there.
  virtual double Error(const Vector& /*u*/) const { return 0; }

 protected:
  Traits traits_;
};

// The objective's, and then each constraint's.
using Responses = std::vector<const ResponseModel*>;

inline Eigen::ArrayXd ValuesAt(const Responses& responses, const Vector& u) {
  Eigen::ArrayXd values(responses.size());
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    values[i] = responses[i]->Value(u);
  }
  return values;
}

// The Hessian is by differences of the slope over `step` radii.
inline QuadraticModel ExpandBySlopes(
    absl::FunctionRef<Vector(const Vector&)> slope, const Vector& u,
    double step) {
  Matrix changes(u.size(), u.size());
  for (Eigen::Index i = 0; i < u.size(); ++i) {
    const Vector offset = step * Vector::Unit(u.size(), i);
    changes.col(i) = slope(u + offset) - slope(u - offset);
  }
  if (!changes.allFinite()) changes.setZero();
  return {slope(u), (changes + changes.transpose()) / (4 * step)};
}

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_RESPONSE_MODEL_H_
