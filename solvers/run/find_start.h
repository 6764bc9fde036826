#ifndef STRATOPT_SOLVERS_RUN_FIND_START_H_
#define STRATOPT_SOLVERS_RUN_FIND_START_H_

#include "stratopt/solvers/run/search.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// Returns a value at the start, or NaN. If calls keep failing there, as on a
// bound that the simulator excludes, it tries other categories and a few points
// nearby, and moves the start of `space` to the first that works.
double FindStart(SearchSpace& space, Search& search);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_FIND_START_H_
