
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "pybind11/stl.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/version.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/experiments/variants.h"
#include "stratopt/python/core/bindings.h"
#include "stratopt/python/core/call_log.h"
#include "stratopt/python/core/journals.h"
#include "stratopt/python/core/outcomes.h"
#include "stratopt/python/core/session.h"
#include "stratopt/python/core/specs.h"
#include "stratopt/reports/comparison_files.h"
#include "stratopt/reports/comparison_page.h"
#include "stratopt/reports/diagnosis_text.h"
#include "stratopt/reports/result_text.h"
#include "stratopt/reports/run_page.h"
#include "stratopt/solvers/ask_tell.h"
#include "stratopt/solvers/diagnosis.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/solvers/timed_budget.h"

namespace stratopt::python {
namespace {

using namespace py::literals;  // NOLINT(google-build-using-namespace)

py::dict Record(const IterationRecord& record) {
  py::dict outputs;
  for (const OutputMean& output : record.outputs) {
    outputs[py::str(output.name)] = output.estimate;
  }
  return py::dict("x"_a = ToArray(record.x), "fun"_a = record.estimate,
                  "standard_error"_a = record.standard_error,
                  "nfev"_a = record.oracle_calls, "nit"_a = record.iteration,
                  "radius"_a = record.radius,
                  "sample_size"_a = record.sample_size, "outputs"_a = outputs);
}

// What `minimize` and `AskTell` share.
struct Solve {
  Solve(const py::dict& spec, Session& session)
      : test(ToProblem(spec, session)),
        contender(ToContender(spec["solver"].cast<std::string>())),
        options(ToSearch(RunKind::kSolve, spec, test, session).options) {
    if (contender.sampler) options.sampler = contender.sampler;
  }

  py::dict Describe(const Result& result) const {
    const auto format = [&](Format kind) {
      return FormatResult(result, test.problem, options, kind);
    };
    return python::Describe(result, test.problem, format(Format::kJson),
                            format(Format::kText),
                            page.Html(result, test.problem, options));
  }

  // The start, for a run whose time ran out during its first call.
  Result Unmeasured() const {
    Result result = {
        {.estimate = NAN, .standard_error = NAN},
        test.problem.start,
        0,
        Termination::kTimeLimit,
        "the time ran out before a call gave a value; this is the start",
        contender.solver.definition().name};
    for (const std::string& name : OutputNames(test.problem)) {
      result.outputs.push_back({name});
    }
    for (const std::string& text : test.problem.constraints) {
      result.constraints.push_back({text});
    }
    return result;
  }

  TestProblem test;
  Contender contender;
  Options options;
  RunPage page;
};

// `callback(record)` says whether to stop. `show(done, total, estimate)`
// draws the progress.
py::dict RunMinimize(const py::dict& spec, Session& session,
                     const py::object& callback, const py::object& show) {
  Solve solve(spec, session);
  Watch(
      session, show,
      [&](const IterationRecord& record) {
        solve.page.Add(record);
        bool stop = false;
        if (!callback.is_none() && record.iteration > 0 && !record.is_final) {
          session.Run([&] { stop = callback(Record(record)).cast<bool>(); });
        }
        return stop ? Verdict::kStop : Verdict::kContinue;
      },
      solve.options);
  const absl::StatusOr<Result> result = WithoutGil([&] {
    const Problem& problem = solve.test.problem;
    return RunWithinTime(
        solve.options, problem.start.size(), [&](const Options& stage) {
          return Minimize(problem, solve.contender.solver, stage);
        });
  });
  const bool unanswered =
      absl::IsDeadlineExceeded(result.status()) && session.has_abandoned();
  return solve.Describe(unanswered ? solve.Unmeasured() : Unwrap(result));
}

py::dict RunEvaluate(const py::dict& spec, Session& session) {
  const Problem problem = ToProblem(spec, session).problem;
  const EvaluateOptions options =
      ToEvaluateOptions(ToRequest(RunKind::kEvaluate, spec, session));
  const absl::StatusOr<Evaluation> outcome =
      WithoutGil([&] { return Evaluate(problem, problem.start, options); });
  const Evaluation evaluation = Unwrap(outcome);
  const auto names = VariableNames(problem, problem.start.size());
  return py::dict("json"_a = FormatEvaluation(
                      evaluation, names, options.confidence, Format::kJson),
                  "text"_a = FormatEvaluation(
                      evaluation, names, options.confidence, Format::kText),
                  **Counts(evaluation));
}

py::dict RunCheck(const py::dict& spec, Session& session) {
  const Problem problem = ToProblem(spec, session).problem;
  const Options options = ToRequest(RunKind::kCheck, spec, session).options;
  const absl::StatusOr<Diagnosis> found = WithoutGil([&] {
    return Diagnose(problem, options.seed, options.threads, options.cancel);
  });
  if (session.cancelled()) Check(absl::CancelledError("cancelled"));
  Check(absl::IsAborted(found.status()) ? In("no call worked", found.status())
                                        : found.status());
  Findings findings;
  AddFindings(
      *found,
      {.workers = options.threads, .remedy = "give each call files of its own"},
      findings);
  return py::dict("json"_a = ToText(DiagnosisJson(*found)),
                  "text"_a = FindingsText(findings),
                  "advice"_a = findings.advice,
                  "first_failure"_a = found->first_failure);
}

Experiment ToExperiment(const RunRequest& request, const py::dict& spec,
                        Session& session) {
  Experiment experiment = ExperimentFor(request);
  for (const py::handle each : spec["problems"]) {
    const auto problem = each.cast<py::dict>();
    TestProblem test = ToProblem(problem, session);
    test.budget = request.budget.value_or(test.budget);
    experiment.problems.push_back(
        {problem["label"].cast<std::string>(), std::move(test),
         ScoringReplications(request,
                             py::isinstance<py::str>(problem["call"]))});
  }
  experiment.solvers =
      Unwrap(MakeContenders(spec["solvers"].cast<std::string>()));
  for (Contender& contender : experiment.solvers) {
    if (!contender.sampler) contender.sampler = request.options.sampler;
  }
  Check(CheckPairs(experiment));
  return experiment;
}

py::dict RunCompare(const py::dict& spec, Session& session,
                    const py::object& show) {
  const RunRequest request = ToRequest(RunKind::kCompare, spec, session);
  Experiment experiment = ToExperiment(request, spec, session);
  const std::string& folder = request.out;
  for (const std::string& path : {folder, experiment.journal.path}) {
    if (!path.empty()) Check(PrepareFolder(path));
  }
  experiment.progress = [&](size_t done) {
    session.Run([&] { show(done, experiment.run_count(), py::none()); });
  };
  const absl::StatusOr<Outcome> outcome =
      WithoutGil([&] { return RunExperiment(experiment); });
  Check(outcome.status());
  py::list errors;
  for (const RunRecord& run : outcome->runs) {
    if (!run.error.empty()) errors.append(run.error);
  }
  const Metrics metrics(experiment, *outcome, request.alpha);
  if (!folder.empty()) Check(WriteComparison(metrics, {}, folder));
  Page table("");
  table.AddTable(RankingTable(metrics));
  Page report("Solver comparison");
  AddComparison(metrics, report);
  return py::dict("json"_a = SummaryJson(metrics, {}),
                  "text"_a = table.markdown(), "html"_a = report.Html(),
                  "errors"_a = errors, "runs"_a = outcome->runs.size());
}

// The solver's thread may need the GIL, for inputs from scipy.stats, so no wait
// for that thread holds it.
class Dialogue {
 public:
  explicit Dialogue(const py::dict& spec) : solve_(spec, session_) {
    solve_.options.observer = [this](const IterationRecord& record) {
      solve_.page.Add(record);
      return Verdict::kContinue;
    };
    run_ = std::make_unique<AskTell>(solve_.test.problem,
                                     solve_.contender.solver, solve_.options);
  }
  Dialogue(const Dialogue&) = delete;
  Dialogue& operator=(const Dialogue&) = delete;
  ~Dialogue() {
    PyThreadState* const state = PyEval_SaveThread();
    run_.reset();
    PyEval_RestoreThread(state);
  }

  py::list Ask() {
    py::list requests;
    for (const AskTell::Request& request :
         WithoutGil([&] { return run_->Ask(); })) {
      requests.append(py::make_tuple(request.id, ToArray(request.x),
                                     request.seed, ToArray(request.inputs)));
    }
    return requests;
  }

  void Tell(int64_t id, const py::object& answer) {
    const std::vector<double> outputs = ToNumbers(answer);
    Check(WithoutGil([&] {
      return outputs.size() == 1 ? run_->Tell(id, outputs[0])
                                 : run_->TellOutputs(id, outputs);
    }));
  }

  bool Done() {
    return WithoutGil([&] { return run_->done(); });
  }
  void Stop() {
    WithoutGil([&] { run_->Stop(); });
  }
  py::dict Outcome() {
    return solve_.Describe(Unwrap(WithoutGil([&] { return run_->result(); })));
  }

 private:
  Session session_;
  Solve solve_;
  std::unique_ptr<AskTell> run_;
};

}  // namespace

void BindRuns(py::module_& module) {
  py::class_<Session>(module, "Session")
      .def(py::init())
      .def("cancel", &Session::Cancel)
      .def("cancel_on_interrupt", &Session::CancelOnInterrupt)
      .def("abandons", &Session::Abandons)
      .def("raise_any_exception", &Session::RaiseAnyException)
      .def("run",
           [](Session& session, const py::object& action) {
             session.Run([&] { action(); });
           })
      .def("cancelled",
           [](const Session& session) { return session.cancelled().load(); });
  py::class_<CallLog>(module, "CallLog")
      .def(py::init())
      .def("add",
           [](CallLog& log, py::handle x, int32_t seed, py::handle outputs) {
             log.Add(ToNumbers(x), seed, ToNumbers(outputs));
           })
      .def("history", &CallLog::History);
  module.def("minimize", RunMinimize);
  module.def("evaluate", RunEvaluate);
  module.def("check", RunCheck);
  module.def("compare", RunCompare);
  module.def("options", DescribeOptions);
  module.def("read_observations", ReadObserved);
  module.def("peek_journal", PeekJournal);
  module.attr("RELEASE") = kRelease;
  module.attr("MOST_CHOICES") = Problem::kMaxChoices;
  module.attr("MOST_OUTPUTS") = Problem::kMaxOutputs;
  module.attr("MOST_VARIABLES") = Problem::kMaxVariables;
  module.attr("MOST_CONSTRAINTS") = Problem::kMaxConstraints;
  module.attr("MOST_THREADS") = kMaxThreads;
  py::class_<Dialogue>(module, "Dialogue")
      .def(py::init<const py::dict&>())
      .def("ask", &Dialogue::Ask)
      .def("tell", &Dialogue::Tell)
      .def("done", &Dialogue::Done)
      .def("stop", &Dialogue::Stop)
      .def("outcome", &Dialogue::Outcome);
}

}  // namespace stratopt::python
