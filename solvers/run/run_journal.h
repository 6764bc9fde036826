// Opens a run's journal, and begins new paths in it.

#ifndef STRATOPT_SOLVERS_RUN_RUN_JOURNAL_H_
#define STRATOPT_SOLVERS_RUN_RUN_JOURNAL_H_

#include <cstdint>
#include <memory>
#include <span>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/run/run.h"

namespace stratopt {

// It tells one set of calls from another, and is 0 for none.
uint64_t Fingerprint(std::span<const EarlierCall> calls);

// Null if the options name none.
absl::StatusOr<std::unique_ptr<Journal>> OpenJournal(const RunSetup& setup);

// For a method that has left the journal's path. It warns of that.
absl::Status BeginNewPath(const RunSetup& setup, Journal& journal);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_RUN_JOURNAL_H_
