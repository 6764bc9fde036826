#ifndef STRATOPT_PROBLEMS_SIMULATOR_WORKERS_H_
#define STRATOPT_PROBLEMS_SIMULATOR_WORKERS_H_

#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/base/descriptor.h"
#include "stratopt/problems/simulator/scratch_folder.h"
#include "stratopt/problems/simulator/subprocess.h"
#include "stratopt/problems/simulator/supervisor_options.h"

namespace stratopt {

// A place where one call at a time is made. It outlasts its processes.
struct Worker {
  int number = 0;
  ScratchFolder folder;
  Descriptor log;
  std::unique_ptr<Subprocess> process;
};

// Safe to use from several threads.
class Workers {
 public:
  // `options` must outlive it.
  explicit Workers(const SupervisorOptions& options) : options_(options) {}
  // Closes the processes' input, so that they can end by themselves.
  ~Workers();

  // The idle one that was used last, or else a new one.
  absl::StatusOr<std::unique_ptr<Worker>> Take();
  void Give(std::unique_ptr<Worker> worker);

 private:
  const SupervisorOptions& options_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Worker>> idle_;
  int made_ = 0;
};

// Closes the input of each, and waits up to `seconds` for all to finish.
void LetFinish(const std::vector<Subprocess*>& processes, double seconds);

// Raises this process's limit on open files to what `count` workers need, or
// says how many it allows.
absl::Status MakeRoomForWorkers(const SupervisorOptions& options,
                                int64_t count);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_WORKERS_H_
