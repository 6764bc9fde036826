#include "stratopt/python/core/convert.h"

#include <algorithm>
#include <string>

namespace stratopt::python {
namespace {

// They are never released, since the interpreter may be gone by then.
py::handle NumPyFunction(const char* name) {
  return py::object(py::module_::import("numpy").attr(name)).release();
}

// A C-contiguous array of doubles, for as long as this lives.
class Buffer {
 public:
  explicit Buffer(py::handle array) {
    if (PyObject_GetBuffer(array.ptr(), &view_, PyBUF_SIMPLE) != 0) {
      throw py::error_already_set();
    }
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&view_); }

  std::span<double> numbers() const {
    return {static_cast<double*>(view_.buf),
            static_cast<size_t>(view_.len) / sizeof(double)};
  }

 private:
  Py_buffer view_{};
};

}  // namespace

py::object ToArray(std::span<const double> values) {
  static const py::handle empty = NumPyFunction("empty");
  py::object array = empty(values.size());
  std::ranges::copy(values, Buffer(array).numbers().begin());
  return array;
}

py::object ToArray(std::span<const double> values, size_t rows) {
  return ToArray(values).attr("reshape")(rows,
                                         rows == 0 ? 0 : values.size() / rows);
}

std::vector<double> ToNumbers(py::handle array) {
  static const py::handle contiguous = NumPyFunction("ascontiguousarray");
  const Buffer buffer(contiguous(array, "float64"));
  return {buffer.numbers().begin(), buffer.numbers().end()};
}

void Check(const absl::Status& status) {
  if (status.ok()) return;
  PyObject* kind = PyExc_RuntimeError;
  if (absl::IsInvalidArgument(status)) kind = PyExc_ValueError;
  if (absl::IsCancelled(status)) kind = PyExc_KeyboardInterrupt;
  if (absl::IsDeadlineExceeded(status)) kind = PyExc_TimeoutError;
  if (absl::IsDataLoss(status)) kind = PyExc_OSError;
  // A message may quote a file that is not UTF-8.
  const py::object text = py::bytes(std::string(status.message()))
                              .attr("decode")("utf-8", "replace");
  PyErr_SetObject(kind, text.ptr());
  throw py::error_already_set();
}

Shared Share(py::object object) {
  return {new py::object(std::move(object)), [](const py::object* held) {
            const py::gil_scoped_acquire acquire;
            delete held;
          }};
}

}  // namespace stratopt::python
