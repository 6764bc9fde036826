#ifndef STRATOPT_SOLVERS_JOURNAL_JOURNAL_H_
#define STRATOPT_SOLVERS_JOURNAL_JOURNAL_H_

#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/descriptor.h"
#include "stratopt/solvers/journal/contents.h"
#include "stratopt/solvers/journal/format.h"

namespace stratopt {

// An append-only record of calls, from which a run resumes by replaying them.
// Safe to use from several threads.
class Journal {
 public:
  // Creates the file or reads it, and holds it against other runs. On an error
  // an existing file is left untouched.
  static absl::StatusOr<std::unique_ptr<Journal>> Open(
      const std::string& path, const journal::Settings& settings);

  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  // Among the calls that were there when it was opened.
  std::optional<journal::Answer> Find(absl::string_view request) const {
    return contents_.Find(request);
  }
  int64_t stored_calls() const { return contents_.size(); }
  const std::vector<journal::Stage>& stages() const {
    return contents_.stages();
  }
  bool Lacks(const std::string& setting) const {
    return contents_.Lacks(setting);
  }

  // The record survives the process as soon as this returns true, and a power
  // failure once a later one has been appended over a second after the last
  // sync.
  [[nodiscard]] bool Append(absl::string_view request,
                            const journal::Answer& answer);

  // Why an append failed.
  absl::Status status() const;

 private:
  Journal(std::string path, Descriptor file, journal::Contents contents)
      : path_(std::move(path)),
        file_(std::move(file)),
        contents_(std::move(contents)) {}
  bool Write(absl::string_view bytes);

  std::string path_;
  Descriptor file_;
  journal::Contents contents_;
  mutable std::mutex mutex_;
  std::chrono::steady_clock::time_point next_sync_;
  int error_ = 0;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_JOURNAL_JOURNAL_H_
