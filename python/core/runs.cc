#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include "pybind11/stl.h"
#include "stratopt/base/output_file.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/experiments/variants.h"
#include "stratopt/python/core/bindings.h"
#include "stratopt/python/core/session.h"
#include "stratopt/python/core/specs.h"
#include "stratopt/reports/comparison_files.h"
#include "stratopt/reports/comparison_page.h"
#include "stratopt/reports/result_text.h"
#include "stratopt/reports/run_page.h"
#include "stratopt/solvers/ask_tell.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt::python {
namespace {

using namespace py::literals;  // NOLINT(google-build-using-namespace)
using Clock = std::chrono::steady_clock;

py::dict Counts(const Evaluation& evaluation) {
  return py::dict("first_failure"_a = evaluation.first_failure,
                  "replayed_calls"_a = evaluation.replayed_calls,
                  "replayed_failures"_a = evaluation.replayed_failures);
}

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
        options(ToOptions(spec, test, notes)),
        page(test.problem.constraints) {
    if (contender.sampler) options.sampler = contender.sampler;
  }

  py::dict Describe(const Result& result) const {
    const auto format = [&](Format kind) {
      return FormatResult(result, test.problem,
                          static_cast<int64_t>(options.seed), kind);
    };
    return py::dict(
        "json"_a = format(Format::kJson), "text"_a = format(Format::kText),
        "html"_a = page.Html(options.journal.objective, format(Format::kText)),
        "notes"_a = notes, **Counts(result));
  }

  py::list notes;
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
  solve.options.cancel = &session.cancelled();
  Clock::time_point due = Clock::now();
  solve.options.observer = [&](const IterationRecord& record) {
    solve.page.Add(record);
    bool stop = false;
    if (!callback.is_none() && record.iteration > 0 && !record.is_final) {
      session.Run([&] { stop = callback(Record(record)).cast<bool>(); });
    }
    // This also lets Ctrl-C reach a run that makes no call into Python.
    if (Clock::now() >= due) {
      due = Clock::now() + std::chrono::milliseconds(100);
      session.Run([&] {
        show(record.oracle_calls, solve.options.budget, record.estimate);
      });
    }
    return stop ? Verdict::kStop : Verdict::kContinue;
  };
  const absl::StatusOr<Result> result = WithoutGil([&] {
    return Minimize(solve.test.problem, solve.contender.solver, solve.options);
  });
  session.RaiseAnyException();
  return solve.Describe(Unwrap(result));
}

py::dict RunEvaluate(const py::dict& spec, Session& session) {
  const Problem problem = ToProblem(spec, session).problem;
  const EvaluateOptions options = {
      .replications = spec["replications"].cast<int64_t>(),
      .seed = spec["seed"].cast<uint64_t>(),
      .threads = spec["threads"].cast<int64_t>(),
      .sampler = ToSampler(spec["sampler"]).value_or(Sampler::kIid),
      .cancel = &session.cancelled(),
      .journal = ToJournal(spec),
      .confidence = spec["confidence"].cast<double>()};
  const absl::StatusOr<Evaluation> outcome =
      WithoutGil([&] { return Evaluate(problem, problem.start, options); });
  session.RaiseAnyException();
  const Evaluation evaluation = Unwrap(outcome);
  const auto names = VariableNames(problem, problem.start.size());
  return py::dict("json"_a = FormatEvaluation(evaluation, names, Format::kJson),
                  "text"_a = FormatEvaluation(evaluation, names, Format::kText),
                  **Counts(evaluation));
}

Experiment ToExperiment(const py::dict& spec, Session& session) {
  Experiment experiment = {
      .macroreplications = spec["macroreplications"].cast<int64_t>(),
      .seed = spec["seed"].cast<uint64_t>(),
      .checkpoints = spec["checkpoints"].cast<int64_t>(),
      .threads = spec["threads"].cast<int64_t>(),
      .cancel = &session.cancelled(),
      .journal = ToJournal(spec),
      .confidence = spec["confidence"].cast<double>()};
  for (const py::handle each : spec["problems"]) {
    const auto problem = each.cast<py::dict>();
    experiment.problems.push_back({problem["label"].cast<std::string>(),
                                   ToProblem(problem, session),
                                   problem["replications"].cast<int64_t>()});
  }
  experiment.solvers =
      Unwrap(MakeContenders(spec["solvers"].cast<std::string>()));
  Check(CheckPairs(experiment));
  return experiment;
}

py::dict RunCompare(const py::dict& spec, Session& session,
                    const py::object& show) {
  Experiment experiment = ToExperiment(spec, session);
  const auto folder = spec["out"].cast<std::string>();
  for (const std::string& path : {folder, experiment.journal.path}) {
    if (!path.empty()) Check(PrepareFolder(path));
  }
  experiment.progress = [&](size_t done) {
    session.Run([&] { show(done, experiment.run_count(), py::none()); });
  };
  const absl::StatusOr<Outcome> outcome =
      WithoutGil([&] { return RunExperiment(experiment); });
  session.RaiseAnyException();
  Check(outcome.status());
  py::list errors;
  for (const RunRecord& run : outcome->runs) {
    if (!run.error.empty()) errors.append(run.error);
  }
  const Metrics metrics(experiment, *outcome, spec["alpha"].cast<double>());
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
      .def("cancelled",
           [](const Session& session) { return session.cancelled().load(); });
  module.def("minimize", RunMinimize);
  module.def("evaluate", RunEvaluate);
  module.def("compare", RunCompare);
  py::class_<Dialogue>(module, "Dialogue")
      .def(py::init<const py::dict&>())
      .def("ask", &Dialogue::Ask)
      .def("tell", &Dialogue::Tell)
      .def("done", &Dialogue::Done)
      .def("stop", &Dialogue::Stop)
      .def("outcome", &Dialogue::Outcome);
}

}  // namespace stratopt::python
