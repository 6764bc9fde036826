#include "stratopt/python/core/outcomes.h"

#include <chrono>
#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "pybind11/stl.h"
#include "stratopt/python/core/call_log.h"

namespace stratopt::python {

using namespace py::literals;  // NOLINT(google-build-using-namespace)

py::dict Counts(const Evaluation& evaluation) {
  return py::dict("first_failure"_a = evaluation.first_failure,
                  "replayed_calls"_a = evaluation.replayed_calls,
                  "replayed_failures"_a = evaluation.replayed_failures);
}

py::dict Describe(const Result& result, const Problem& problem,
                  const std::string& json, const std::string& text,
                  const std::string& html) {
  py::list neighbours;
  for (const std::vector<double>& x : result.Neighbours()) {
    neighbours.append(ToArray(x));
  }
  return py::dict("json"_a = json, "text"_a = text, "html"_a = html,
                  "history"_a = ToTuple(result.history, OutputNames(problem)),
                  "neighbours"_a = neighbours, **Counts(result));
}

void Watch(Session& session, const py::object& show,
           std::function<Verdict(const IterationRecord&)> observe,
           Options& options) {
  using Clock = std::chrono::steady_clock;
  // The library's clock starts a moment later, and has to run out first.
  constexpr double kGraceSeconds = 0.05;
  if (options.max_seconds) {
    session.SetTimeLimit(*options.max_seconds + kGraceSeconds);
  }
  options.observer =
      [&session, &show, observe = std::move(observe), budget = options.budget,
       due = Clock::now()](const IterationRecord& record) mutable {
        const Verdict verdict = observe ? observe(record) : Verdict::kContinue;
        // This also lets Ctrl-C reach a run that makes no call into Python.
        if (Clock::now() >= due) {
          due = Clock::now() + std::chrono::milliseconds(100);
          session.Run([&] {
            show(record.oracle_calls, budget,
                 std::isnan(record.estimate) ? std::nullopt
                                             : std::optional(record.estimate));
          });
        }
        return verdict;
      };
}

}  // namespace stratopt::python
