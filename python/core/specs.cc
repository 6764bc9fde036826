#include "stratopt/python/core/specs.h"

#include <map>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/str_replace.h"
#include "pybind11/stl.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/experiments/variants.h"
#include "stratopt/problems/catalogue.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/python/core/call_log.h"
#include "stratopt/readers/earlier_calls.h"
#include "stratopt/readers/observations.h"
#include "stratopt/solvers/settings/problem_options.h"

namespace stratopt::python {
namespace {

// `settings` are pairs of a name and its value as text.
void Set(const OptionTable& table, py::handle settings) {
  for (const py::handle setting : settings) {
    const auto [name, text] =
        setting.cast<std::pair<std::string, std::string>>();
    Check(table.Set(name, text));
  }
}

// These do not go as text, in which a comma would split a name.
void SetLists(const py::dict& lists, ProblemOptions& options) {
  for (const auto& [name, list] : {std::pair("names", &options.names),
                                   {"integer", &options.integer},
                                   {"binary", &options.binary},
                                   {"log", &options.log},
                                   {"step", &options.step},
                                   {"outputs", &options.outputs}}) {
    *list = lists[name].cast<std::vector<std::string>>();
  }
}

Variant OneVariant(const std::string& text) {
  const std::vector<Variant> variants = Unwrap(ParseVariants(text));
  if (variants.size() != 1) Check(Invalid(Quote(text), " is not one name"));
  return variants[0];
}

TestProblem BuiltIn(const std::string& text, const InputMap& inputs) {
  const Variant variant = OneVariant(text);
  const Recipe<TestProblem> recipe = Unwrap(FindProblem(variant.name, inputs));
  if (inputs.input_count() > 0 && !TakesInputs(variant.name)) {
    Check(Invalid(variant.name, " takes no inputs"));
  }
  Check(ApplySettings(variant.settings, {{&recipe.options}}));
  return Unwrap(recipe.make());
}

// From a row of each for every call.
std::vector<EarlierCall> ToCalls(std::span<const double> points,
                                 std::span<const double> outputs,
                                 size_t count) {
  std::vector<EarlierCall> calls(count);
  for (size_t i = 0; i < count; ++i) {
    const auto row = [&](std::span<const double> all) {
      const std::span numbers =
          all.subspan(i * (all.size() / count), all.size() / count);
      return std::vector(numbers.begin(), numbers.end());
    };
    calls[i] = {row(points), row(outputs)};
  }
  return calls;
}

}  // namespace

TestProblem ToProblem(const py::dict& spec, Session& session) {
  const InputMap inputs =
      spec["inputs"].is_none() ? InputMap() : spec["inputs"].cast<InputMap>();
  ProblemOptions options;
  OptionTable table;
  AddProblemOptions(options, /*for_search=*/true, table);
  Set(table, spec["problem"]);
  TestProblem test;
  Problem& problem = test.problem;
  auto& log = spec["log"].cast<CallLog&>();
  if (py::isinstance<py::str>(spec["call"])) {
    test = BuiltIn(spec["call"].cast<std::string>(), inputs);
  } else {
    SetLists(spec["lists"], options);
    log.set_drew(
        [drawn = Share(spec["drawn"])] { return py::len(*drawn) > 0; });
    problem.noise = options.noise;
    problem.outputs = options.outputs;
    problem.inputs = inputs;
    for (const py::handle choices : spec["choices"]) {
      problem.variables.push_back(
          {.choices = choices.cast<std::vector<std::string>>()});
    }
    problem.observed = ToNumbers(spec["observed"]);
    problem.sigma = ToNumbers(spec["sigma"]);
    const Shared call = Share(spec["call"]);
    if (spec["vectorized"].cast<bool>()) {
      problem.batch_objective = [call, &session, &log](std::span<Call> calls) {
        session.CallBatch(*call, calls, log);
      };
    } else {
      problem.objective = [call, &session, &log](std::span<const double> x,
                                                 Scenario& scenario) {
        return session.CallOnce(*call, x, scenario, log);
      };
    }
  }
  std::vector<double> start = options.start.empty()
                                  ? problem.start
                                  : Unwrap(ParseNumbers(options.start));
  const size_t count = start.empty() ? options.lower.size() : start.size();
  Check(ApplyProblemOptions(options, count, "", problem));
  if (start.empty()) start = Middle(problem, count);
  Check(ValidateAt(problem, start, spec["start_name"].cast<std::string>()));
  problem.start = std::move(start);
  log.set_outputs(OutputNames(problem));
  return test;
}

Contender ToContender(const std::string& text) {
  OneVariant(text);
  return Unwrap(MakeContenders(text)).front();
}

std::optional<Sampler> ToSampler(const std::string& name) {
  RunRequest request;
  OptionTable table;
  AddRunOptions(RunKind::kEvaluate, request, table);
  Check(table.Set("sampler", name));
  return request.options.sampler;
}

RunRequest ToRequest(RunKind kind, const py::dict& spec, Session& session) {
  RunRequest request;
  OptionTable table;
  AddRunOptions(kind, request, table);
  Set(table, spec["run"]);
  Check(CheckRequest(request, /*as_flags=*/false));
  Options& options = request.options;
  std::tie(options.journal.objective, options.journal.former_objective) =
      spec["journal_names"].cast<std::pair<std::string, std::string>>();
  options.cancel = &session.cancelled();
  options.on_notice = [notify = Share(spec["notify"]),
                       &session](const Notice& notice) {
    // It may quote a file that is not UTF-8.
    session.Run([&] { (*notify)(py::bytes(notice.text), notice.is_warning); });
  };
  return request;
}

RunRequest ToSearch(RunKind kind, const py::dict& spec, const TestProblem& test,
                    Session& session) {
  RunRequest request = ToRequest(kind, spec, session);
  Options& options = request.options;
  options.budget = request.budget.value_or(test.budget);
  if (!request.warm_start.empty()) {
    Check(AddWarmStart(request.warm_start, "warm_start", request.warm_start,
                       test.problem, {.encoding = request.encoding}, options));
  }
  if (!spec["earlier_calls"].is_none()) {
    const auto [points, outputs] =
        spec["earlier_calls"].cast<std::pair<py::object, py::object>>();
    options.warm_start =
        ToCalls(ToNumbers(points), ToNumbers(outputs), py::len(points));
  }
  return request;
}

py::tuple ReadObserved(const std::string& path, const std::string& columns,
                       const std::string& sigma_columns,
                       const std::vector<std::string>& outputs, size_t sigmas,
                       const std::string& encoding) {
  const absl::StatusOr<Observations> found =
      ReadObservations(path, {.columns = columns, .encoding = encoding},
                       sigma_columns, {outputs, sigmas});
  if (!found.ok()) {
    Check(Invalid(
        "observed ", Quote(path), ": ",
        absl::StrReplaceAll(
            {found.status().message().data(), found.status().message().size()},
            {{"--observed-columns", "observed_columns"}})));
  }
  return py::make_tuple(
      found->values.empty() ? py::object(py::list()) : ToArray(found->values),
      found->sigma.empty() ? py::object(py::none()) : ToArray(found->sigma),
      py::bytes(found->summary), found->names);
}

py::list DescribeOptions(const std::string& kind) {
  const std::map<std::string, RunKind> runs = {
      {"solve", RunKind::kSolve},     {"evaluate", RunKind::kEvaluate},
      {"compare", RunKind::kCompare}, {"check", RunKind::kCheck},
      {"select", RunKind::kSelect},   {"frontier", RunKind::kFrontier}};
  RunRequest request;
  ProblemOptions problem;
  OptionTable table;
  if (runs.contains(kind)) {
    AddRunOptions(runs.at(kind), request, table);
  } else {
    AddProblemOptions(problem, /*for_search=*/true, table);
  }
  py::list described;
  for (const Option& option : table.options()) {
    described.append(py::make_tuple(option.name, option.get(), option.help,
                                    option.is_switch));
  }
  return described;
}

}  // namespace stratopt::python
