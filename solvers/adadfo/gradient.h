#ifndef STRATOPT_SOLVERS_ADADFO_GRADIENT_H_
#define STRATOPT_SOLVERS_ADADFO_GRADIENT_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/sampling/cor_cfd.h"
#include "stratopt/solvers/adadfo/options.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt {

// A Cor-CFD estimate of every partial derivative at one point.
class CorCfdGradient {
 public:
  // Draws the perturbations with this `deviation`, and makes no call.
  CorCfdGradient(const AdaDfoOptions& options, Search& search, const Vector& x,
                 double deviation);

  // Adds this many pairs per coordinate, a multiple of K. Returns false if the
  // evaluator refuses.
  [[nodiscard]] bool AddPairs(int64_t pairs);

  // Zero where a bound blocks descent, or where no pair gave values.
  const Vector& value() const { return value_; }
  // The sum over the other coordinates of the transformed samples' variance.
  double total_variance() const { return total_variance_; }
  // Of one call.
  double noise_deviation() const { return noise_deviation_; }
  // The mean over coordinates of the estimated best perturbation.
  double best_step() const { return best_step_; }
  // Whether some coordinate had no usable pair.
  bool blocked() const { return blocked_; }

 private:
  bool SampleAxes(Eigen::Index first, Eigen::Index end, int64_t pairs_per_step,
                  const std::vector<Scenarios>& scenarios);
  void Summarize();

  const AdaDfoOptions& options_;
  Search& search_;
  Vector x_;
  // Empty where x is too large for a perturbation to change it.
  std::vector<std::optional<CorCfd>> slopes_;
  Vector value_;
  double total_variance_ = 0;
  double noise_deviation_ = 0;
  double best_step_ = 0;
  bool blocked_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ADADFO_GRADIENT_H_
