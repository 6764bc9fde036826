#ifndef STRATOPT_SOLVERS_JOURNAL_CONTENTS_H_
#define STRATOPT_SOLVERS_JOURNAL_CONTENTS_H_

#include <cstdint>
#include <istream>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/solvers/journal/format.h"

namespace stratopt::journal {

// The calls in a journal, at 16 bytes each if they have one output.
class Contents {
 public:
  // Refuses what is not a journal of these settings, but for a budget that has
  // grown. Damaged lines are skipped.
  static absl::StatusOr<Contents> Read(std::istream& file,
                                       const Settings& settings);

  // The latest answer, if a call was made again.
  std::optional<Answer> Find(absl::string_view request) const;

  // Whether the release that began the file did not know this setting.
  bool Lacks(const std::string& name) const { return lacking_.contains(name); }

  int64_t size() const { return std::ssize(values_); }
  // The budgets that the run has had, up to that of the settings, if they have
  // one.
  const std::vector<Stage>& stages() const { return stages_; }
  // What to append before any call: the rest of a header that was cut short,
  // the end of a torn line, or a new stage.
  const std::string& repair() const { return repair_; }

 private:
  // Returns the number after that of the last call.
  int64_t ReadRecords(std::istream& file);
  absl::Status EndStagesAt(int64_t budget, int64_t spent);

  std::vector<std::pair<uint64_t, double>> values_;  // Sorted by digest.
  // The answers that are more than a value.
  std::map<uint64_t, Answer> details_;
  std::set<std::string> lacking_;
  std::vector<Stage> stages_;
  std::string repair_;
};

}  // namespace stratopt::journal

#endif  // STRATOPT_SOLVERS_JOURNAL_CONTENTS_H_
