// Problems drawn at random, of every form that `auto` takes. No setting was
// fitted on them, so the ablation uses them as its held-out problems.

#ifndef STRATOPT_BENCHMARKS_SCORING_DRAWN_H_
#define STRATOPT_BENCHMARKS_SCORING_DRAWN_H_

#include <array>
#include <cstdint>

#include "stratopt/solvers/solver.h"

namespace stratopt {

enum class Form {
  kUnbounded,
  kBox,
  kManyBasins,
  kLong,
  kBatches,
  kWarmStart,
  kScales,
  kPlateaus,
  kRareEvents,
  kFailures,
  kConstraint,
  kIntegers,
  kIntegersUnderLimit,
  kCategories,
  kComposite,
  kCalibration,
};

inline constexpr std::array kFormNames = {"unbounded",
                                          "box",
                                          "many basins",
                                          "long runs",
                                          "batches",
                                          "warm start",
                                          "scales",
                                          "plateaus",
                                          "rare events",
                                          "failures",
                                          "constraint",
                                          "integers",
                                          "integers under a limit",
                                          "categories",
                                          "composite",
                                          "calibration"};

// Draws a function, its noise and a budget from the seed, and runs the solver.
// Returns the share of the start's gap that is left, from 1e-7 to 10. A result
// that breaks a limit pays a tenth of the start's gap.
double GapOnDrawnProblem(Form form, uint64_t seed, const Solver& solver);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_DRAWN_H_
