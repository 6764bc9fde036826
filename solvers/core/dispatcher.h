#ifndef STRATOPT_SOLVERS_CORE_DISPATCHER_H_
#define STRATOPT_SOLVERS_CORE_DISPATCHER_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <mutex>
#include <span>
#include <string>

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/core/thread_pool.h"

namespace stratopt {

// One call to make.
struct Task {
  std::span<const double> x;
  std::span<const double> inputs;
  int64_t scenario = 0;
  // Receives the value to minimise, or NaN if the call fails.
  double* value = nullptr;
};

// Calls the objective, on as many threads as pay, and counts the calls.
class Dispatcher {
 public:
  Dispatcher(const Problem& problem, uint64_t key, int64_t threads,
             const std::atomic<bool>* cancel);

  // Returns false if it was cancelled before making every call. Rethrows the
  // exception of the earliest task that threw.
  bool Run(std::span<const Task> tasks);

  int64_t calls() const { return calls_; }
  int64_t failed_calls() const { return failed_calls_; }
  const std::string& first_failure() const { return first_failure_; }

 private:
  bool cancelled() const {
    return cancel_ != nullptr && cancel_->load(std::memory_order_relaxed);
  }
  void RunBatch(std::span<const Task> tasks, int64_t first_call);
  void RunThreaded(std::span<const Task> tasks, int64_t first_call);
  void RunInOrder(std::span<const Task> tasks, int64_t first_call);
  void Record(const Task& task, int64_t call, double value,
              const Scenario& scenario);

  const Problem& problem_;
  uint64_t key_;
  const std::atomic<bool>* cancel_;
  ThreadPool pool_;
  // It decides only which thread makes a call, so never affects a result.
  double seconds_per_call_ = 1;
  std::atomic<int64_t> calls_ = 0;
  std::atomic<bool> threw_ = false;

  std::mutex mutex_;  // Guards the rest while threads run.
  int64_t failed_calls_ = 0;
  int64_t first_failed_call_ = 0;
  std::string first_failure_;
  int64_t first_throwing_call_ = 0;
  std::exception_ptr exception_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_CORE_DISPATCHER_H_
