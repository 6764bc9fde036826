// A model of one response that held-out calls correct.

#ifndef STRATOPT_SOLVERS_AUTO_VALIDATION_MEASURED_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_VALIDATION_MEASURED_MODEL_H_

#include <functional>
#include <optional>
#include <span>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/modelling/response_model.h"

namespace stratopt::internal {

// What a search believes of a response about its answer, in a unit of its own.
struct Prior {
  ResponseModel::Traits traits;
  double unit = 1;
  QuadraticModel shape;
  Matrix slope_covariance;
  // The further share by which a change may be wrong, if not the usual one.
  std::optional<double> slope_error;
  // The mean there, and its standard error.
  double level = 0;
  double error = 0;
  // Of one call. An indicator's is that at its limit, whatever calls show.
  double call_variance = 0;
  bool indicator = false;
  // What each of a sample's calls gives for it, in the response's own terms.
  std::function<Eigen::ArrayXd(const Sample&)> read;
};

// It keeps the prior's curvature. Calls at the centre correct its level, and
// calls in pairs its slope, each as in a Kalman filter.
class MeasuredModel : public ResponseModel {
 public:
  MeasuredModel(const ValidationSettings& settings, Prior prior,
                bool objective);

  double unit() const override { return prior_.unit; }
  double Value(const Vector& u) const override {
    return (objective_ ? 0 : prior_.level) + prior_.shape.Change(u);
  }
  QuadraticModel ExpandAt(const Vector& u) const override {
    return {prior_.shape.gradient + prior_.shape.hessian * u,
            prior_.shape.hessian};
  }
  double Error(const Vector& u) const override;
  // The same for the change from the centre.
  double ErrorOfChange(const Vector& u) const;
  bool indicator() const { return prior_.indicator; }
  // At the centre, in the response's own terms.
  double mean() const { return prior_.level * prior_.unit; }

  // Error then counts this many calls as made already.
  void set_calls_to_come(double calls) { calls_to_come_ = calls; }
  // Moves the centre.
  void Move(const Vector& u);
  void Measure(const Sample& center);
  // The others are at the columns of `offsets`, on the centre's first
  // scenarios if those are shared.
  void Compare(const Sample& center, std::span<const Sample> others,
               const Matrix& offsets, bool paired);

 private:
  double CallVariance() const;

  const ValidationSettings* settings_;
  Prior prior_;
  bool objective_;
  // How many calls the level is worth.
  double calls_ = 0;
  // The part of that which no surprise can refute, since it was measured here
  // or close by.
  double sure_calls_ = 0;
  double calls_to_come_ = 0;
  // The sums of the calls' squared and cubed departures from their samples'
  // means, and their degrees of freedom.
  double squares_ = 0;
  double cubes_ = 0;
  double freedom_ = 0;
  // Without noise, how often a move has missed its aim.
  int misses_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_VALIDATION_MEASURED_MODEL_H_
