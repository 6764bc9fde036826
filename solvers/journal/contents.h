#ifndef STRATOPT_SOLVERS_JOURNAL_CONTENTS_H_
#define STRATOPT_SOLVERS_JOURNAL_CONTENTS_H_

#include <cstdint>
#include <istream>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/journal/reader.h"

namespace stratopt::journal {

// The calls in a journal, at 24 bytes each if they have one output.
//
// Its path is the calls since the solver last restarted. Only those can be
// replayed.
class Contents {
 public:
  // Refuses what is not a journal of these settings, but for a budget that has
  // grown. Damaged lines are skipped.
  static absl::StatusOr<Contents> Read(std::istream& file,
                                       const Settings& settings);

  // The latest answer, if a call was made again.
  std::optional<Answer> Find(absl::string_view request) const;

  // Whether paying for a call with this number would leave stored calls that
  // worked, or that failed and are not to be retried, out of the count.
  bool Conflicts(int64_t number, bool retry_failed) const;

  // Begins a new path.
  void Restart(const Stage& stage);

  const Header& header() const { return header_; }
  int64_t size() const { return std::ssize(values_); }
  // The number after the path's last call from a release that wrote no
  // purposes.
  int64_t former_calls() const { return former_calls_; }

  // The stages that the run has had, up to the budget of the settings, and the
  // place among them of the path's first.
  const std::vector<Stage>& stages() const { return stages_; }
  size_t path_start() const;
  // Whether the file goes on past those, to a larger budget.
  bool has_later_stages() const { return has_later_stages_; }

  // Whether the model has drawn random numbers.
  bool draws() const { return draws_; }

  // As FormatResult gives it, or empty.
  const std::string& last_result() const { return last_result_; }

  // What to append before any call: the rest of a header that was cut short,
  // the end of a torn line, or a new stage.
  const std::string& repair() const { return repair_; }

 private:
  struct Entry;

  // Returns the number after that of the last call.
  int64_t ReadRecords(std::istream& file, std::vector<Entry>& entries);
  absl::Status EndStagesAt(int64_t budget, int64_t spent);
  void Index(std::vector<Entry> entries);

  Header header_;
  std::vector<std::pair<uint64_t, double>> values_;  // Sorted by digest.
  // The answers that are more than a value.
  std::map<uint64_t, Answer> details_;
  // The sorted numbers of the path's calls.
  std::vector<int64_t> worked_;
  std::vector<int64_t> failed_;
  // Whether two that worked have one number, as when a release that took
  // another path paid for it anew.
  bool forked_ = false;
  int64_t former_calls_ = 0;
  std::vector<Stage> stages_;
  bool has_later_stages_ = false;
  bool draws_ = false;
  std::string last_result_;
  std::string repair_;
};

}  // namespace stratopt::journal

#endif  // STRATOPT_SOLVERS_JOURNAL_CONTENTS_H_
