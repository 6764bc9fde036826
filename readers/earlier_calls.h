// Reads the calls of a warm start from a journal or a table. docs/journal.md
// has the rules.

#ifndef STRATOPT_READERS_EARLIER_CALLS_H_
#define STRATOPT_READERS_EARLIER_CALLS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/readers/table.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/solvers/options.h"

namespace stratopt {

struct EarlierCalls {
  // Only those that worked.
  std::vector<EarlierCall> calls;
  // What was read and what was left out, for the user to check.
  std::string summary;
  // Reasons to doubt that they are calls of this problem.
  std::vector<std::string> warnings;
};

absl::StatusOr<EarlierCalls> CallsInTable(const Table& table,
                                          const Problem& problem);
// `objective` names the present one.
absl::StatusOr<EarlierCalls> CallsInJournal(const journal::History& history,
                                            const Problem& problem,
                                            const JournalOptions& objective);

// Of `options` it uses what says how the file is written.
absl::StatusOr<EarlierCalls> ReadEarlierCalls(const std::string& path,
                                              const Problem& problem,
                                              const JournalOptions& objective,
                                              const TableOptions& options);

// Sets the warm start of `options` from a file, and tells its `on_notice` what
// was read. Messages call the option `name`, and errors add `shown_path`.
absl::Status AddWarmStart(const std::string& path, const std::string& name,
                          const std::string& shown_path, const Problem& problem,
                          const TableOptions& table, Options& options);

}  // namespace stratopt

#endif  // STRATOPT_READERS_EARLIER_CALLS_H_
