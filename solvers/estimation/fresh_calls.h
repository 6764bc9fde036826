#ifndef STRATOPT_SOLVERS_ESTIMATION_FRESH_CALLS_H_
#define STRATOPT_SOLVERS_ESTIMATION_FRESH_CALLS_H_

#include <cstdint>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// Calls made once a search is over, at its result and at its start.
struct FreshCalls {
  Sample result;
  // It is empty if there was no comparison.
  Sample start;
  // For each call at the start, its value less that of the result: on the same
  // scenario if `paired`, and otherwise in the calls made around it. They are
  // independent of each other. Empty if the calls were not made in that way.
  std::vector<double> gains;
  bool paired = false;
  // Whether the values change with the order in which the calls were made.
  bool drifts = false;
};

// Each makes `calls` at `x` and `at_start`, which is no more, at the start.
// They give up if the first few at `x` all fail, and return what they have if
// the run halts.

// The calls at the start are spread among the others, so that a simulator that
// drifts treats both points alike.
FreshCalls CallInTurns(Evaluator& evaluator, const Vector& x, int64_t calls,
                       const Vector& start, int64_t at_start);

// The calls at the start come last, as in journals of format 1 and 2.
FreshCalls CallStartLast(Evaluator& evaluator, const Vector& x, int64_t calls,
                         const Vector& start, int64_t at_start);

// The same, where those at the result have been made.
FreshCalls CallStartAfter(Evaluator& evaluator, Sample result,
                          const Vector& start, int64_t at_start);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_FRESH_CALLS_H_
