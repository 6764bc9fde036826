#include "stratopt/problems/simulator/workers.h"

#include <fcntl.h>
#include <sys/resource.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {

Workers::~Workers() {
  std::vector<Subprocess*> processes;
  for (const auto& worker : idle_) {
    if (worker->process) processes.push_back(worker->process.get());
  }
  LetFinish(processes, options_.grace_seconds);
  for (Subprocess* process : processes) process->Terminate();
}

absl::StatusOr<std::unique_ptr<Worker>> Workers::Take() {
  std::unique_ptr<Worker> worker;
  {
    const std::lock_guard lock(mutex_);
    if (!idle_.empty()) {
      worker = std::move(idle_.back());
      idle_.pop_back();
      return worker;
    }
    worker = std::make_unique<Worker>();
    worker->number = options_.first_worker + made_++;
  }
  if (!options_.template_folder.empty()) {
    STRATOPT_ASSIGN_OR_RETURN(worker->folder, ScratchFolder::Make());
    STRATOPT_RETURN_IF_ERROR(worker->folder.CopyFrom(options_.template_folder));
  }
  if (!options_.log_folder.empty()) {
    const std::string path =
        absl::StrCat(options_.log_folder, "/worker-", worker->number, ".log");
    worker->log = Descriptor(
        open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
    if (!worker->log.is_open()) {
      return absl::UnavailableError(absl::StrCat("cannot open ", Quote(path),
                                                 ": ", std::strerror(errno)));
    }
  }
  return worker;
}

void Workers::Give(std::unique_ptr<Worker> worker) {
  const std::lock_guard lock(mutex_);
  idle_.push_back(std::move(worker));
}

void LetFinish(const std::vector<Subprocess*>& processes, double seconds) {
  using std::chrono::steady_clock;
  for (Subprocess* process : processes) process->CloseInput();
  const auto deadline =
      steady_clock::now() + std::chrono::duration<double>(seconds);
  while (!std::ranges::all_of(processes, &Subprocess::finished) &&
         steady_clock::now() < deadline) {
    for (Subprocess* process : processes) {
      process->Exchange(std::chrono::milliseconds(1));
      process->output().clear();
    }
  }
}

absl::Status MakeRoomForWorkers(const SupervisorOptions& options,
                                int64_t count) {
  // For the journal, the standard files and the like.
  constexpr rlim_t kOthers = 32;
  const rlim_t each =
      Subprocess::kDescriptors + (options.log_folder.empty() ? 0 : 1);
  const auto workers = static_cast<rlim_t>(count);
  rlimit limit = {};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return absl::OkStatus();
  if (count > 1 && limit.rlim_max < each * workers + kOthers) {
    return Invalid(count, " workers need ", each * workers + kOthers,
                   " open files, but `ulimit -n` allows ", limit.rlim_max,
                   "; raise that, or use at most ",
                   (std::max(limit.rlim_max, kOthers + each) - kOthers) / each,
                   " workers");
  }
  limit.rlim_cur = std::clamp(2 * (each * workers + kOthers), limit.rlim_cur,
                              limit.rlim_max);
  setrlimit(RLIMIT_NOFILE, &limit);
  return absl::OkStatus();
}

}  // namespace stratopt
