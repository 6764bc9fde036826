#ifndef STRATOPT_VERIFICATION_SUITE_RUNS_H_
#define STRATOPT_VERIFICATION_SUITE_RUNS_H_

#include <cstdint>
#include <functional>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// The records of a run with no final estimate, up to the first that is
// `enough`.
std::vector<IterationRecord> Trace(
    const Problem& problem, const Solver& solver, Options options,
    const std::function<bool(const IterationRecord&)>& enough = nullptr);

const IterationRecord& LastWithin(const std::vector<IterationRecord>& records,
                                  double calls);

// The slope of `measure`, at the last record within each number of calls,
// against that number.
double SlopeInCalls(
    const std::vector<IterationRecord>& records,
    const std::vector<double>& calls,
    const std::function<double(const IterationRecord&)>& measure);

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_RUNS_H_
