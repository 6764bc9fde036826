#ifndef STRATOPT_SOLVERS_SETTINGS_JOURNAL_SETTINGS_H_
#define STRATOPT_SOLVERS_SETTINGS_JOURNAL_SETTINGS_H_

#include <span>

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt::journal {

// The setting that tells one map of inputs from another.
Setting InputsSetting(const InputMap& map);

// What all kinds of run share of the things that must not change when one is
// resumed.
Settings CommonSettings(RunKind kind, const Problem& problem,
                        std::span<const double> start, const Options& options);

}  // namespace stratopt::journal

#endif  // STRATOPT_SOLVERS_SETTINGS_JOURNAL_SETTINGS_H_
