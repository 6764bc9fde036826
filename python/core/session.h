#ifndef STRATOPT_PYTHON_CORE_SESSION_H_
#define STRATOPT_PYTHON_CORE_SESSION_H_

#include <atomic>
#include <exception>
#include <functional>
#include <span>

#include "stratopt/problems/problem.h"
#include "stratopt/python/core/convert.h"
#include "stratopt/solvers/options.h"

namespace stratopt::python {

// One run's calls back into Python. An exception in any of them cancels the run
// and is raised again after it, but KeyboardInterrupt only cancels it.
class Session {
 public:
  Session() = default;
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  void Cancel() { cancelled_ = true; }
  // Has Ctrl-C cancel the run at once, until `signal.signal` is next called.
  // Python's handler follows only when the main thread runs Python, which it
  // does not while it waits for a slow worker.
  void CancelOnInterrupt();
  const std::atomic<bool>& cancelled() const { return cancelled_; }

  // Each of these may be called from any thread, without the GIL.

  // `call(x, seed, inputs)` returns a float, or a list with each output.
  double CallOnce(const py::object& call, std::span<const double> x,
                  Scenario& scenario);
  // The same, with a row of each argument and of the answer for each call.
  void CallBatch(const py::object& call, std::span<Call> calls);
  // Runs `action` with the GIL, after any signal handlers that are due.
  void Run(const std::function<void()>& action);

  // Needs the GIL.
  void RaiseAnyException();

 private:
  template <typename Action>
  void Guard(Action action);

  std::atomic<bool> cancelled_ = false;
  std::exception_ptr exception_;  // The GIL guards it.
};

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_SESSION_H_
