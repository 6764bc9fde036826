#include "stratopt/solvers/core/dispatcher.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <vector>

#include "absl/strings/str_cat.h"

namespace stratopt {
namespace {

// A batch shorter than this is not worth handing over.
constexpr double kLeastSharedSeconds = 40e-6;
// How much of a batch a thread takes at a time.
constexpr double kGrainSeconds = 5e-6;

}  // namespace

Dispatcher::Dispatcher(const Problem& problem, uint64_t key, int64_t threads,
                       const std::atomic<bool>* cancel)
    : problem_(problem), key_(key), cancel_(cancel), pool_(threads) {}

bool Dispatcher::Run(std::span<const Task> tasks) {
  if (tasks.empty()) return true;
  const int64_t first_call = calls_;
  if (problem_.batch_objective) {
    RunBatch(tasks, first_call);
  } else if (pool_.threads() > 1) {
    RunThreaded(tasks, first_call);
  } else {
    RunInOrder(tasks, first_call);
  }
  if (exception_) std::rethrow_exception(exception_);
  return calls_ == first_call + std::ssize(tasks);
}

void Dispatcher::RunBatch(std::span<const Task> tasks, int64_t first_call) {
  if (cancelled()) return;
  std::vector<Call> calls;
  calls.reserve(tasks.size());
  for (const Task& task : tasks) {
    calls.push_back({task.x, Scenario(key_, task.scenario, task.inputs),
                     std::numeric_limits<double>::quiet_NaN()});
  }
  problem_.batch_objective(calls);
  calls_ += std::ssize(tasks);
  for (int64_t i = 0; i < std::ssize(tasks); ++i) {
    Record(tasks[i], first_call + i, calls[i].value, calls[i].scenario);
  }
}

void Dispatcher::RunThreaded(std::span<const Task> tasks, int64_t first_call) {
  const auto start = std::chrono::steady_clock::now();
  const auto count = static_cast<double>(tasks.size());
  size_t threads = 1;
  if (tasks.size() == 1 || count * seconds_per_call_ < kLeastSharedSeconds) {
    RunInOrder(tasks, first_call);
  } else {
    threads = std::min(pool_.threads(), tasks.size());
    const auto grain =
        static_cast<size_t>(std::ceil(kGrainSeconds / seconds_per_call_));
    pool_.ForEach(tasks.size(), grain, [&](size_t begin, size_t end) {
      RunInOrder(tasks.subspan(begin, end - begin),
                 first_call + static_cast<int64_t>(begin));
    });
  }
  const std::chrono::duration<double> elapsed =
      std::chrono::steady_clock::now() - start;
  seconds_per_call_ = elapsed.count() * static_cast<double>(threads) / count;
}

void Dispatcher::RunInOrder(std::span<const Task> tasks, int64_t first_call) {
  int64_t done = 0;
  try {
    for (const Task& task : tasks) {
      if (cancelled() || threw_.load(std::memory_order_relaxed)) break;
      Scenario scenario(key_, task.scenario, task.inputs);
      Record(task, first_call + done, problem_.objective(task.x, scenario),
             scenario);
      ++done;
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!threw_.exchange(true) || first_call + done < first_throwing_call_) {
      first_throwing_call_ = first_call + done;
      exception_ = std::current_exception();
    }
  }
  calls_ += done;
}

void Dispatcher::Record(const Task& task, int64_t call, double value,
                        const Scenario& scenario) {
  if (std::isfinite(value) && scenario.failure().empty()) {
    *task.value = problem_.sense == Sense::kMaximize ? -value : value;
    return;
  }
  *task.value = std::numeric_limits<double>::quiet_NaN();
  // A call that gave up because of the cancellation is not the objective's
  // fault.
  if (cancelled()) return;
  const std::lock_guard lock(mutex_);
  if (failed_calls_++ == 0 || call < first_failed_call_) {
    first_failed_call_ = call;
    first_failure_ = scenario.failure().empty()
                         ? absl::StrCat("the objective returned ", value)
                         : scenario.failure();
  }
}

}  // namespace stratopt
