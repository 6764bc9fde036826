// Tells from its headings which columns of a table of calls hold what.

#ifndef STRATOPT_READERS_CALL_COLUMNS_H_
#define STRATOPT_READERS_CALL_COLUMNS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/readers/headings.h"
#include "stratopt/readers/table.h"

namespace stratopt {

struct CallColumns {
  Places variables;
  Places outputs;
  Places seed;
};

absl::StatusOr<CallColumns> MatchColumns(const Table& table,
                                         const Problem& problem);

// By name, or as x1, x2, ... or x0, x1, ... It is empty if no heading is any of
// those, and an error if only some are.
absl::StatusOr<Places> FindVariables(const Problem& problem,
                                     const std::vector<std::string>& names);

// The error for a file whose variables are `theirs`, and not the problem's.
absl::Status OtherVariables(const std::vector<std::string>& theirs,
                            const Problem& problem);

}  // namespace stratopt

#endif  // STRATOPT_READERS_CALL_COLUMNS_H_
