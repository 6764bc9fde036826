#include "stratopt/readers/call_columns.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"

namespace stratopt {
namespace {

using Names = std::vector<std::string>;

bool IsBookkeeping(const std::string& name) {
  const std::string word = absl::AsciiStrToLower(name);
  const Names words = {"call",        "id",  "index", "iteration", "number",
                       "replication", "run", "seed",  "trial"};
  return std::ranges::count(words, word) > 0 ||
         (absl::StartsWith(word, "input") &&
          word.find_first_not_of("0123456789", 5) == std::string::npos &&
          word.size() > 5);
}

// By their names. A single output may instead have a heading that says only
// that it is the objective. It lacks those that it does not find.
Places FindOutputs(const Problem& problem, Names names,
                   const Places& variables) {
  for (const size_t column : variables) names[column].clear();
  const Names outputs = OutputNames(problem);
  const Places places = FindNames(outputs, names);
  if (!places.empty() || outputs.size() > 1) return places;
  const Places usual = FindNames(
      {"objective", "obj", "value", "result", "f", "fx", "fun"}, names);
  return usual.size() == 1 ? usual : Places();
}

absl::StatusOr<CallColumns> InOrder(const Table& table,
                                    const Problem& problem) {
  const size_t count = problem.start.size();
  const Names outputs = OutputNames(problem);
  if (outputs.size() > 1 || table.columns != count + 1) {
    return Invalid("it has ", table.columns,
                   " columns of numbers and no headings, so it is not clear "
                   "which is which. Head them ",
                   ListNames(VariableNames(problem, count)), " and ",
                   ListNames(outputs));
  }
  CallColumns columns = {Places(count), {count}};
  std::iota(columns.variables.begin(), columns.variables.end(), 0);
  return columns;
}

}  // namespace

absl::StatusOr<Places> FindVariables(const Problem& problem,
                                     const Names& names) {
  const size_t count = problem.start.size();
  const Names own = VariableNames(problem, count);
  const Names from_one = VariableNames({}, count);
  Names from_zero = {"x0"};
  from_zero.insert(from_zero.end(), from_one.begin(), from_one.end() - 1);
  const bool has_zero =
      !FindNames({"x0"}, names).empty() && std::ranges::count(own, "x0") == 0;
  const Names& numbered = has_zero ? from_zero : from_one;
  for (const Names* wanted : {own == from_one ? &numbered : &own, &numbered}) {
    const Places places = FindNames(*wanted, names);
    if (places.empty()) continue;
    if (places.size() < count) {
      const auto matches = MatchNames(*wanted, names);
      return Invalid(
          "it needs one column called ",
          (*wanted)[std::ranges::find(matches, std::optional<size_t>()) -
                    matches.begin()],
          ", but has ", ListNames(names), "; make the names agree");
    }
    const std::string next = absl::StrCat("x", has_zero ? count : count + 1);
    if (wanted == &numbered && !FindNames({next}, names).empty()) {
      return Invalid("it has more variables than the problem's ", count);
    }
    return places;
  }
  return Places();
}

absl::Status OtherVariables(const Names& theirs, const Problem& problem) {
  return Invalid("it has ", ListNames(theirs), ", but the variables are ",
                 ListNames(VariableNames(problem, problem.start.size())),
                 ". They are matched by name, so give the variables its names "
                 "with --names, or change the headings of its table; `stratopt "
                 "export` makes a table of a journal");
}

absl::StatusOr<CallColumns> MatchColumns(const Table& table,
                                         const Problem& problem) {
  if (AreUnnamed(table.names)) return InOrder(table, problem);
  CallColumns columns;
  STRATOPT_ASSIGN_OR_RETURN(columns.variables,
                            FindVariables(problem, table.names));
  if (columns.variables.empty()) return OtherVariables(table.names, problem);
  columns.outputs = FindOutputs(problem, table.names, columns.variables);
  const auto taken = [&](size_t column) {
    return std::ranges::count(columns.variables, column) +
               std::ranges::count(columns.outputs, column) >
           0;
  };
  columns.seed = FindNames({"seed"}, table.names);
  std::erase_if(columns.seed, taken);
  const Names outputs = OutputNames(problem);
  if (columns.outputs.size() == outputs.size()) return columns;
  if (outputs != OutputNames({})) {
    return Invalid("it has ", ListNames(table.names),
                   ", but needs a column for each output, under its name: ",
                   ListNames(outputs),
                   ". Change its headings, or the names in --outputs");
  }
  // An objective with no name can only be the one column that is left.
  Places rest;
  for (size_t column = 0; column < table.columns; ++column) {
    if (!taken(column) && !IsBookkeeping(table.names[column])) {
      rest.push_back(column);
    }
  }
  if (rest.size() != 1) {
    return Invalid("it is not clear which of ", ListNames(table.names),
                   " is the objective. Head that column \"objective\", or give "
                   "its name in --outputs");
  }
  columns.outputs = rest;
  return columns;
}

}  // namespace stratopt
