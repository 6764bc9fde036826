#include "stratopt/solvers/journal/journal.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/journal/reader.h"

namespace stratopt {
namespace {

int Sync(const LockedFile& file) {
#ifdef __APPLE__
  return fsync(file.number());
#else
  return fdatasync(file.number());
#endif
}

}  // namespace

absl::StatusOr<std::unique_ptr<Journal>> Journal::Open(
    const std::string& path, const journal::Settings& settings) {
  const std::string place = "journal " + Quote(path);
  absl::StatusOr<std::unique_ptr<LockedFile>> file = LockedFile::Open(path);
  STRATOPT_RETURN_IF_ERROR(In(place, file.status()));
  std::ifstream reader(path, std::ios::binary);
  if (!reader) return Invalid(place, ": ", std::strerror(errno));
  absl::StatusOr<journal::Contents> contents =
      journal::Contents::Read(reader, settings);
  STRATOPT_RETURN_IF_ERROR(In(place, contents.status()));
  std::unique_ptr<Journal> result(
      new Journal(path, *std::move(file), *std::move(contents)));
  if (!result->Write(result->contents_.repair())) return result->status();
  return result;
}

Journal::~Journal() { Sync(*file_); }

void Journal::Restart(const journal::Stage& stage) {
  contents_.Restart(stage);
  restart_ = journal::FormatStage(stage);
}

void Journal::NoteDraws() {
  const std::lock_guard lock(mutex_);
  if (!draws_.exchange(true)) draws_unwritten_ = true;
}

bool Journal::before_repeats() const {
  return !journal::FindSetting(contents_.header().settings,
                               journal::kReleaseSetting);
}

bool Journal::Append(absl::string_view request, const journal::Answer& answer,
                     journal::CallPurpose purpose) {
  return AppendLine(journal::FormatCall(request, answer, purpose));
}

void Journal::AppendResult(const journal::StoredResult& result) {
  const std::string line = journal::FormatResult(result);
  if (restart_.empty() && !contents_.has_later_stages() &&
      (appended_ || contents_.header().version == journal::kVersion) &&
      line != contents_.last_result()) {
    AppendLine(line);
  }
}

bool Journal::AppendLine(const std::string& record) {
  const std::lock_guard lock(mutex_);
  const std::string line = absl::StrCat(
      std::exchange(restart_, ""),
      std::exchange(draws_unwritten_, false) ? journal::FormatDraws() : "",
      record);
  appended_ = true;
  // After a torn write, another thread's record must start on a line of its
  // own.
  if (!Write(error_ == 0 ? line : "\n" + line)) return false;
  if (std::chrono::steady_clock::now() >= next_sync_) {
    if (Sync(*file_) != 0 && errno != EINVAL) error_ = errno;
    next_sync_ = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  }
  return error_ == 0;
}

bool Journal::Write(absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file_->number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      error_ = errno;
      return false;
    }
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

absl::Status Journal::status() const {
  const std::lock_guard lock(mutex_);
  if (error_ == 0) return absl::OkStatus();
  return absl::DataLossError(
      absl::StrCat("journal ", Quote(path_), ": ", std::strerror(error_),
                   ". The run has stopped so that no call is wasted; fix that "
                   "and run it again to resume"));
}

}  // namespace stratopt
