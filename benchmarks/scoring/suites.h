#ifndef STRATOPT_BENCHMARKS_SCORING_SUITES_H_
#define STRATOPT_BENCHMARKS_SCORING_SUITES_H_

#include <vector>

#include "stratopt/experiments/experiment.h"

namespace stratopt {

// The ten problems for which peers.csv has figures.
std::vector<Subject> ScoreboardSuite();

// Those but the largest, with 50 (d + 1) calls and only a seed.
std::vector<Subject> SmallBudgetSuite();

// A second set, to show whether a design only suits the first.
std::vector<Subject> SecondSuite();

// The problem as an external simulator would present it: with no declared
// inputs and nothing but a seed to draw from.
Problem GivenOnlyASeed(const Problem& problem);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_SUITES_H_
