// The correlation-induced central finite difference, from section 2.2 of Liang,
// Liu and Zhang, "Enhanced derivative-free optimization using adaptive
// correlation-induced finite difference estimators".
//
// The best step for a central difference depends on the noise and the third
// derivative, which nobody knows. Cor-CFD tries a few steps, estimates both by
// regression, and then reuses every quotient by moving and rescaling it to look
// as if it had been taken at the best step.
//
//   absl::StatusOr<CorCfd> slope = CorCfd::Create(x, PilotSteps(1.0, 100));
//   slope->AddPairs(function, 100);
//   double derivative = slope->estimate().derivative;

#ifndef STRATOPT_SAMPLING_COR_CFD_H_
#define STRATOPT_SAMPLING_COR_CFD_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/finite_difference.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {

struct CorCfdOptions {
  // No call falls outside. Steps shrink to fit; where that would cut them below
  // a quarter, the pairs go to one side and the bias is taken as linear in the
  // step.
  Interval bounds;

  // I. With 0, the bootstrap's mean and variance take their closed forms.
  int64_t resamples = 0;
  uint64_t seed = 0;

  // Whether the best step may exceed those tried, as in the paper. Where the
  // bias is lost in the noise, that claims a variance which no quotient had.
  bool extrapolate = false;

  // Whether a step's mean residual counts for at most five standard errors. The
  // paper has no limit, so in faint noise it magnifies the fit's own error.
  bool limit_residuals = true;

  // Whether the fit of the means weights each step by the inverse of its
  // bootstrap variance, as the authors' code does. A very short step then no
  // longer swamps the others. Proposition 2.2 assumes equal weights, which are
  // also used while any step shows no variance.
  bool weighted_fit = false;
};

// NaN throughout until some step has a quotient.
struct CorCfdEstimate {
  double derivative;
  // Of one transformed quotient; divide by `pairs` for that of the derivative.
  // NaN until some step has two quotients.
  double sample_variance;
  // The estimates of the best step, of B = f''' / 6 and of sigma^2.
  double step;
  double bias_coefficient;
  double noise_variance;
  int64_t pairs = 0;
};

class CorCfd {
 public:
  // `steps` are the paper's h_1, ..., h_K; at least two must differ.
  static absl::StatusOr<CorCfd> Create(double x, std::span<const double> steps,
                                       const CorCfdOptions& options = {});

  // Makes 2 * `count` calls, going on round the steps from where it left off.
  void AddPairs(absl::FunctionRef<double(double)> function, int64_t count);

  // For callers who make the calls: where step k wants them, and their values.
  // A pair with a value that is not finite is left out.
  size_t step_count() const { return groups_.size(); }
  const DifferencePair& pair(size_t k) const { return groups_[k].pair; }
  void Add(size_t k, double value_below, double value_above);

  // Equation (2.4), averaged over all pairs so far.
  CorCfdEstimate estimate() const;

 private:
  struct Group {
    DifferencePair pair;
    RunningMoments moments;
    std::vector<double> quotients;  // Kept only for resampling.
  };
  struct Fit;

  explicit CorCfd(const CorCfdOptions& options) : options_(options) {}
  Fit Regress() const;

  CorCfdOptions options_;
  std::vector<Group> groups_;
  double bias_order_ = 2;
  size_t next_step_ = 0;
};

// Five steps spread up to `scale` / (pairs / 5)^(1/10), the rate of the paper's
// Proposition 2.2. `scale` is a distance over which the function bends.
std::vector<double> PilotSteps(double scale, int64_t pairs);

// The paper's draw: normal with this deviation, truncated below at `cutoff`
// deviations.
std::vector<double> RandomPilotSteps(size_t count, double deviation,
                                     Stream& stream, double cutoff = 0.1);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_COR_CFD_H_
