#ifndef STRATOPT_SOLVERS_JOURNAL_SETTINGS_H_
#define STRATOPT_SOLVERS_JOURNAL_SETTINGS_H_

#include <span>
#include <string>

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/options.h"

namespace stratopt::journal {

// What a solve and an evaluation share of the things that must not change when
// one is resumed.
Settings CommonSettings(const Problem& problem, std::span<const double> start,
                        const JournalOptions& journal, uint64_t seed,
                        std::optional<Sampler> sampler);

}  // namespace stratopt::journal

#endif  // STRATOPT_SOLVERS_JOURNAL_SETTINGS_H_
