// A whole journal, for uses other than resuming it.

#ifndef STRATOPT_SOLVERS_JOURNAL_HISTORY_H_
#define STRATOPT_SOLVERS_JOURNAL_HISTORY_H_

#include <cstdint>
#include <istream>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/solvers/journal/format.h"

namespace stratopt::journal {

struct StoredCall {
  // As stored, but raised where that is needed to keep the numbers rising.
  int64_t number = 0;
  Request request;
  // As History::outputs names them. They are NaN if the call failed.
  std::vector<double> outputs;
  // Empty if it worked.
  std::string failure;
  CallPurpose purpose = CallPurpose::kUnknown;
  // Its place in History::stages.
  size_t stage = 0;
  // Whether it failed, and a retry made another call in its place.
  bool replaced = false;
};

struct History {
  Settings settings;
  std::vector<std::string> variables;
  // For each variable.
  ChoiceLists choices;
  std::vector<std::string> outputs;
  // Each once, path after path and then by number. A call that was made again
  // has only its latest answer.
  std::vector<StoredCall> calls;
  std::vector<Stage> stages;
  // By stage: the result that followed its last call, if one did.
  std::map<size_t, StoredResult> results;
  int64_t damaged_lines = 0;
};

absl::StatusOr<History> ReadHistory(std::istream& file);
// It takes no lock, so a run may be writing the file.
absl::StatusOr<History> ReadHistory(const std::string& path);

}  // namespace stratopt::journal

#endif  // STRATOPT_SOLVERS_JOURNAL_HISTORY_H_
