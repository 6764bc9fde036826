// A journal of the first release replays whole only if its run does again what
// that release did.

#ifndef STRATOPT_SOLVERS_RUN_FIRST_RELEASE_H_
#define STRATOPT_SOLVERS_RUN_FIRST_RELEASE_H_

#include <string>

#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// That spent every fresh call on the result, and none on looking for an outage.
bool IsOfFirstRelease(const journal::Header& header);

struct JournalsSolver {
  Solver solver;
  // As the journal's header has them.
  std::string options;
};

// What the flags that give `solver` now gave then, for a journal of that
// release.
JournalsSolver FirstReleaseSolver(const Solver& solver,
                                  const journal::Header& header);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_FIRST_RELEASE_H_
