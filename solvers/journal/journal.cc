#include "stratopt/solvers/journal/journal.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <thread>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

// A run that was killed while starting a simulator leaves its lock with that
// child for a moment, so this is patient.
bool Lock(const Descriptor& file) {
  for (int attempt = 0; attempt < 200; ++attempt) {
    // Some cluster file systems have no locks, which is no reason to refuse.
    if (flock(file.number(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
      return true;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return false;
}

int Sync(const Descriptor& file) {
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
  Descriptor file(
      open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
  struct stat kind = {};
  if (!file.is_open() || fstat(file.number(), &kind) != 0) {
    return Invalid(place, ": ", std::strerror(errno));
  }
  if (!S_ISREG(kind.st_mode)) {
    return Invalid(place, ": it is not a regular file");
  }
  if (!Lock(file)) return Invalid(place, ": another run is using it");

  std::ifstream reader(path, std::ios::binary);
  if (!reader) return Invalid(place, ": ", std::strerror(errno));
  absl::StatusOr<journal::Contents> contents =
      journal::Contents::Read(reader, settings);
  STRATOPT_RETURN_IF_ERROR(In(place, contents.status()));
  std::unique_ptr<Journal> result(
      new Journal(path, std::move(file), *std::move(contents)));
  if (!result->Write(result->contents_.repair())) return result->status();
  return result;
}

Journal::~Journal() { Sync(file_); }

bool Journal::Append(absl::string_view request, const journal::Answer& answer) {
  const std::string line = journal::FormatCall(request, answer);
  const std::lock_guard lock(mutex_);
  // After a torn write, another thread's record must start on a line of its
  // own.
  if (!Write(error_ == 0 ? line : "\n" + line)) return false;
  if (std::chrono::steady_clock::now() >= next_sync_) {
    if (Sync(file_) != 0 && errno != EINVAL) error_ = errno;
    next_sync_ = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  }
  return error_ == 0;
}

bool Journal::Write(absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file_.number(), bytes.data(), bytes.size());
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
