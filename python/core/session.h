#ifndef STRATOPT_PYTHON_CORE_SESSION_H_
#define STRATOPT_PYTHON_CORE_SESSION_H_

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <optional>
#include <span>

#include "stratopt/problems/problem.h"
#include "stratopt/python/core/call_log.h"
#include "stratopt/python/core/convert.h"
#include "stratopt/solvers/options.h"

namespace stratopt::python {

// One run's calls back into Python. An exception in any of them cancels the run
// and is kept for the package to raise, but KeyboardInterrupt only cancels it.
class Session {
 public:
  Session() = default;
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  // No further call starts, and those under way need not be waited for.
  void Cancel() {
    interrupted_ = true;
    cancelled_ = true;
  }
  // Has Ctrl-C cancel the run at once, until `signal.signal` is next called.
  // Python's handler follows only when the main thread runs Python, which it
  // does not while it waits for a slow worker.
  void CancelOnInterrupt();
  const std::atomic<bool>& cancelled() const { return cancelled_; }

  // Calls still under way after this long need not be waited for either.
  void SetTimeLimit(double seconds);
  // Whether that is so now. After an exception it is not, since those calls
  // should still be kept.
  bool Abandons();
  // Whether Abandons has said so.
  bool has_abandoned() const { return has_abandoned_; }

  // Each of these may be called from any thread, without the GIL.

  // `call(x, seed, inputs)` returns a float, a list with each output, or the
  // reason why the call failed.
  double CallOnce(const py::object& call, std::span<const double> x,
                  Scenario& scenario, CallLog& log);
  // The same, with a row of each argument and of the answer for each call.
  void CallBatch(const py::object& call, std::span<Call> calls, CallLog& log);
  // Runs `action` with the GIL, after any signal handlers that are due.
  void Run(const std::function<void()>& action);

  // Needs the GIL.
  void RaiseAnyException();

 private:
  template <typename Action>
  void Guard(Action action);
  // Gives the objective. A call that failed as the run ended was abandoned.
  double Answer(std::span<const double> x, std::span<const double> outputs,
                Scenario& scenario, CallLog& log);

  std::atomic<bool> cancelled_ = false;
  std::atomic<bool> interrupted_ = false;
  std::atomic<bool> has_abandoned_ = false;
  std::optional<std::chrono::steady_clock::time_point> deadline_;
  std::exception_ptr exception_;  // The GIL guards it.
};

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_SESSION_H_
