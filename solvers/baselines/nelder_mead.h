// Nelder-Mead on sample means, changed so that noise does not collapse the
// simplex. See docs/solvers/baselines.md.

#ifndef STRATOPT_SOLVERS_BASELINES_NELDER_MEAD_H_
#define STRATOPT_SOLVERS_BASELINES_NELDER_MEAD_H_

#include <cstdint>
#include <optional>

#include "stratopt/solvers/solver.h"

namespace stratopt {

struct NelderMeadOptions {
  // The first simplex's edge. Unset, a quarter of a variable's typical size.
  std::optional<double> initial_step;
  // Calls per vertex at first. Unset, the budget covers 200 (d + 1) points.
  std::optional<int64_t> sample_size;
  // Whether to double it when noise hides the spread of the vertices.
  bool grow_sample = true;
  double reflect = 1;
  double expand = 2;
  double contract = 0.5;
  // The classical 0.5 collapses the simplex in noise.
  double shrink = 0.9;
  bool rescale = true;
};

// The classical method on a fixed sample.
inline NelderMeadOptions ClassicalNelderMeadOptions() {
  return {.grow_sample = false, .shrink = 0.5, .rescale = false};
}

Solver NelderMead(const NelderMeadOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_BASELINES_NELDER_MEAD_H_
