// Shares a run's calls among its local searches, exploring and selection.

#ifndef STRATOPT_SOLVERS_AUTO_SCHEDULER_H_
#define STRATOPT_SOLVERS_AUTO_SCHEDULER_H_

#include "stratopt/solvers/auto/options.h"
#include "stratopt/solvers/auto/settings/settings.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt::internal {

Task<Ending> RunAuto(Search& search, const AutoOptions& options,
                     const AutoSettings& settings);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SCHEDULER_H_
