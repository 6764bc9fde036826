// Reads a calibration's observations from a table. docs/calibration.md has the
// rules.

#ifndef STRATOPT_READERS_OBSERVATIONS_H_
#define STRATOPT_READERS_OBSERVATIONS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/readers/table.h"

namespace stratopt {

struct Observations {
  // NaN where one is missing.
  std::vector<double> values;
  // Empty if the file has none.
  std::vector<double> sigma;
  // What was read and what was left out, for the user to check.
  std::string summary;
};

// `options.columns` picks the observations, which are then read row after row.
// Without it the file must have only one row or one column of them.
// `sigma_columns` likewise picks their sigmas; without it, a column with a
// heading such as "sigma" has them.
absl::StatusOr<Observations> ParseObservations(
    absl::string_view text, TableOptions options,
    const std::string& sigma_columns);
absl::StatusOr<Observations> ReadObservations(const std::string& path,
                                              const TableOptions& options,
                                              const std::string& sigma_columns);

}  // namespace stratopt

#endif  // STRATOPT_READERS_OBSERVATIONS_H_
