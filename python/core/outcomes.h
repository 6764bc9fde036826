#ifndef STRATOPT_PYTHON_CORE_OUTCOMES_H_
#define STRATOPT_PYTHON_CORE_OUTCOMES_H_

#include <functional>
#include <string>

#include "stratopt/problems/problem.h"
#include "stratopt/python/core/convert.h"
#include "stratopt/python/core/session.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt::python {

// What the package needs of a run besides its JSON.
py::dict Counts(const Evaluation& evaluation);
py::dict Describe(const Result& result, const Problem& problem,
                  const std::string& json, const std::string& text,
                  const std::string& html);

// Sets the session's time limit, and an observer that calls `observe` and
// `show(done, total, estimate)`, which draws the progress.
void Watch(Session& session, const py::object& show,
           std::function<Verdict(const IterationRecord&)> observe,
           Options& options);

}  // namespace stratopt::python

#endif  // STRATOPT_PYTHON_CORE_OUTCOMES_H_
