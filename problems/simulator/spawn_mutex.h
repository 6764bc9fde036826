#ifndef STRATOPT_PROBLEMS_SIMULATOR_SPAWN_MUTEX_H_
#define STRATOPT_PROBLEMS_SIMULATOR_SPAWN_MUTEX_H_

#include <mutex>

namespace stratopt {

// Held while a process is started, and while a file is open that no process may
// inherit. A script that some child holds open for writing cannot be run.
inline std::mutex& SpawnMutex() {
  static std::mutex mutex;
  return mutex;
}

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SPAWN_MUTEX_H_
