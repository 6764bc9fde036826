#ifndef STRATOPT_SOLVERS_RUN_SOLVE_JOURNAL_H_
#define STRATOPT_SOLVERS_RUN_SOLVE_JOURNAL_H_

#include <string>

#include "stratopt/sampling/sampler.h"
#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// That release spent every fresh call on the result, and none on looking for an
// outage. Its journals replay whole only if their runs do the same.
bool IsOfFirstRelease(const journal::Header& header);

struct JournalsSolver {
  Solver solver;
  // As the journal's header has them.
  std::string options;
};

// `solver`, but with the defaults of the release that wrote the journal at
// `path`, if there is one and the solver has to replay it exactly.
JournalsSolver SolverForJournal(const Solver& solver, const std::string& path);

// What a journal records of the solver.
journal::Settings SolverSettings(const JournalsSolver& chosen, Sampler sampler);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_SOLVE_JOURNAL_H_
