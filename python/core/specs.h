// Reads the dictionaries in which the package hands over its arguments. Their
// keys are set in _problem.py and _run.py.

#ifndef STRATOPT_PYTHON_CORE_SPECS_H_
#define STRATOPT_PYTHON_CORE_SPECS_H_

#include <optional>
#include <string>

#include "stratopt/experiments/experiment.h"
#include "stratopt/problems/test_problem.h"
#include "stratopt/python/core/convert.h"
#include "stratopt/python/core/session.h"
#include "stratopt/solvers/options.h"

namespace stratopt::python {

// The problem calls through `session`, which must outlive it.
TestProblem ToProblem(const py::dict& spec, Session& session);

// From a name with any options, as in "gdds(expand=1)".
Contender ToContender(const std::string& text);

std::optional<Sampler> ToSampler(py::handle name);
JournalOptions ToJournal(const py::dict& spec);

// With no observer. `notes` gets what was read for a warm start.
Options ToOptions(const py::dict& spec, const TestProblem& test,
                  py::list notes);

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_SPECS_H_
