// The least-squares yardstick: Moré and Wild's problems, given to a solver as
// an external simulator would be, and scored without noise.

#ifndef STRATOPT_BENCHMARKS_SCORING_LEAST_SQUARES_H_
#define STRATOPT_BENCHMARKS_SCORING_LEAST_SQUARES_H_

#include <cstdint>
#include <vector>

#include "stratopt/experiments/experiment.h"
#include "stratopt/problems/more_wild.h"

namespace stratopt {

// A problem is solved once this share of the start's gap is left.
inline constexpr double kSolvedShare = 1e-3;

// One kind of noise at one budget.
struct LeastSquaresCell {
  ResidualNoise noise = ResidualNoise::kNone;
  // The budget over d + 1.
  int64_t sweeps = 0;
  // Whether the solver sees each residual, as an output to be matched to 0.
  bool calibration = false;
};

struct LeastSquaresRun {
  // The sum of squares less the least, with a floor of a millionth of the
  // problem's scale. Infinite if the run gave no result.
  double gap = 0;
  // Whether it ended above its start by more than one call's noise there.
  bool harm = false;
  // The calls over d + 1 after which its answer stayed solved, or infinity.
  double sweeps_to_solve = 0;
};

// The runs of seeds `first_seed` and up, for each instance.
std::vector<std::vector<LeastSquaresRun>> RunLeastSquares(
    const std::vector<MoreWildInstance>& instances, const Contender& contender,
    const LeastSquaresCell& cell, uint64_t first_seed, int64_t runs,
    int64_t threads);

std::vector<double> Gaps(const std::vector<LeastSquaresRun>& runs);

// Whether `auto` was developed on this function. The other 11 were held out.
bool IsFitted(const MoreWildInstance& instance);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_LEAST_SQUARES_H_
