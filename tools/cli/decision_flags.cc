#include "stratopt/tools/cli/decision_flags.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

using Names = std::vector<std::string>;

// If `repeats`, each use of the flag adds to the list rather than replacing it.
void AddList(OptionTable& flags, std::string name, Names* list,
             const char* separator, bool repeats, std::string help) {
  flags.Add({std::move(name), std::move(help),
             [=](absl::string_view text) {
               if (!repeats) list->clear();
               for (const absl::string_view item :
                    absl::StrSplit(text, separator)) {
                 list->emplace_back(absl::StripAsciiWhitespace(item));
                 if (list->back().empty()) {
                   return Invalid(Quote(text), " has an empty item");
                 }
               }
               return absl::OkStatus();
             },
             [=] { return absl::StrJoin(*list, separator); }});
}

// The places of variables given by name, by number from 1, or as "all".
absl::StatusOr<std::vector<size_t>> Choose(const char* flag,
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
void MakeObjective(size_t output, TestProblem& test) {
  const auto to_front = [output](auto& values) {
    std::rotate(values.begin(), values.begin() + output,
                values.begin() + output + 1);
  };
  Problem& problem = test.problem;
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
  test.means = nullptr;
}

}  // namespace

void DecisionFlags::AddTo(OptionTable& flags) {
  AddList(flags, "names", &names_, ",", /*repeats=*/false,
          "a name for each variable; they are x1, x2, ... without it");
  AddList(
      flags, "integer", &integer_, ",", /*repeats=*/true,
      "the variables that are whole numbers: names, numbers from 1, or all");
  AddList(flags, "binary", &binary_, ",", /*repeats=*/true,
          "those that are 0 or 1, likewise");
  AddList(flags, "log", &log_, ",", /*repeats=*/true,
          "those to search on a log scale, likewise");
  AddList(flags, "outputs", &outputs_, ",", /*repeats=*/false,
          "a name for each number in the simulator's answer");
  flags.Add("objective", &objective_,
            "the output to optimise; the first if not given");
  AddList(flags, "constraint", &constraints_, ";", /*repeats=*/true,
          "as in '2*x1 + x2 <= 50', which no call breaks, or 'wait <= 15' for "
          "an output's mean; it may be repeated");
  flags.Add("confidence", &confidence_, Range::Closed(0.5, 0.999999),
            "how sure to be that the constraints on outputs are met");
}

absl::Status DecisionFlags::DescribeVariables(size_t count,
                                              Problem& problem) const {
  if (names_.size() + integer_.size() + binary_.size() + log_.size() == 0) {
    return absl::OkStatus();
  }
  if (!names_.empty() && names_.size() != count) {
    return Invalid("--names has ", names_.size(), " names, but there are ",
                   count, " variables");
  }
  problem.variables.resize(count);
  for (size_t i = 0; i < names_.size(); ++i) {
    problem.variables[i].name = names_[i];
  }
  const Names names = VariableNames(problem, count);
  STRATOPT_ASSIGN_OR_RETURN(const auto integers,
                            Choose("--integer", integer_, names));
  STRATOPT_ASSIGN_OR_RETURN(const auto binaries,
                            Choose("--binary", binary_, names));
  STRATOPT_ASSIGN_OR_RETURN(const auto logs, Choose("--log", log_, names));
  for (const size_t i : integers) problem.variables[i].integer = true;
  for (const size_t i : logs) problem.variables[i].log = true;
  for (const size_t i : binaries) {
    if (problem.lower.size() <= 1) {
      problem.lower.assign(count, LowerBound(problem, 0));
    }
    if (problem.upper.size() <= 1) {
      problem.upper.assign(count, UpperBound(problem, 0));
    }
    // Validation will name bounds of the wrong length.
    if (problem.lower.size() != count || problem.upper.size() != count) break;
    problem.variables[i].integer = true;
    problem.lower[i] = std::max(problem.lower[i], 0.0);
    problem.upper[i] = std::min(problem.upper[i], 1.0);
  }
  return absl::OkStatus();
}

absl::Status DecisionFlags::Apply(size_t count, TestProblem& test) const {
  Problem& problem = test.problem;
  STRATOPT_RETURN_IF_ERROR(DescribeVariables(count, problem));
  problem.constraints.insert(problem.constraints.end(), constraints_.begin(),
                             constraints_.end());
  const Names outputs = OutputNames(problem);
  const size_t objective =
      objective_.empty()
          ? 0
          : std::ranges::find(outputs, objective_) - outputs.begin();
  if (objective == outputs.size()) {
    return In("--objective", UnknownName("output", objective_, outputs));
  }
  if (objective > 0) MakeObjective(objective, test);
  if (objective + integer_.size() + binary_.size() + constraints_.size() > 0) {
    test.best_known.clear();
  }
  return absl::OkStatus();
}

}  // namespace stratopt
