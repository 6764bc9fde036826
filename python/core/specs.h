// Reads the dictionaries in which the package hands over its arguments. Their
// keys are set in _problem.py and _run.py.

#ifndef STRATOPT_PYTHON_CORE_SPECS_H_
#define STRATOPT_PYTHON_CORE_SPECS_H_

#include <optional>
#include <string>
#include <vector>

#include "stratopt/experiments/experiment.h"
#include "stratopt/problems/test_problem.h"
#include "stratopt/python/core/convert.h"
#include "stratopt/python/core/session.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt::python {

// The problem calls through `session` and adds to the spec's `log`, which must
// both outlive it.
TestProblem ToProblem(const py::dict& spec, Session& session);

// From a name with any options, as in "gdds(expand=1)".
Contender ToContender(const std::string& text);

std::optional<Sampler> ToSampler(const std::string& name);

// Its options tell the spec's `notify` of each notice, through `session`, which
// also cancels the run.
RunRequest ToRequest(RunKind kind, const py::dict& spec, Session& session);

// For a solve, with no observer.
// With its budget and its warm start.
RunRequest ToSearch(RunKind kind, const py::dict& spec, const TestProblem& test,
                    Session& session);

// The values, sigmas, summary and names of a CSV file. The last two arguments
// are the fields of ObservedFor.
py::tuple ReadObserved(const std::string& path, const std::string& columns,
                       const std::string& sigma_columns,
                       const std::vector<std::string>& outputs, size_t sigmas,
                       const std::string& encoding);

// The name, default, help and whether it is a switch, for each option of a kind
// of run, such as "solve", or of the "problem".
py::list DescribeOptions(const std::string& kind);

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_SPECS_H_
