#ifndef STRATOPT_PYTHON_CORE_CALL_LOG_H_
#define STRATOPT_PYTHON_CORE_CALL_LOG_H_

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/python/core/convert.h"
#include "stratopt/solvers/result.h"

namespace stratopt::python {

// The arguments of the package's `History`, after its variables.
py::tuple ToTuple(const CallHistory& calls,
                  const std::vector<std::string>& outputs);

// A problem's calls, as they end. A result's history lacks those of a batch
// that was cut short, and there may be no result. The GIL guards it.
class CallLog {
 public:
  void set_outputs(std::vector<std::string> names) {
    outputs_ = std::move(names);
  }

  // `drew` says whether any call so far has drawn random numbers.
  void set_drew(std::function<bool()> drew) { drew_ = std::move(drew); }
  bool drew() const { return drew_ && drew_(); }

  // A failed call may have too few outputs.
  void Add(std::span<const double> x, int32_t seed,
           std::span<const double> outputs);

  py::tuple History() const { return ToTuple(calls_, outputs_); }

 private:
  std::vector<std::string> outputs_;
  CallHistory calls_;
  std::function<bool()> drew_;
};

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_CALL_LOG_H_
