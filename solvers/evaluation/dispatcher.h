#ifndef STRATOPT_SOLVERS_EVALUATION_DISPATCHER_H_
#define STRATOPT_SOLVERS_EVALUATION_DISPATCHER_H_

#include <atomic>
#include <chrono>
#include <cstdint>
#include <deque>
#include <exception>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/evaluation/thread_pool.h"
#include "stratopt/solvers/goal/goal.h"
#include "stratopt/solvers/journal/format.h"

namespace stratopt {

class Journal;

using Deadline = std::optional<std::chrono::steady_clock::time_point>;

// One call to make.
struct QueuedCall {
  std::span<const double> x;
  std::span<const double> inputs;
  int64_t scenario = 0;
  // Receives the value to minimise, or NaN if the call fails.
  double* value = nullptr;
  // Receives the outputs that are not the objective, if the call works.
  double* outputs = nullptr;
  // The dispatcher sets these. The first is its place among the run's calls.
  int64_t call = 0;
  journal::CallPurpose purpose = journal::CallPurpose::kSearch;
};

// Gets each call's value, from the journal or else from the objective on as
// many threads as pay, and counts the calls.
class Dispatcher {
 public:
  // `cancel` and `journal` may be null.
  Dispatcher(const Problem& problem, const internal::Goal& goal, uint64_t key,
             int64_t threads, const std::atomic<bool>* cancel, Journal* journal,
             bool retry_failed);

  // Returns false if it halted before making every call. Rethrows the exception
  // of the earliest call that threw. It uses up `queue`.
  bool Run(std::vector<QueuedCall>& queue);

  // Run in two halves, between which the threads go on working. What `queue`
  // refer to must last until then.
  void Begin(std::vector<QueuedCall> queue);
  bool FinishOldest();

  // Counts calls that were made but will not be replayed, up to `calls` in all.
  void SkipTo(int64_t calls);
  // Counts a failure among those.
  void CountFailure(int64_t call, const std::string& failure);

  void set_purpose(journal::CallPurpose purpose) { purpose_ = purpose; }

  // Makes it halt, before it pays for anything, at a call that leaves the
  // journal's path.
  void KeepToJournal() { keeps_to_journal_ = true; }
  bool left_journal() const { return left_journal_; }

  void Halt() { broken_ = true; }

  void set_deadline(Deadline deadline) { deadline_ = deadline; }
  bool cancelled() const {
    return cancel_ != nullptr && cancel_->load(std::memory_order_relaxed);
  }
  bool out_of_time() const {
    return deadline_ && std::chrono::steady_clock::now() >= *deadline_;
  }
  // For either of those, by Halt, or because the journal cannot be written.
  bool halted() const {
    return cancelled() || broken_.load(std::memory_order_relaxed) ||
           out_of_time();
  }

  // With those that have begun, so it never depends on timing.
  int64_t calls() const { return ahead_.empty() ? calls_.load() : numbered_; }
  int64_t failed_calls() const { return failed_calls_; }
  int64_t replayed_calls() const { return replayed_calls_; }
  int64_t replayed_failures() const { return replayed_failures_; }
  std::string first_failure() const;
  // Whether any call has drawn random numbers.
  bool drew() const;
  // Whether calls may have run side by side, now or when the journal was
  // written.
  bool crowded() const {
    return pool_.threads() > 1 || problem_.batch_objective ||
           replayed_calls_ > 0;
  }

 private:
  bool in_background() const {
    return pool_.threads() > 1 && !problem_.batch_objective;
  }
  // Numbers the calls, and removes those that the journal answers.
  void Admit(std::vector<QueuedCall>& queue);
  void Make(std::span<const QueuedCall> queue);
  void CatchUp();
  std::string Request(const QueuedCall& queued) const;
  bool Replay(const QueuedCall& queued);
  void RunBatch(std::span<const QueuedCall> queue);
  void RunThreaded(std::span<const QueuedCall> queue);
  void RunInOrder(std::span<const QueuedCall> queue);
  void Finish(const QueuedCall& queued, double value, const Scenario& scenario);
  void Record(const QueuedCall& queued, double value,
              std::span<const double> outputs, std::string fault);
  // Why a call failed, or nothing if it worked.
  std::string Fault(double value, std::span<const double> outputs,
                    const std::string& failure) const;

  const Problem& problem_;
  const internal::Goal& goal_;
  uint64_t key_;
  const std::atomic<bool>* cancel_;
  Journal* journal_;
  bool retry_failed_;
  bool keeps_to_journal_ = false;
  bool left_journal_ = false;
  journal::CallPurpose purpose_ = journal::CallPurpose::kSearch;
  Deadline deadline_;
  // It decides only which thread makes a call, so never affects a result.
  double seconds_per_call_ = 1;
  int64_t replayed_calls_ = 0;
  int64_t replayed_failures_ = 0;
  int64_t numbered_ = 0;
  std::atomic<int64_t> calls_ = 0;
  std::atomic<bool> broken_ = false;
  std::atomic<bool> abandoned_ = false;
  std::atomic<bool> drew_ = false;

  mutable std::mutex mutex_;  // Guards the failures while threads run.
  std::atomic<int64_t> failed_calls_ = 0;
  int64_t first_failed_call_ = 0;
  std::string first_failure_;
  int64_t first_throwing_call_ = 0;
  std::exception_ptr exception_;

  // The batches that have begun. The pool is last, so its threads end first.
  std::deque<std::vector<QueuedCall>> ahead_;
  ThreadPool pool_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_DISPATCHER_H_
