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
    return selection.constraints.empty() ||
                   (selection.candidates[i].calls > 0 &&
                    std::isnan(selection.candidates[i].estimate))
               ? "fails"
               : "breaks a limit";
  }
  if (i == selection.index) return "best";
  if (std::ranges::count(selection.contenders, i) == 0) return "ruled out";
  return selection.candidates[i].verdict == Compliance::kUnsure &&
                 !selection.constraints.empty()
             ? "may be best, if it meets the limits"
             : "may be best";
}

TextTable Table(const SelectionReport& report, size_t count) {
  TextTable table = {
      {"candidate", "difference from the best", "standing", "calls"}};
  for (const size_t i : Leaders(report, count)) {
    const Standing& standing = report.selection.candidates[i];
    table.push_back({report.labels[i],
                     WithSpan(standing.difference.estimate,
                              standing.difference.interval, true),
                     Status(report.selection, i),
                     absl::StrCat(standing.calls)});
  }
  return table;
}

}  // namespace

std::string SelectionReport::Text() const {
  constexpr size_t kRows = 10;
  Page table("");
  table.AddTable(Table(*this, kRows));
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
         {"estimate", standing.estimate},
         {"difference", FigureJson(standing.difference)},
         {"verdict", Name(standing.verdict)}});
  }
  return ToText(json);
}

std::string SelectionReport::Html() const {
  constexpr size_t kRows = 100;
  constexpr size_t kPlotted = 12;
  const size_t rivals =
      selection.contenders.size() -
      std::ranges::count(selection.contenders, selection.index);
  const std::string objective = ObjectiveName(problem);
  Page page(options.journal.objective);
  page.AddHeading("The decision");
  page.AddLead(absl::StrCat(
      selection.termination == Termination::kInfeasible
          ? "The nearest to the limits of "
          : "The best of ",
      labels.size(), " candidates is ", labels[selection.index], ". There ",
      objective, " is ", WithSpan(selection.estimate, selection.interval), ". ",
      rivals == 0 ? "Every other is ruled out."
                  : absl::StrCat(rivals, rivals == 1 ? " other" : " others",
                                 " cannot be ruled out."),
      OnLimits(selection.constraints)));
  page.AddParagraph(absl::StrFormat(
      "The aim was to make %s as %s as possible, in %d calls: runs of the "
      "simulation. With %g%% confidence the true best is one of those "
      "that are not ruled out, and each truth lies between the numbers in "
      "brackets.",
      objective, problem.sense == Sense::kMaximize ? "large" : "small",
      selection.oracle_calls, 100 * options.confidence));
  AddCaveats(selection, page);
  page.AddHeading("The candidates");
  TextTable table = Table(*this, kRows);
  Plot plot = {
      .title = "Difference from the best",
      .x_label = "place in the table",
      .y_label = objective,
      .steps = false,
      .series = {
          {.name = "may be best", .dots = true, .dot_size = 8},
          {.name = "ruled out", .style = 1, .dots = true, .dot_size = 8}}};
  for (size_t row = 1; row < table.size(); ++row)
    table[row][0] = absl::StrCat(row, ". ", table[row][0]);
  for (const size_t i : Leaders(*this, kPlotted)) {
    Series& series =
        plot.series[std::ranges::count(selection.contenders, i) > 0 ? 0 : 1];
    series.x.push_back(static_cast<double>(plot.x_names.size()));
    series.y.push_back(ToBand(selection.candidates[i].difference));
    plot.x_names.push_back(absl::StrCat(plot.x_names.size() + 1));
  }
  page.AddPlots({plot});
  page.AddTable(table);
  AddLimits(selection, problem, page);
  return page.Html();
}

}  // namespace stratopt
