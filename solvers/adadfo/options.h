#ifndef STRATOPT_SOLVERS_ADADFO_OPTIONS_H_
#define STRATOPT_SOLVERS_ADADFO_OPTIONS_H_

#include <cstdint>
#include <optional>

namespace stratopt {

// Comments give the paper's symbols; L is the typical size of a variable.
struct AdaDfoOptions {
  // n₀: the first number of sample pairs per coordinate.
  int64_t initial_pairs = 10;
  // θ: the largest error of the gradient, relative to its length.
  double theta = 0.7;
  // The most that the pairs may multiply by in one iteration.
  double max_growth = 2;

  // Algorithm 3.2 if true. Otherwise Algorithm 3.1, which needs a `step`.
  bool line_search = true;
  // ã, or the constant step a. Unset, the first search starts from a move of
  // L / 4 and each later one from twice the last step that was not clearly bad.
  std::optional<double> step;
  // l₁ and l₂: the share of the linear decrease to ask for, and the step's
  // factor.
  double armijo = 1e-4;
  double backtrack = 0.5;
  // The lower bound on the step. Unset, a quarter of the step that passed
  // (3.3).
  std::optional<double> min_step;
  // N₀: the most replications with which to confirm a decrease.
  int64_t confirmations = 10;
  // σ_f. Unset, it is estimated from the gradient's own calls.
  std::optional<double> noise_deviation;

  // K: the number of pilot perturbations.
  int64_t perturbations = 5;
  // Their deviation is perturbation_scale / n^perturbation_decay. Unset, it
  // follows the last estimate of the best perturbation, within L / 100 and L
  // / 10.
  std::optional<double> perturbation_scale;
  double perturbation_decay = 0.2;
  // I: bootstrap resamples, or 0 for the closed form.
  int64_t resamples = 0;
  // Whether the estimated best perturbation may exceed those tried.
  bool extrapolate = false;

  bool rescale = true;

  // As in CorCfdOptions.
  bool limit_residuals = true;
  // Whether the two ends of a difference, and the points of a line search,
  // share their scenarios where the noise allows.
  bool shared_sample = true;

  // As in CorCfdOptions.
  bool weighted_fit = false;
  // The least pilot perturbation, as a share of their deviation.
  double perturbation_cutoff = 0.1;
};

// Section 5.3 and Appendix C. For its 64-variable function the paper uses a
// perturbation_scale of 0.1.
inline AdaDfoOptions LiangOptions() {
  return {.max_growth = 1e9,
          .step = 1,
          .min_step = 0,
          .perturbation_scale = 1,
          .extrapolate = true,
          .rescale = false,
          .limit_residuals = false,
          .shared_sample = false};
}

// The same with Cor-CFD as its authors' code has it, which is what reproduces
// the paper's results: a weighted fit, and perturbations with a deviation of
// (n / K)^(-1/10) that are cut off at a hundredth of it. As above, the
// 64-variable function takes a tenth of the scale, which is the code's own.
inline AdaDfoOptions LiangCodeOptions() {
  AdaDfoOptions options = LiangOptions();
  options.perturbation_scale = 1.175;  // K^(1/10).
  options.perturbation_decay = 0.1;
  options.perturbation_cutoff = 0.01;
  options.weighted_fit = true;
  return options;
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ADADFO_OPTIONS_H_
