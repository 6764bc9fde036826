#include "stratopt/reports/selection_report.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "stratopt/reports/decision_report.h"
#include "stratopt/reports/figures.h"
#include "stratopt/reports/page.h"
#include "stratopt/reports/points.h"

namespace stratopt {
namespace {

// The contenders, and then the others from the nearest to the best.
std::vector<size_t> Leaders(const SelectionReport& report, size_t count) {
  const Selection& selection = report.selection;
  std::vector<double> ranks(selection.candidates.size());
  const double sense = report.problem.sense == Sense::kMaximize ? -1 : 1;
  std::ranges::transform(
      selection.candidates, ranks.begin(), [&](const Standing& standing) {
        return standing.verdict == Compliance::kBroken
                   ? HUGE_VAL
                   : std::fmin(sense * standing.difference.estimate, HUGE_VAL);
      });
  std::vector<int> groups(ranks.size(), 2);
  for (const size_t i : selection.contenders) groups[i] = 1;
  groups[selection.index] = 0;
  std::vector<size_t> order(ranks.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](size_t i) { return std::pair(groups[i], ranks[i]); });
  order.resize(std::min(count, order.size()));
  return order;
}

std::string Status(const Selection& selection, size_t i) {
  if (selection.candidates[i].verdict == Compliance::kBroken) {
    const Standing& standing = selection.candidates[i];
    if (standing.calls > 0 && std::isnan(standing.estimate)) {
      return standing.failed_calls == standing.calls ? "fails" : "undefined";
    }
    return standing.failed_calls == 0 ? "breaks a limit"
           : selection.constraints.empty()
               ? "fails too often"
               : "breaks a limit, or fails too often";
  }
  if (i == selection.index) return "best";
  if (std::ranges::count(selection.contenders, i) == 0) return "ruled out";
  return selection.candidates[i].verdict == Compliance::kUnsure &&
                 !selection.constraints.empty()
             ? "may be best, if it meets the limits"
             : "may be best";
}

TextTable Table(const SelectionReport& report,
                const std::vector<size_t>& rows) {
  TextTable table = {
      {"candidate", "difference from the best", "standing", "calls"}};
  const bool failures = std::ranges::any_of(
      report.selection.candidates,
      [](const Standing& standing) { return standing.failed_calls > 0; });
  if (failures) table[0].emplace_back("failed");
  for (const size_t i : rows) {
    const Standing& standing = report.selection.candidates[i];
    table.push_back({report.labels[i],
                     WithSpan(standing.difference.estimate,
                              standing.difference.interval, true),
                     Status(report.selection, i),
                     absl::StrCat(standing.calls)});
    if (failures) table.back().push_back(absl::StrCat(standing.failed_calls));
  }
  return table;
}

// The same, with each candidate's settings and where it stands against the
// first few limits.
TextTable FullTable(const SelectionReport& report,
                    const std::vector<size_t>& rows) {
  constexpr size_t kLimits = 3;
  TextTable table = Table(report, rows);
  std::vector<OutputMean> limits =
      report.selection.candidates[report.selection.index].constraints;
  limits.resize(std::min(kLimits, limits.size()));
  for (const OutputMean& limit : limits) table[0].push_back(limit.name);
  if (!report.settings.empty()) table[0].emplace_back("settings");
  size_t row = 0;
  for (const size_t i : rows) {
    std::vector<std::string>& cells = table[++row];
    cells[0] = absl::StrCat(row, ". ", cells[0]);
    const std::vector<OutputMean>& own =
        report.selection.candidates[i].constraints;
    for (size_t k = 0; k < limits.size(); ++k) {
      cells.push_back(k < own.size() && !std::isnan(own[k].estimate)
                          ? Brief(own[k].estimate)
                          : "-");
    }
    if (!report.settings.empty()) cells.push_back(report.settings[i]);
  }
  return table;
}

std::string Lead(const SelectionReport& report) {
  const Selection& selection = report.selection;
  const std::string best = absl::StrCat(
      report.labels[selection.index],
      report.settings.empty() ? ""
                              : " (" + report.settings[selection.index] + ")",
      ". There ", ObjectiveName(report.problem), " is ",
      WithSpan(selection.estimate, selection.interval), ".");
  if (selection.termination == Termination::kInfeasible) {
    return "No candidate was shown to meet the limits. The nearest is " + best;
  }
  if (selection.termination == Termination::kFailures) {
    return "Failed calls left no candidate that was shown to be sound. The "
           "best that was found is " +
           best;
  }
  const size_t next = Leaders(report, 2)[1];
  const Standing& standing = selection.candidates[next];
  const size_t rivals = selection.contenders.size() - 1;
  return absl::StrCat(
      "The best of ", report.labels.size(), " candidates is ", best,
      OnLimits(selection.constraints),
      standing.verdict == Compliance::kBroken
          ? ""
          : absl::StrCat(" Beside it, ", report.labels[next], " differs by ",
                         WithSpan(standing.difference.estimate,
                                  standing.difference.interval, true),
                         "."),
      rivals == 0 ? " Every other is ruled out."
                  : absl::StrCat(" The calls cannot rule out ", rivals,
                                 rivals == 1 ? " other." : " others."));
}

}  // namespace

std::string SelectionReport::Text() const {
  constexpr size_t kRows = 10;
  Page table("");
  table.AddTable(Table(*this, Leaders(*this, kRows)));
  return absl::StrCat("best:        ", labels[selection.index],
                      "\ncontenders:  ", selection.contenders.size(), " of ",
                      labels.size(), "\n",
                      EvaluationLines(selection, options.confidence),
                      "noise:       ", Name(selection.noise),
                      "\ntermination: ", Name(selection.termination), " (",
                      selection.message, ")\n", NoteLines(selection), "\n",
                      absl::StripSuffix(table.markdown(), "\n"));
}

std::string SelectionReport::JsonText() const {
  Json json = {{"x", PointJson(selection.x, problem)},
               {"index", selection.index},
               {"contenders", selection.contenders}};
  json.update(FiguresJson(selection));
  json.update(RunJson(selection, problem, options));
  for (size_t i = 0; i < candidates.size(); ++i) {
    const Standing& standing = selection.candidates[i];
    json["candidates"].push_back(
        {{"x", PointJson(candidates[i], problem)},
         {"label", labels[i]},
         {"calls", standing.calls},
         {"failed_calls", standing.failed_calls},
         {"estimate", standing.estimate},
         {"difference", FigureJson(standing.difference)},
         {"verdict", Name(standing.verdict)}});
    for (const OutputMean& side : standing.constraints) {
      json["candidates"].back()["constraints"].push_back(
          {{"text", side.name},
           {"estimate", side.estimate},
           {"standard_error", side.standard_error}});
    }
  }
  return ToText(json);
}

std::string SelectionReport::Html() const {
  constexpr size_t kRows = 100;
  constexpr size_t kPlotted = 12;

  const std::string objective = ObjectiveName(problem);
  Page page(options.journal.objective);
  page.AddHeading("The decision");
  page.AddLead(Lead(*this));
  page.AddParagraph(absl::StrFormat(
      "The aim was to make %s as %s as possible, in %d calls: runs of the "
      "simulation. With %g%% confidence none that is ruled out is the true "
      "best, and each truth lies between the numbers in "
      "brackets.",
      objective, problem.sense == Sense::kMaximize ? "large" : "small",
      selection.oracle_calls, 100 * options.confidence));
  AddCaveats(selection, page);
  page.AddHeading("The candidates");
  Plot plot = {
      .title = "Difference from the best",
      .x_label = "place in the table",
      .y_label = objective,
      .steps = false,
      .series = {
          {.name = "may be best", .dots = true, .dot_size = 8},
          {.name = "ruled out", .style = 1, .dots = true, .dot_size = 8}}};

  for (const size_t i : Leaders(*this, kPlotted)) {
    Series& series =
        plot.series[std::ranges::count(selection.contenders, i) > 0 ? 0 : 1];
    series.x.push_back(static_cast<double>(plot.x_names.size()));
    series.y.push_back(ToBand(selection.candidates[i].difference));
    plot.x_names.push_back(absl::StrCat(plot.x_names.size() + 1));
  }
  page.AddPlots({plot});
  page.AddTable(FullTable(*this, Leaders(*this, kRows)));
  AddLimits(selection, problem, page);
  return page.Html();
}

}  // namespace stratopt
