// The poll step of StoMADS, the stochastic mesh adaptive direct search of
// Audet, Dzahini, Kokkolaras and Le Digabel (2021). See
// docs/solvers/baselines.md.

#ifndef STRATOPT_SOLVERS_BASELINES_STOMADS_H_
#define STRATOPT_SOLVERS_BASELINES_STOMADS_H_

#include <cstdint>
#include <optional>

#include "stratopt/solvers/solver.h"

namespace stratopt {

struct StoMadsOptions {
  // The first frame size, and the unit in which the mesh size is
  // min(frame, frame^2). Unset, a quarter of a variable's typical size.
  std::optional<double> initial_step;
  // τ: a success divides the frame size by τ², and a failure multiplies it.
  double tau = 0.7;
  // γ ε_f: a success must gain this times the frame size squared. Unset, it is
  // scaled from the first estimates.
  std::optional<double> decrease;
  // Calls per estimate at first. Unset, the budget covers 200 (d + 1) points.
  std::optional<int64_t> sample_size;
  // Whether a success must also exceed its standard error, and the sample
  // doubles after a failure that noise could have caused.
  bool grow_sample = true;
  // Whether an iteration's points share one sample, where the noise allows.
  // Otherwise the incumbent's samples accumulate.
  bool shared_sample = true;
  bool rescale = true;
};

// The defaults of the authors' MATLAB code.
inline StoMadsOptions AudetOptions() {
  return {.initial_step = 1,
          .tau = 0.5,
          .decrease = 1,
          .sample_size = 5,
          .grow_sample = false,
          .shared_sample = false,
          .rescale = false};
}

Solver StoMads(const StoMadsOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_BASELINES_STOMADS_H_
