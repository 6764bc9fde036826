// A journal of the first release replays whole only if its run does again what
// that release did.

#ifndef STRATOPT_SOLVERS_FIRST_RELEASE_H_
#define STRATOPT_SOLVERS_FIRST_RELEASE_H_

#include <string>

#include "stratopt/solvers/solver.h"

namespace stratopt {

// A journal without this setting is from the first release. That spent every
// fresh call on the result, and none on looking for an outage.
inline constexpr const char* kImprovementSetting = "improvement";

struct JournalsSolver {
  Solver solver;
  // As the journal's header has them.
  std::string options;
};

// `solver`, or what the same flags gave in the first release if that is what
// wrote the journal at `path`.
JournalsSolver SolverForJournal(const Solver& solver, const std::string& path);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_FIRST_RELEASE_H_
