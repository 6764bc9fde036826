#include "stratopt/solvers/settings/problem_options.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/crc32.h"
#include "stratopt/base/name_list.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/parser.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/problems/question.h"
#include "stratopt/solvers/settings/names.h"

namespace stratopt {
namespace {

using Names = std::vector<std::string>;

constexpr const char* kFailureShare = "failure_share";

// A problem at the start of a run, and what a journal stores of it.
struct Subject {
  const Problem& problem;
  std::span<const double> start;
};

template <typename Value>
std::string ForEachVariable(const Subject& subject, Value value) {
  std::vector<double> numbers(subject.start.size());
  for (size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = value(subject.problem, i);
  }
  return FormatNumbers(numbers);
}

double LogScale(const Problem& problem, size_t variable) {
  return variable < problem.variables.size() && problem.variables[variable].log
             ? 1
             : 0;
}

// One output's name changes nothing, and so is stored only with other things.
std::string StoredOutputs(const Subject& subject) {
  const Problem& problem = subject.problem;
  bool needed = problem.outputs.size() > 1 || !problem.constraints.empty() ||
                !internal::Question::IsFirstOutput(problem);
  for (size_t i = 0; i < problem.variables.size(); ++i) {
    needed = needed || Step(problem, i) + LogScale(problem, i) > 0;
  }
  return needed ? JoinNames(OutputNames(problem)) : "";
}

std::string StoredObservations(const Subject& subject) {
  const Problem& problem = subject.problem;
  if (problem.observed.empty()) return "";
  return absl::StrCat(problem.observed.size(), " values, fingerprint ",
                      absl::Hex(Crc32(FormatNumbers(problem.observed) + ";" +
                                      FormatNumbers(problem.sigma))));
}

Names SplitItems(absl::string_view text) {
  Names items = absl::StrSplit(text, ';');
  for (std::string& item : items) absl::StripAsciiWhitespace(&item);
  return items;
}

// Takes the declarations, each of an option and of how a journal stores it.
struct Declarations {
  struct Record {
    const char* name;
    std::function<std::string(const Subject&)> value;
    // Whether a run may gain or lose it between one start and the next.
    bool optional = false;
  };

  // If `repeats`, each use adds to the list rather than replacing it. Commas
  // divide names, and semicolons longer items.
  void AddList(std::string name, Names* list, char separator, bool repeats,
               std::string help) {
    table.Add({std::move(name), std::move(help),
               [=](absl::string_view text) {
                 const Names items =
                     separator == ',' ? SplitNames(text) : SplitItems(text);
                 if (items.empty() || std::ranges::count(items, "") > 0) {
                   return Invalid(Quote(text), " has an empty item");
                 }
                 if (!repeats) list->clear();
                 list->insert(list->end(), items.begin(), items.end());
                 return absl::OkStatus();
               },
               [=] {
                 return separator == ',' ? JoinNames(*list)
                                         : absl::StrJoin(*list, ";");
               }});
  }
  void Store(Record record) { records.push_back(std::move(record)); }

  OptionTable& table;
  std::vector<Record> records;
};

void DeclareSearchOptions(ProblemOptions& options, Declarations& to) {
  to.table.Add("x0", &options.start,
               "the start, one value for each variable; without it, the middle "
               "of the bounds");
  to.Store(
      {"start", [](const Subject& run) { return FormatNumbers(run.start); }});

  to.table.Add("maximize", &options.maximize,
               "look for the largest mean, not the smallest");
  to.Store({"sense", [](const Subject& run) {
              return run.problem.sense == Sense::kMaximize ? "maximize"
                                                           : "minimize";
            }});
}

void DeclareQuestion(ProblemOptions& options, Declarations& to) {
  to.AddList(
      "constraint", &options.constraints, ';', /*repeats=*/true,
      "as in 'x1*x2 <= 50', which no call breaks, 'wait <= 15' for an output's "
      "mean, or 'quantile(wait, 0.9) <= 15'; it may be repeated");
  to.Store({"constraints", [](const Subject& run) {
              return absl::StrJoin(run.problem.constraints, "; ");
            }});

  to.AddList("outputs", &options.outputs, ',', /*repeats=*/false,
             "a name for each number in the simulation's answer; one with a "
             "comma goes in double quotes");
  to.table.Add("objective", &options.objective,
               "what to optimise: an output's mean, the first if not given, or "
               "an expression such as 'cost / served' or 'cvar(cost, 0.95)'");
  to.Store({"outputs", StoredOutputs});
  to.Store({"expression", [](const Subject& run) {
              return run.problem.objective_expression;
            }});
  to.Store({"observed", StoredObservations});

  to.table.Add(
      kFailureShare, &options.failure_share,
      Range::Closed(0, Problem::kMaxFailureShare),
      "the answer is a point where at most this share of scenarios "
      "fail; a failure that does not repeat on its seed does not count");
  to.Store({kFailureShare, [](const Subject& run) {
              return FormatNumber(run.problem.failure_share);
            }});
}

// The help is read in Python too.
void DeclareOptions(ProblemOptions& options, Declarations& to) {
  to.table.Add(
      "lower", &options.lower,
      "lower bounds: one for all variables or one for each; -inf for none");
  to.Store({"lower", [](const Subject& run) {
              return ForEachVariable(run, LowerBound);
            }});

  to.table.Add("upper", &options.upper, "upper bounds, likewise");
  to.Store({"upper", [](const Subject& run) {
              return ForEachVariable(run, UpperBound);
            }});

  to.table.Add(
      "noise", &options.noise, internal::NoiseChoices(),
      "common if the seed fixes the simulation's randomness, independent "
      "if not, none if it has no randomness but its declared inputs; auto "
      "repeats "
      "one call to see");
  to.Store({"noise", [](const Subject& run) {
              return internal::NameOf(run.problem.noise,
                                      internal::NoiseChoices());
            }});

  to.AddList("names", &options.names, ',', /*repeats=*/false,
             "a name for each variable; they are x1, x2, ... without it");
  to.Store({"names",
            [](const Subject& run) {
              return absl::StrJoin(VariableNames(run.problem, run.start.size()),
                                   ",");
            },
            /*optional=*/true});

  to.AddList(
      "integer", &options.integer, ',', /*repeats=*/true,
      "the variables that are whole numbers: names, numbers from 1, or all");
  to.AddList("binary", &options.binary, ',', /*repeats=*/true,
             "those that are 0 or 1, likewise");
  to.AddList("step", &options.step, ',', /*repeats=*/true,
             "those that take only multiples of a step, as in price:0.25");
  to.Store(
      {"steps", [](const Subject& run) { return ForEachVariable(run, Step); }});

  to.AddList("choices", &options.choices, ';', /*repeats=*/true,
             "a variable that is one of some categories, as in rule:fifo,lifo; "
             "it may be repeated");
  to.Store({journal::kChoicesSetting, [](const Subject& run) {
              return journal::FormatChoices(AllCategories(run.problem));
            }});

  to.AddList(
      "log", &options.log, ',', /*repeats=*/true,
      "the variables to search on a log scale: names, numbers from 1, or all");
  to.Store({"log",
            [](const Subject& run) { return ForEachVariable(run, LogScale); }});

  DeclareQuestion(options, to);
}

// The places of variables given by name, by number from 1, or as "all".
absl::StatusOr<std::vector<size_t>> Choose(const std::string& flag,
                                           const Names& chosen,
                                           const Names& names) {
  std::vector<size_t> places;
  for (const std::string& item : chosen) {
    const auto found = std::ranges::find(names, item);
    if (size_t number = 0; found != names.end()) {
      places.push_back(found - names.begin());
    } else if (item == "all") {
      places.resize(names.size());
      std::iota(places.begin(), places.end(), 0);
    } else if (!absl::SimpleAtoi(item, &number)) {
      return In(flag, UnknownName("variable", item, names));
    } else if (number < 1 || number > names.size()) {
      return Invalid(flag, ": variables are numbered from 1 to ", names.size(),
                     ", not ", item);
    } else {
      places.push_back(number - 1);
    }
  }
  return places;
}

// Puts an output first. The rest keep their order.
void MakeObjective(size_t output, Problem& problem) {
  const auto to_front = [output](auto& values) {
    std::rotate(values.begin(), values.begin() + output,
                values.begin() + output + 1);
  };
  to_front(problem.outputs);
  problem.objective = [=, objective = problem.objective](
                          std::span<const double> x, Scenario& scenario) {
    std::vector<double> values = {objective(x, scenario)};
    values.insert(values.end(), scenario.outputs().begin(),
                  scenario.outputs().end());
    if (values.size() <= output) return values[0];
    to_front(values);
    scenario.SetOutputs({values.begin() + 1, values.end()});
    return values[0];
  };
}

absl::Status ApplySteps(const std::string& flag, const Names& steps,
                        const Names& names, Problem& problem) {
  for (const std::string& item : steps) {
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(item, absl::MaxSplits(':', 1));
    const std::optional<double> step = ReadNumber(parts.second);
    if (!(step > 0)) {
      return Invalid(flag, ": ", Quote(item),
                     " is not a variable and a step above 0, as in price:0.25");
    }
    STRATOPT_ASSIGN_OR_RETURN(const auto places,
                              Choose(flag, {parts.first}, names));
    for (const size_t i : places) problem.variables[i].step = step.value_or(0);
  }
  return absl::OkStatus();
}

void MakeBinary(size_t variable, size_t count, Problem& problem) {
  if (problem.lower.size() <= 1) {
    problem.lower.assign(count, LowerBound(problem, 0));
  }
  if (problem.upper.size() <= 1) {
    problem.upper.assign(count, UpperBound(problem, 0));
  }
  // Validation will name bounds of the wrong length.
  if (problem.lower.size() != count || problem.upper.size() != count) return;
  problem.variables[variable].integer = true;
  problem.lower[variable] = std::max(problem.lower[variable], 0.0);
  problem.upper[variable] = std::min(problem.upper[variable], 1.0);
}

absl::Status ApplyChoices(const std::string& flag, const Names& lists,
                          const Names& names, Problem& problem) {
  for (const std::string& list : lists) {
    const size_t colon = list.find(':');
    if (colon == std::string::npos) {
      return Invalid(
          flag, ": ", Quote(list),
          " is not a variable and its categories, as in rule:fifo,lifo");
    }
    STRATOPT_ASSIGN_OR_RETURN(const auto places,
                              Choose(flag, {list.substr(0, colon)}, names));
    for (const size_t i : places) {
      Names& choices = problem.variables[i].choices;
      if (!choices.empty()) return Invalid(flag, " names ", names[i], " twice");
      choices = absl::StrSplit(list.substr(colon + 1), ',');
      for (std::string& choice : choices) absl::StripAsciiWhitespace(&choice);
    }
  }
  return absl::OkStatus();
}

// Bounds may be listed for only the variables that are numbers.
void SkipCategories(const Problem& problem, std::vector<double>& bounds) {
  const auto is_number = [](const Variable& variable) {
    return variable.choices.empty();
  };
  if (bounds.size() < 2 ||
      std::ssize(bounds) !=
          std::ranges::count_if(problem.variables, is_number)) {
    return;
  }
  for (int64_t i = 0; i < std::ssize(problem.variables); ++i) {
    if (!is_number(problem.variables[i])) bounds.insert(bounds.begin() + i, 0);
  }
}

}  // namespace

absl::Status DescribeVariables(const ProblemOptions& options, size_t count,
                               const std::string& prefix, Problem& problem) {
  if (options.names.empty() && options.integer.empty() &&
      options.binary.empty() && options.log.empty() && options.step.empty() &&
      options.choices.empty()) {
    return absl::OkStatus();
  }
  if (!options.names.empty() && options.names.size() != count) {
    return Invalid(prefix, "names has ", options.names.size(),
                   " names, but there are ", count, " variables");
  }
  problem.variables.resize(count);
  for (size_t i = 0; i < options.names.size(); ++i) {
    problem.variables[i].name = options.names[i];
  }
  const Names names = VariableNames(problem, count);
  STRATOPT_RETURN_IF_ERROR(
      ApplyChoices(prefix + "choices", options.choices, names, problem));
  SkipCategories(problem, problem.lower);
  SkipCategories(problem, problem.upper);
  STRATOPT_ASSIGN_OR_RETURN(const auto integers,
                            Choose(prefix + "integer", options.integer, names));
  STRATOPT_ASSIGN_OR_RETURN(const auto binaries,
                            Choose(prefix + "binary", options.binary, names));
  STRATOPT_ASSIGN_OR_RETURN(const auto logs,
                            Choose(prefix + "log", options.log, names));
  for (const size_t i : integers) problem.variables[i].integer = true;
  for (const size_t i : binaries) MakeBinary(i, count, problem);
  for (const size_t i : logs) problem.variables[i].log = true;
  // "all" means all the numbers.
  for (Variable& variable : problem.variables) {
    if (variable.choices.empty()) continue;
    variable.integer =
        variable.integer && std::ranges::count(options.integer, "all") == 0;
    variable.log = variable.log && std::ranges::count(options.log, "all") == 0;
  }
  return ApplySteps(prefix + "step", options.step, names, problem);
}

void AddProblemOptions(ProblemOptions& options, bool for_search,
                       OptionTable& table) {
  Declarations declarations = {table};
  if (for_search) DeclareSearchOptions(options, declarations);
  DeclareOptions(options, declarations);
}

absl::Status ApplyProblemOptions(const ProblemOptions& options, size_t count,
                                 const std::string& prefix, Problem& problem) {
  // Validation will name the limit, and the work below grows with the count.
  if (count > Problem::kMaxVariables) return absl::OkStatus();
  if (!options.lower.empty()) problem.lower = options.lower;
  if (!options.upper.empty()) problem.upper = options.upper;
  if (options.maximize) problem.sense = Sense::kMaximize;
  problem.failure_share = options.failure_share;
  STRATOPT_RETURN_IF_ERROR(DescribeVariables(options, count, prefix, problem));
  problem.constraints.insert(problem.constraints.end(),
                             options.constraints.begin(),
                             options.constraints.end());
  if (options.objective.empty()) return absl::OkStatus();
  const Names outputs = OutputNames(problem);
  const size_t objective =
      std::ranges::find(outputs, options.objective) - outputs.begin();
  if (objective == outputs.size()) {
    problem.objective_expression = options.objective;
    if (!internal::CheckName(options.objective).ok() ||
        std::ranges::count(VariableNames(problem, count), options.objective) >
            0) {
      return absl::OkStatus();
    }
    return In(prefix + "objective",
              UnknownName("output", options.objective, outputs));
  }
  if (!problem.observed.empty()) {
    return Invalid(prefix, "objective does not go with a calibration");
  }
  if (objective > 0) MakeObjective(objective, problem);
  return absl::OkStatus();
}

journal::Settings ProblemSettings(const Problem& problem,
                                  std::span<const double> start) {
  ProblemOptions unused;
  OptionTable table;
  Declarations declarations = {table};
  DeclareSearchOptions(unused, declarations);
  DeclareOptions(unused, declarations);
  journal::Settings settings;
  for (const auto& [name, value, optional] : declarations.records) {
    // A journal from before an option was added ran with its default.
    journal::Setting setting = {name, value({problem, start}),
                                value({{}, start})};
    if (optional && setting.implied == setting.value) continue;
    if (optional) setting.implied.reset();
    // A run with another goes on from the stored calls.
    setting.binding = setting.name != kFailureShare;
    settings.push_back(std::move(setting));
  }
  return settings;
}

}  // namespace stratopt
