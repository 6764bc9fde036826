#include "stratopt/python/core/specs.h"

#include <tuple>
#include <vector>

#include "pybind11/stl.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/experiments/variants.h"
#include "stratopt/problems/catalogue.h"
#include "stratopt/readers/earlier_calls.h"
#include "stratopt/solvers/names.h"

namespace stratopt::python {
namespace {

using Names = std::vector<std::string>;

template <typename Value>
Value Choose(const char* option, py::handle name,
             const Choices<Value>& choices) {
  Value value = choices.front().second;
  OptionTable table;
  table.Add(option, &value, choices, "");
  if (!name.is_none()) Check(table.Set(option, std::string(py::str(name))));
  return value;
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

Problem Described(const py::dict& spec) {
  Problem problem = {
      .noise = Choose("noise", spec["noise"], internal::NoiseChoices()),
      .sense =
          spec["maximize"].cast<bool>() ? Sense::kMaximize : Sense::kMinimize,
      .outputs = spec["outputs"].cast<Names>(),
      .constraints = spec["constraints"].cast<Names>()};
  for (const py::handle variable : spec["variables"]) {
    const auto [name, integer, log] =
        variable.cast<std::tuple<std::string, bool, bool>>();
    problem.variables.push_back({name, integer, log});
  }
  return problem;
}

std::vector<EarlierCall> WarmStart(const py::dict& spec, const Problem& problem,
                                   py::list notes) {
  const py::object given = spec["warm_start"];
  if (given.is_none()) return {};
  if (py::isinstance<py::str>(given)) {
    Check(Validate(problem));
    const auto path = given.cast<std::string>();
    absl::StatusOr<EarlierCalls> earlier =
        ReadEarlierCalls(path, problem, ToJournal(spec).objective, {});
    Check(In("warm_start " + path, earlier.status()));
    notes.append("warm_start has " + earlier->summary);
    return std::move(earlier->calls);
  }
  std::vector<EarlierCall> calls;
  for (const py::handle call : given) {
    const auto [x, outputs] = call.cast<std::pair<py::object, py::object>>();
    calls.push_back({ToNumbers(x), ToNumbers(outputs)});
  }
  return calls;
}

}  // namespace

TestProblem ToProblem(const py::dict& spec, Session& session) {
  const InputMap inputs =
      spec["inputs"].is_none() ? InputMap() : spec["inputs"].cast<InputMap>();
  TestProblem test;
  Problem& problem = test.problem;
  if (py::isinstance<py::str>(spec["call"])) {
    test = BuiltIn(spec["call"].cast<std::string>(), inputs);
  } else {
    problem = Described(spec);
    problem.inputs = inputs;
    const Shared call = Share(spec["call"]);
    if (spec["vectorized"].cast<bool>()) {
      problem.batch_objective = [call, &session](std::span<Call> calls) {
        session.CallBatch(*call, calls);
      };
    } else {
      problem.objective = [call, &session](std::span<const double> x,
                                           Scenario& scenario) {
        return session.CallOnce(*call, x, scenario);
      };
    }
  }
  if (!spec["lower"].is_none()) {
    problem.lower = ToNumbers(spec["lower"]);
    problem.upper = ToNumbers(spec["upper"]);
  }
  if (!spec["start"].is_none()) {
    const std::vector<double> start = ToNumbers(spec["start"]);
    Check(ValidateAt(problem, start, spec["start_name"].cast<std::string>()));
    problem.start = start;
  }
  if (!spec["budget"].is_none()) test.budget = spec["budget"].cast<int64_t>();
  return test;
}

Contender ToContender(const std::string& text) {
  OneVariant(text);
  return Unwrap(MakeContenders(text)).front();
}

std::optional<Sampler> ToSampler(py::handle name) {
  return Choose("sampler", name, internal::SamplerChoices());
}

JournalOptions ToJournal(const py::dict& spec) {
  return {spec["journal"].cast<std::string>(),
          spec["label"].cast<std::string>(), spec["retry_failed"].cast<bool>()};
}

Options ToOptions(const py::dict& spec, const TestProblem& test,
                  py::list notes) {
  return {
      .budget = test.budget,
      .seed = spec["seed"].cast<uint64_t>(),
      .threads = spec["threads"].cast<int64_t>(),
      .sampler = ToSampler(spec["sampler"]),
      .estimate_calls = spec["estimate_calls"].cast<std::optional<int64_t>>(),
      .max_seconds = spec["max_seconds"].cast<std::optional<double>>(),
      .journal = ToJournal(spec),
      .confidence = spec["confidence"].cast<double>(),
      .batch = spec["batch"].cast<int64_t>(),
      .warm_start = WarmStart(spec, test.problem, std::move(notes))};
}

}  // namespace stratopt::python
