#ifndef STRATOPT_SOLVERS_EVALUATION_BACKLOG_H_
#define STRATOPT_SOLVERS_EVALUATION_BACKLOG_H_

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace stratopt {

// Threads that work through jobs in order, while the caller does something
// else. Only one thread may use it. Destroying it drops the items that have not
// started.
class Backlog {
 public:
  explicit Backlog(size_t threads) : threads_(threads) {}
  Backlog(const Backlog&) = delete;
  Backlog& operator=(const Backlog&) = delete;
  ~Backlog();

  // A job calls `work`, which must not throw, on each item below `count`.
  void Add(size_t count, std::function<void(size_t)> work);

  // Waits for the oldest job, and forgets it.
  void FinishOldest();
  // Waits for every job, and forgets none.
  void AwaitAll();

 private:
  struct Job {
    size_t count;
    std::function<void(size_t)> work;
    size_t started = 0;
    size_t finished = 0;
  };

  void Work();

  size_t threads_;
  std::vector<std::thread> workers_;
  std::mutex mutex_;
  std::condition_variable added_;
  std::condition_variable finished_;
  std::deque<Job> jobs_;
  bool closing_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_BACKLOG_H_
