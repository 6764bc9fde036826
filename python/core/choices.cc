#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pybind11/stl.h"
#include "stratopt/python/core/bindings.h"
#include "stratopt/python/core/call_log.h"
#include "stratopt/python/core/outcomes.h"
#include "stratopt/python/core/specs.h"
#include "stratopt/reports/frontier_report.h"
#include "stratopt/reports/selection_report.h"
#include "stratopt/solvers/frontier.h"
#include "stratopt/solvers/select.h"
#include "stratopt/solvers/timed_budget.h"

namespace stratopt::python {
namespace {

RunRequest ToWatchedSearch(RunKind kind, const py::dict& spec,
                           const TestProblem& test, Session& session,
                           const py::object& show) {
  RunRequest request = ToSearch(kind, spec, test, session);
  Watch(session, show, nullptr, request.options);
  return request;
}

// As a history, with a seed of -1 where that is not known.
py::tuple ReadWarmStart(const py::dict& spec, Session& session) {
  const TestProblem test = ToProblem(spec, session);
  const RunRequest request = ToSearch(RunKind::kSolve, spec, test, session);
  CallHistory calls;
  for (const auto& [x, outputs, seed] : request.options.warm_start) {
    calls.seeds.push_back(
        seed == 0 ? -1 : static_cast<int32_t>(seed / 2 & INT32_MAX));
    calls.points.insert(calls.points.end(), x.begin(), x.end());
    calls.values.insert(calls.values.end(), outputs.begin(), outputs.end());
  }
  return ToTuple(calls, OutputNames(test.problem));
}

py::dict RunSelect(const py::dict& spec, Session& session,
                   const py::object& show) {
  const TestProblem test = ToProblem(spec, session);
  Options options =
      ToWatchedSearch(RunKind::kSelect, spec, test, session, show).options;
  const auto candidates =
      spec["candidates"].cast<std::vector<std::vector<double>>>();
  const absl::StatusOr<Selection> outcome = WithoutGil([&] {
    return RunWithinTime(options, candidates.size() / 4,
                         [&](const Options& stage) {
                           return Select(test.problem, candidates, stage);
                         });
  });
  Check(outcome.status());
  const SelectionReport report = {
      *outcome, test.problem, options, candidates,
      spec["labels"].cast<std::vector<std::string>>()};
  return Describe(*outcome, test.problem, report.JsonText(), report.Text(),
                  report.Html());
}

py::dict RunFrontier(const py::dict& spec, Session& session,
                     const py::object& show) {
  const TestProblem test = ToProblem(spec, session);
  RunRequest request =
      ToWatchedSearch(RunKind::kFrontier, spec, test, session, show);
  const std::vector<std::string> objectives =
      py::isinstance<py::str>(spec["objectives"])
          ? SplitObjectives(request.objectives)
          : spec["objectives"].cast<std::vector<std::string>>();
  const absl::StatusOr<Frontier> outcome = WithoutGil([&] {
    return RunWithinTime(
        request.options, test.problem.start.size() + request.points,
        [&](const Options& stage) {
          return FindFrontier(test.problem, {objectives, request.points},
                              stage);
        });
  });
  Check(outcome.status());
  const FrontierReport report = {*outcome, test.problem, request.options};
  return Describe(outcome->run, test.problem, report.JsonText(), report.Text(),
                  report.Html());
}

}  // namespace

void BindChoices(py::module_& module) {
  module.def("read_warm_start", ReadWarmStart);
  module.def("select", RunSelect);
  module.def("frontier", RunFrontier);
  module.attr("MOST_CANDIDATES") = kMaxCandidates;
}

}  // namespace stratopt::python
