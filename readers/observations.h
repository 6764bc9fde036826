// Reads a calibration's observations from a table. docs/calibration.md has the
// rules.

#ifndef STRATOPT_READERS_OBSERVATIONS_H_
#define STRATOPT_READERS_OBSERVATIONS_H_

#include <cstddef>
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
  // One for each value, if the file names them by its headings or by a column
  // of labels.
  std::vector<std::string> names;
};

// What the user has said of a calibration, apart from its file.
struct ObservedFor {
  // The outputs, if they are named. Where the file names its observations too,
  // they are matched by name and come in this order.
  std::vector<std::string> outputs;
  // How many sigmas were given as numbers. With any, the file's are not read.
  size_t sigmas = 0;
};

// `options.columns` picks the observations, which are then read row after row.
// Without it the file must have only one row or one column of them.
// `sigma_columns` likewise picks their sigmas; without it, a column with a
// heading such as "sigma" has them.
absl::StatusOr<Observations> ParseObservations(absl::string_view text,
                                               TableOptions options,
                                               const std::string& sigma_columns,
                                               const ObservedFor& model = {});
absl::StatusOr<Observations> ReadObservations(const std::string& path,
                                              const TableOptions& options,
                                              const std::string& sigma_columns,
                                              const ObservedFor& model = {});

}  // namespace stratopt

#endif  // STRATOPT_READERS_OBSERVATIONS_H_
