#ifndef STRATOPT_BENCHMARKS_SCORING_NLOPT_BOBYQA_H_
#define STRATOPT_BENCHMARKS_SCORING_NLOPT_BOBYQA_H_

#include <cstdint>

#include "stratopt/solvers/solver.h"

namespace stratopt {

// NLopt's BOBYQA on one fixed sample of budget / (sweeps (d + 1)) scenarios, as
// the recorded peers ran it. Its calls go through the same evaluator as any
// solver's, so wall times compare like with like.
Solver NloptBobyqa(int64_t sweeps = 30);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_NLOPT_BOBYQA_H_
