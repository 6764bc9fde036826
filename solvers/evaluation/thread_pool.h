#ifndef STRATOPT_SOLVERS_EVALUATION_THREAD_POOL_H_
#define STRATOPT_SOLVERS_EVALUATION_THREAD_POOL_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"

namespace stratopt {

// Threads that work through jobs in order. They start on first use, and poll
// briefly between jobs, since waking one takes as long as a cheap simulation.
// Only one thread may use it. Destroying it drops the items that have not
// started.
class ThreadPool {
 public:
  // It is called on pieces [begin, end) of a job's items, and must not throw.
  using Body = std::function<void(size_t begin, size_t end)>;

  // No more than `threads` work at once.
  explicit ThreadPool(size_t threads) : threads_(threads) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  size_t threads() const { return threads_; }

  // Starts a job of `count` items, while the caller does something else.
  void Add(size_t count, Body body) {
    Start(count, 1, threads_, std::move(body));
  }
  // Waits for the oldest such job, and forgets it.
  void FinishOldest();
  // Waits for every job, and forgets none.
  void AwaitAll();

  // Waits likewise, and then shares a job with the caller, in pieces that are
  // `grain` long. It returns when all are done.
  void ForEach(size_t count, size_t grain, Body body);

 private:
  struct Job {
    Job(size_t items, size_t piece, size_t workers, Body work)
        : count(items), grain(piece), seats(workers), body(std::move(work)) {}

    bool done() const { return next >= count && busy == 0; }

    size_t count;
    size_t grain;
    // How many workers may take part, and how many do.
    size_t seats;
    Body body;
    std::atomic<size_t> busy = 0;
    std::atomic<size_t> next = 0;
  };

  Job& Start(size_t count, size_t grain, size_t seats, Body body);
  void Drain(Job& job);
  void Work();
  // Returns with the lock held.
  std::unique_lock<std::mutex> Await(std::condition_variable& signal,
                                     absl::FunctionRef<bool()> ready);

  size_t threads_;
  std::vector<std::thread> workers_;
  std::mutex mutex_;
  std::condition_variable added_;
  std::condition_variable finished_;
  std::deque<Job> jobs_;
  std::atomic<uint64_t> generation_ = 0;
  std::atomic<bool> closing_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_THREAD_POOL_H_
