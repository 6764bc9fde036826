#ifndef STRATOPT_SOLVERS_JOURNAL_JOURNAL_H_
#define STRATOPT_SOLVERS_JOURNAL_JOURNAL_H_

#include <atomic>
#include <chrono>
#include <memory>
#include <mutex>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/solvers/journal/contents.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/journal/locked_file.h"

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

  const std::string& path() const { return path_; }
  // What was there when it was opened.
  const journal::Contents& contents() const { return contents_; }

  // Begins a new path. The file shows it only once a call is made on it.
  void Restart(const journal::Stage& stage);

  // The record survives the process as soon as this returns true, and a power
  // failure once a later one has been appended over a second after the last
  // sync.
  [[nodiscard]] bool Append(absl::string_view request,
                            const journal::Answer& answer,
                            journal::CallPurpose purpose);

  // Whether the model draws random numbers, which its replayed calls do not
  // show. The file says so from the next record on.
  bool draws() const { return draws_; }
  void NoteDraws();

  // Whether it is of a release that made no repeats, so that a solver which
  // must keep to its path may make none.
  bool before_repeats() const;

  // It leaves alone a file that the run only replayed, unless that is of this
  // version and lacks the result.
  void AppendResult(const journal::StoredResult& result);

  // Why an append failed.
  absl::Status status() const;

 private:
  Journal(std::string path, std::unique_ptr<LockedFile> file,
          journal::Contents contents)
      : path_(std::move(path)),
        file_(std::move(file)),
        contents_(std::move(contents)),
        draws_(contents_.draws()) {}

  bool AppendLine(const std::string& record);
  bool Write(absl::string_view bytes);

  std::string path_;
  std::unique_ptr<LockedFile> file_;
  journal::Contents contents_;
  std::atomic<bool> draws_;
  mutable std::mutex mutex_;
  std::chrono::steady_clock::time_point next_sync_;
  int error_ = 0;
  // The line of a restart, until it is written.
  std::string restart_;
  bool draws_unwritten_ = false;
  bool appended_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_JOURNAL_JOURNAL_H_
