#ifndef STRATOPT_PYTHON_CORE_JOURNALS_H_
#define STRATOPT_PYTHON_CORE_JOURNALS_H_

#include <string>

#include "stratopt/python/core/convert.h"

namespace stratopt::python {

// The fields of the package's `StoredRun`, or None if the file is no journal.
// It reads only as far as the first call that worked.
py::object PeekJournal(const std::string& path);

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_JOURNALS_H_
