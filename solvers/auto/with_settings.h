#ifndef STRATOPT_SOLVERS_AUTO_WITH_SETTINGS_H_
#define STRATOPT_SOLVERS_AUTO_WITH_SETTINGS_H_

#include "stratopt/solvers/auto/options.h"
#include "stratopt/solvers/auto/settings/settings.h"
#include "stratopt/solvers/solver.h"

namespace stratopt::internal {

// `auto` with other settings, for measuring what each is worth.
Solver AutoWithSettings(const AutoOptions& options,
                        const AutoSettings& settings);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_WITH_SETTINGS_H_
