#include "stratopt/python/core/bindings.h"

PYBIND11_MODULE(_core, module) {
  // Looked up now, since an import may let go of the GIL while another thread
  // waits to initialise the same static.
  stratopt::python::ToNumbers(stratopt::python::ToArray({}));
  stratopt::python::BindSampling(module);
  stratopt::python::BindRuns(module);
  stratopt::python::BindChoices(module);
}
