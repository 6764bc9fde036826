#ifndef STRATOPT_SOLVERS_RUN_SOLVE_JOURNAL_H_
#define STRATOPT_SOLVERS_RUN_SOLVE_JOURNAL_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/run/first_release.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// `solver`, but with the defaults of the release that wrote the journal at
// `path`, if there is one and the solver has to replay it exactly.
JournalsSolver SolverForJournal(const Solver& solver, const std::string& path);

// Null if the options name none.
absl::StatusOr<std::unique_ptr<Journal>> OpenSolveJournal(
    const Problem& problem, const JournalsSolver& chosen,
    const Options& options);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_SOLVE_JOURNAL_H_
