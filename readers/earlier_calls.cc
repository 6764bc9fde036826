#include "stratopt/readers/earlier_calls.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <optional>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/problems/question.h"
#include "stratopt/readers/call_columns.h"
#include "stratopt/readers/headings.h"
#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/settings/journal_settings.h"

namespace stratopt {
namespace {

using Names = std::vector<std::string>;

std::vector<double> Pick(std::span<const double> values, const Places& places) {
  std::vector<double> picked(places.size());
  std::ranges::transform(places, picked.begin(),
                         [&](size_t place) { return values[place]; });
  return picked;
}

// Turns the indices of a journal's categories into the problem's. One that the
// problem lacks becomes -1, which is outside the bounds.
absl::Status MatchCategories(const journal::History& history,
                             const Places& variables, const Problem& problem,
                             std::vector<EarlierCall>& calls) {
  for (size_t i = 0; i < variables.size(); ++i) {
    const Names& theirs = history.choices[variables[i]];
    const std::span ours = Categories(problem, i);
    if (theirs.empty() != ours.empty()) {
      return Invalid(
          history.variables[variables[i]],
          " is a category in only one of the journal and the problem");
    }
    for (size_t call = 0; call < calls.size() && !ours.empty(); ++call) {
      double& value = calls[call].x[i];
      const auto found = std::ranges::find(ours, FormatValue(theirs, value));
      value =
          found == ours.end() ? -1 : static_cast<double>(found - ours.begin());
    }
  }
  return absl::OkStatus();
}

// Drops the calls that cannot be used, and begins the summary.
absl::StatusOr<EarlierCalls> Sift(std::vector<EarlierCall> calls,
                                  const Problem& problem) {
  const internal::Question question(problem, problem.start.size());
  const size_t failed = std::erase_if(calls, [&](const EarlierCall& call) {
    return question.Lacks(call.outputs);
  });
  const size_t outside = std::erase_if(calls, [&](const EarlierCall& call) {
    for (size_t i = 0; i < call.x.size(); ++i) {
      if (call.x[i] < LowerBound(problem, i) ||
          call.x[i] > UpperBound(problem, i)) {
        return true;
      }
    }
    return false;
  });
  std::string summary = absl::StrCat(calls.size(), " calls to use");
  if (failed > 0) absl::StrAppend(&summary, ", ", failed, " that failed");
  if (outside > 0) {
    absl::StrAppend(&summary, ", ", outside, " outside the bounds");
  }
  if (calls.empty()) return Invalid("it has ", summary);
  return EarlierCalls{std::move(calls), summary};
}

std::string Describe(const Table& table, const Places& places) {
  return Quote(
      absl::StrJoin(places, ", ", [&](std::string* text, size_t column) {
        absl::StrAppend(text, table.names[column].empty()
                                  ? absl::StrCat("column ", column + 1)
                                  : table.names[column]);
      }));
}

}  // namespace

absl::StatusOr<EarlierCalls> CallsInTable(const Table& table,
                                          const Problem& problem) {
  STRATOPT_ASSIGN_OR_RETURN(const CallColumns columns,
                            MatchColumns(table, problem));
  std::vector<EarlierCall> calls;
  calls.reserve(table.rows());
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::span values =
        std::span(table.values).subspan(row * table.columns, table.columns);
    EarlierCall& call = calls.emplace_back(EarlierCall{
        Pick(values, columns.variables), Pick(values, columns.outputs)});
    for (const size_t column : columns.variables) {
      if (!std::isnan(values[column])) continue;
      return Invalid(
          "row ", row + 1, " of its data has no number for the variable ",
          Describe(table, {column}), "; fill it in, or delete the row");
    }
    // A seed of 0 is a seed too.
    if (!columns.seed.empty() && std::abs(values[columns.seed[0]]) < 0x1p62) {
      call.seed = 2 * std::llround(values[columns.seed[0]]) + 1;
    }
  }
  STRATOPT_ASSIGN_OR_RETURN(EarlierCalls earlier,
                            Sift(std::move(calls), problem));
  absl::StrAppend(
      &earlier.summary, "; the variables are ",
      Describe(table, columns.variables), " and the ",
      columns.outputs.size() == 1 ? "objective is " : "outputs are ",
      Describe(table, columns.outputs), "; it read ", table.summary);
  return earlier;
}

absl::StatusOr<EarlierCalls> CallsInJournal(const journal::History& history,
                                            const Problem& problem,
                                            const JournalOptions& objective) {
  const size_t count = problem.start.size();
  if (history.variables.size() != count) {
    return Invalid("it has ", history.variables.size(),
                   " variables, but the problem has ", count);
  }
  STRATOPT_ASSIGN_OR_RETURN(const Places variables,
                            FindVariables(problem, history.variables));
  if (variables.empty()) return OtherVariables(history.variables, problem);
  const Names wanted = OutputNames(problem);
  Places outputs = FindNames(wanted, history.outputs);
  // Where either objective has no name, there is none to match.
  if (wanted.size() == 1 &&
      (history.outputs == OutputNames({}) || problem.outputs.empty())) {
    outputs = {0};
  }
  if (outputs.size() != wanted.size()) {
    return Invalid("its outputs are ", ListNames(history.outputs),
                   ", but the problem needs ", ListNames(wanted),
                   "; they are matched by name, so make --outputs agree");
  }
  std::vector<EarlierCall> calls;
  calls.reserve(history.calls.size());
  for (const journal::StoredCall& call : history.calls) {
    calls.push_back({Pick(call.request.x, variables),
                     Pick(call.outputs, outputs), 2 * call.request.seed + 1});
  }
  STRATOPT_RETURN_IF_ERROR(MatchCategories(history, variables, problem, calls));
  STRATOPT_ASSIGN_OR_RETURN(EarlierCalls earlier,
                            Sift(std::move(calls), problem));
  if (history.damaged_lines > 0) {
    absl::StrAppend(&earlier.summary,
                    "; damaged lines: ", history.damaged_lines);
  }
  if (const auto was = journal::FindSetting(history.settings, "objective");
      was && was != objective.objective && was != objective.former_objective) {
    earlier.warnings.push_back("its calls are of another objective, " +
                               Quote(*was));
  }
  const journal::Setting inputs = journal::InputsSetting(problem.inputs);
  if (journal::FindSetting(history.settings, inputs.name) != inputs.value) {
    earlier.summary += "; they had other inputs";
  }
  return earlier;
}

absl::StatusOr<EarlierCalls> ReadEarlierCalls(const std::string& path,
                                              const Problem& problem,
                                              const JournalOptions& objective,
                                              const TableOptions& options) {
  std::string opening(32, ' ');
  // A pipe can be read only once, so it is taken for a table.
  if (std::error_code ignored;
      std::filesystem::is_regular_file(path, ignored)) {
    std::ifstream(path, std::ios::binary)
        .read(opening.data(), std::ssize(opening));
  }
  if (journal::StartsLikeJournal(opening)) {
    STRATOPT_ASSIGN_OR_RETURN(const journal::History history,
                              journal::ReadHistory(path));
    return CallsInJournal(history, problem, objective);
  }
  TableOptions wanted = {.decimal = options.decimal,
                         .header = options.header,
                         .allow_missing = true,
                         .encoding = options.encoding,
                         .missing = options.missing};
  const Names names = VariableNames(problem, problem.variables.size());
  for (size_t i = 0; i < names.size(); ++i) {
    if (!problem.variables[i].choices.empty()) {
      wanted.categories[names[i]] = problem.variables[i].choices;
    }
  }
  STRATOPT_ASSIGN_OR_RETURN(const Table table, ReadTable(path, wanted));
  for (const auto& each : wanted.categories) {
    if (FindNames({each.first}, table.names).empty()) {
      return Invalid("it needs a column headed ", each.first,
                     ", with the names of its categories");
    }
  }
  return CallsInTable(table, problem);
}

absl::Status AddWarmStart(const std::string& path, const std::string& name,
                          const std::string& shown_path, const Problem& problem,
                          const TableOptions& table, Options& options) {
  STRATOPT_RETURN_IF_ERROR(Validate(problem));
  absl::StatusOr<EarlierCalls> earlier =
      ReadEarlierCalls(path, problem, options.journal, table);
  STRATOPT_RETURN_IF_ERROR(In(name + " " + shown_path, earlier.status()));
  options.warm_start = std::move(earlier->calls);
  if (!options.on_notice) return absl::OkStatus();
  options.on_notice({name + " has " + earlier->summary});
  for (const std::string& warning : earlier->warnings) {
    options.on_notice({absl::StrCat(name, ": ", warning), /*is_warning=*/true});
  }
  return absl::OkStatus();
}

}  // namespace stratopt
