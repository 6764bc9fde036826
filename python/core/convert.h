// Between Python's values and C++'s. All but WithoutGil's action need the GIL.

#ifndef STRATOPT_PYTHON_CORE_CONVERT_H_
#define STRATOPT_PYTHON_CORE_CONVERT_H_

#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "pybind11/pybind11.h"

namespace stratopt::python {

namespace py = pybind11;

// A new NumPy array, with `rows` rows if that is given. These go through the
// buffer protocol, so the module is tied to no version of NumPy.
py::object ToArray(std::span<const double> values);
py::object ToArray(std::span<const double> values, size_t rows);

// The numbers of anything that NumPy takes for an array, row after row.
std::vector<double> ToNumbers(py::handle array);

// Raises ValueError for bad input, and otherwise the nearest built-in
// exception.
void Check(const absl::Status& status);

template <typename Value>
Value Unwrap(absl::StatusOr<Value> value) {
  Check(value.status());
  return *std::move(value);
}

// An object that any thread may copy or drop, without the GIL.
using Shared = std::shared_ptr<const py::object>;
Shared Share(py::object object);

// `action`'s result. Other Python threads run meanwhile.
template <typename Action>
auto WithoutGil(Action action) {
  const py::gil_scoped_release release;
  return action();
}

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_CONVERT_H_
