// Reads a table whose rows are scenarios. docs/data.md has the rules.

#ifndef STRATOPT_READERS_DATA_H_
#define STRATOPT_READERS_DATA_H_

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/readers/table.h"

namespace stratopt {

// An error for a column that may only number or date the rows.
absl::Status CheckAllAreInputs(const Table& table);

// As ReadTable, with that check unless `options` chooses the columns.
absl::StatusOr<Table> ReadData(const std::string& path,
                               const TableOptions& options);

}  // namespace stratopt

#endif  // STRATOPT_READERS_DATA_H_
