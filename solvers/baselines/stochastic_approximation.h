// Stochastic approximation: x -= a_k g_k, with g_k a difference of width c_k.
// See docs/solvers/baselines.md.

#ifndef STRATOPT_SOLVERS_BASELINES_STOCHASTIC_APPROXIMATION_H_
#define STRATOPT_SOLVERS_BASELINES_STOCHASTIC_APPROXIMATION_H_

#include <cstdint>
#include <optional>

#include "stratopt/solvers/solver.h"

namespace stratopt {

// a_k = gain / (k + stability)^gain_decay and
// c_k = perturbation / k^perturbation_decay. L is a variable's typical size.
struct ApproximationOptions {
  // Unset, steps are divided by the typical length of the gradients so far, and
  // start at L / 4.
  std::optional<double> gain;
  double gain_decay = 0.602;
  double stability = 5;
  // Unset, L / 20.
  std::optional<double> perturbation;
  double perturbation_decay = 0.101;
  // Calls at each end of a difference.
  int64_t sample_size = 1;
  bool rescale = true;
};

// Those of Liang, Liu and Zhang, section 5.3. They tune SPSA's gain and
// perturbation for each problem; here those are 1, as for their KW.
inline ApproximationOptions LiangKwOptions() {
  return {.gain = 1,
          .gain_decay = 1,
          .stability = 0,
          .perturbation = 1,
          .perturbation_decay = 0.25,
          .rescale = false};
}
inline ApproximationOptions LiangSpsaOptions() {
  return {.gain = 1, .stability = 50, .perturbation = 1, .rescale = false};
}

// `kw`: a central difference on every axis.
Solver KieferWolfowitz(const ApproximationOptions& options = {});

// `spsa`: one difference along a random vector of signs.
Solver Spsa(const ApproximationOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_BASELINES_STOCHASTIC_APPROXIMATION_H_
