#ifndef STRATOPT_SOLVERS_EVALUATION_THREAD_POOL_H_
#define STRATOPT_SOLVERS_EVALUATION_THREAD_POOL_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"

namespace stratopt {

// Threads that share loops with the caller. They start on first use, and poll
// briefly between loops, since waking one takes as long as a cheap simulation.
class ThreadPool {
 public:
  // `threads` counts the caller.
  explicit ThreadPool(size_t threads) : threads_(threads) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  size_t threads() const { return threads_; }

  // Calls body(begin, end) on pieces of [0, count) that are `grain` long, and
  // returns when all are done. `body` must not throw.
  void ForEach(size_t count, size_t grain,
               absl::FunctionRef<void(size_t, size_t)> body);

 private:
  struct Loop {
    void Drain();

    size_t count;
    size_t grain;
    absl::FunctionRef<void(size_t, size_t)> body;
    std::atomic<size_t> next = 0;
  };

  void Work();
  void Await(std::condition_variable& signal, absl::FunctionRef<bool()> ready);
  void Notify(std::condition_variable& signal);

  size_t threads_;
  std::vector<std::thread> workers_;
  std::atomic<Loop*> loop_ = nullptr;
  std::atomic<uint64_t> generation_ = 0;
  std::atomic<int> busy_ = 0;
  std::atomic<bool> closing_ = false;
  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable finished_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_THREAD_POOL_H_
