#ifndef STRATOPT_PYTHON_CORE_BINDINGS_H_
#define STRATOPT_PYTHON_CORE_BINDINGS_H_

#include "stratopt/python/core/convert.h"

namespace stratopt::python {

// Each adds its part of `stratopt._core`, whose types are in _core.pyi.
void BindRuns(py::module_& module);
void BindChoices(py::module_& module);
void BindSampling(py::module_& module);

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_BINDINGS_H_
