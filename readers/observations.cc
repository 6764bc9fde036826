#include "stratopt/readers/observations.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text_file.h"
#include "stratopt/problems/problem.h"
#include "stratopt/readers/headings.h"
#include "stratopt/readers/observed_columns.h"
#include "stratopt/readers/records.h"
#include "stratopt/readers/sheet.h"

namespace stratopt {
namespace {

using Names = std::vector<std::string>;

constexpr size_t kMostObservedBytes = size_t{64} << 20;

absl::StatusOr<std::vector<Record>> ReadRows(const Sheet& sheet) {
  std::vector<Record> rows;
  const auto keep = [&](const Record& row) {
    rows.push_back(row);
    return rows.size() > Problem::kMaxOutputs
               ? PastLimit(Problem::kMaxOutputs, "observations")
               : absl::OkStatus();
  };
  STRATOPT_RETURN_IF_ERROR(ForEachRow(sheet, keep).status());
  if (rows.empty()) return Invalid("it has no rows of numbers");
  return rows;
}

template <typename Value>
void Reorder(const Places& places, std::vector<Value>& values) {
  if (values.size() != places.size()) return;
  const std::vector<Value> before = values;
  for (size_t i = 0; i < places.size(); ++i) values[i] = before[places[i]];
}

// Puts named observations in the outputs' order. Returns whether names did it.
absl::StatusOr<bool> MatchToOutputs(const ObservedFor& model, bool chosen,
                                    Observations& found) {
  if (model.outputs.empty() || found.names.empty()) return false;
  const Places places = FindNames(model.outputs, found.names);
  if (places.empty() && (chosen || found.names.size() == 1)) return false;
  if (places.size() < std::max(model.outputs.size(), found.names.size())) {
    return Invalid("its observations are ", ListNames(found.names),
                   ", but the outputs are ", ListNames(model.outputs),
                   ". Make the names agree",
                   places.empty() ? ", or take them in order by listing their "
                                    "columns in --observed-columns"
                                  : "");
  }
  if (model.sigmas > 1 && !std::ranges::is_sorted(places)) {
    return Invalid(
        "its observations are in another order than the outputs, so --sigma "
        "could follow either; put the sigmas in the file, or make the orders "
        "agree");
  }
  Reorder(places, found.values);
  Reorder(places, found.sigma);
  Reorder(places, found.names);
  return true;
}

absl::StatusOr<Observations> Parse(absl::string_view text,
                                   const TableOptions& options,
                                   const std::string& sigma_columns,
                                   const ObservedFor& model) {
  STRATOPT_ASSIGN_OR_RETURN(const Sheet sheet,
                            OpenSheet(text, options.decimal, options.header));
  STRATOPT_ASSIGN_OR_RETURN(std::vector<Record> rows, ReadRows(sheet));
  const ObservedColumns columns(sheet.layout, std::move(rows));
  const bool chosen = !options.columns.empty();
  Places sigmas;
  if (!sigma_columns.empty()) {
    STRATOPT_ASSIGN_OR_RETURN(
        sigmas, ChooseColumns(sheet.layout, sigma_columns, "--sigma"));
  }
  STRATOPT_ASSIGN_OR_RETURN(
      Places read, chosen ? ChooseColumns(sheet.layout, options.columns,
                                          "--observed-columns")
                          : columns.Observed(sigmas, model.outputs));
  if (read.size() * columns.rows() > Problem::kMaxOutputs) {
    return PastLimit(Problem::kMaxOutputs, "observations");
  }
  if (sigmas.empty() && model.sigmas == 0) {
    STRATOPT_ASSIGN_OR_RETURN(sigmas, columns.Sigmas(read));
  }
  STRATOPT_ASSIGN_OR_RETURN(const Table table,
                            ReadColumns(sheet, read, options));
  Observations found = {.values = table.values,
                        .summary = " in " + table.summary};
  if (!sigmas.empty()) {
    STRATOPT_ASSIGN_OR_RETURN(const Table errors,
                              ReadColumns(sheet, sigmas, options));
    found.sigma = errors.values;
    absl::StrAppend(&found.summary, "; the sigmas are in ",
                    sheet.layout.Describe(sigmas[0]),
                    sigmas.size() > 1 ? " and others" : "");
  }
  read.insert(read.end(), sigmas.begin(), sigmas.end());
  if (table.rows() == 1 && !AreUnnamed(table.names)) {
    found.names = table.names;
  } else if (table.columns == 1) {
    found.names = columns.RowNames(read, model.outputs);
  }
  STRATOPT_ASSIGN_OR_RETURN(const bool by_name,
                            MatchToOutputs(model, chosen, found));
  if (!by_name) STRATOPT_RETURN_IF_ERROR(columns.CheckOrder(read, chosen));
  const auto missing = std::ranges::count_if(
      found.values, [](double value) { return std::isnan(value); });
  found.summary =
      absl::StrCat(found.values.size(), " observations",
                   missing > 0 ? absl::StrCat(" (", missing, " missing)") : "",
                   found.summary, by_name ? "; they are matched by name" : "");
  return found;
}

}  // namespace

absl::StatusOr<Observations> ParseObservations(absl::string_view text,
                                               TableOptions options,
                                               const std::string& sigma_columns,
                                               const ObservedFor& model) {
  options.allow_missing = true;
  absl::StatusOr<Observations> found =
      Parse(text, options, sigma_columns, model);
  if (!found.ok()) return Invalid(found.status().message());
  return found;
}

absl::StatusOr<Observations> ReadObservations(const std::string& path,
                                              const TableOptions& options,
                                              const std::string& sigma_columns,
                                              const ObservedFor& model) {
  STRATOPT_ASSIGN_OR_RETURN(
      const std::string text,
      ReadTextFile(path, kMostObservedBytes, options.encoding));
  return ParseObservations(text, options, sigma_columns, model);
}

}  // namespace stratopt
