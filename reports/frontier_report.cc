#include "stratopt/reports/frontier_report.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/reports/decision_report.h"
#include "stratopt/reports/figures.h"
#include "stratopt/reports/page.h"
#include "stratopt/reports/points.h"
#include "stratopt/solvers/estimation/verdicts.h"

namespace stratopt {
namespace {

constexpr size_t kMostVariables = 12;

// "-profit" is how one asks for profit to go the other way, so it is shown as
// profit.
bool IsReversed(const OutputMean& objective) {
  return absl::StartsWith(objective.name, "-") &&
         objective.name.find_first_of("+-", 1) == std::string::npos;
}

std::vector<OutputMean> Objectives(const FrontierPoint& point) {
  std::vector<OutputMean> objectives = point.objectives;
  for (OutputMean& each : objectives) {
    if (!IsReversed(each)) continue;
    each = {each.name.substr(1),
            0 - each.estimate,
            each.standard_error,
            {0 - each.interval.high, 0 - each.interval.low}};
  }
  return objectives;
}

std::string Aims(const FrontierPoint& point, Sense sense) {
  std::vector<std::string> aims;
  aims.reserve(point.objectives.size());
  for (const OutputMean& each : point.objectives) {
    aims.push_back(each.name.substr(IsReversed(each) ? 1 : 0) +
                   (IsReversed(each) == (sense == Sense::kMaximize)
                        ? " small"
                        : " large"));
  }
  return absl::StrJoin(aims, " and ");
}

TextTable Table(const FrontierReport& report) {
  const Problem& problem = report.problem;
  const std::vector<FrontierPoint>& points = report.frontier.points;
  const std::vector<std::string> names =
      VariableNames(problem, std::min(kMostVariables, problem.start.size()));
  TextTable table = {{}};
  for (const OutputMean& objective : Objectives(points[0])) {
    table[0].push_back(objective.name);
  }
  table[0].insert(table[0].end(), names.begin(), names.end());
  if (!problem.constraints.empty()) table[0].emplace_back("limits");
  for (const FrontierPoint& point : points) {
    std::vector<std::string>& row = table.emplace_back();
    for (const OutputMean& objective : Objectives(point)) {
      row.push_back(WithSpan(objective.estimate, objective.interval));
    }
    const std::vector<std::string> values =
        FormatValues(problem, Shown(point, problem));
    row.insert(row.end(), values.begin(), values.begin() + std::ssize(names));
    if (!problem.constraints.empty()) {
      row.emplace_back(Name(Overall(point.constraints)));
    }
  }
  return table;
}

Plot PairPlot(const Frontier& frontier, size_t across, size_t up) {
  const std::vector<OutputMean> names = Objectives(frontier.points[0]);
  Series dots = {.dots = true, .dot_size = 9};
  Series line = {.style = 5};
  Plot plot = {.title = names[up].name + " against " + names[across].name,
               .x_label = names[across].name,
               .y_label = names[up].name,
               .steps = false};
  for (const FrontierPoint& point : frontier.points) {
    const std::vector<OutputMean> objectives = Objectives(point);
    const OutputMean& x = objectives[across];
    const Band y = {objectives[up].estimate, NAN, NAN};
    if (std::isnan(x.estimate)) continue;
    dots.x.push_back(x.estimate);
    dots.y.push_back(ToBand(objectives[up]));
    line.x.push_back(x.estimate);
    line.y.push_back(y);
    if (std::isfinite(x.interval.high - x.interval.low)) {
      plot.series.push_back(
          {.x = {x.interval.low, x.interval.high}, .y = {y, y}});
    }
  }
  if (names.size() == 2) plot.series.push_back(line);
  plot.series.push_back(dots);
  return plot;
}

}  // namespace

std::string FrontierReport::Text() const {
  const Result& run = frontier.run;
  Page table("");
  table.AddTable(Table(*this));
  return absl::StrCat(
      table.markdown(), "interval:    in brackets, at ",
      100 * options.confidence, "%\ncalls:       ", run.oracle_calls,
      run.failed_calls > 0 ? absl::StrCat(" (", run.failed_calls, " failed)")
                           : "",
      "\nnoise:       ", Name(run.noise),
      "\ntermination: ", Name(run.termination), " (", run.message, ")\n",
      NoteLines(run));
}

std::string FrontierReport::JsonText() const {
  Json json = {{"points", Json::array()}};
  for (const FrontierPoint& point : frontier.points) {
    Json entry = {{"x", PointJson(point.x, problem)}};
    for (const OutputMean& objective : point.objectives) {
      entry["objectives"][objective.name] = FigureJson(objective);
    }
    entry.update(FiguresJson(point));
    entry["notes"] = point.notes;
    json["points"].push_back(std::move(entry));
  }
  json.update(RunJson(frontier.run, problem, options));
  return ToText(json);
}

std::string FrontierReport::Html() const {
  const std::vector<OutputMean> first = Objectives(frontier.points.front());
  const std::vector<OutputMean> last = Objectives(frontier.points.back());
  Page page(options.journal.objective);
  page.AddHeading("The trade-off");
  page.AddLead(frontier.points.size() == 1
                   ? "Only one setting was found that no other beats, so there "
                     "seems to be no trade-off."
                   : absl::StrCat("Here are ", frontier.points.size(),
                                  " settings to choose from. As ",
                                  first[0].name, " goes from ",
                                  Brief(first[0].estimate), " to ",
                                  Brief(last[0].estimate), ", ", first[1].name,
                                  " goes from ", Brief(first[1].estimate),
                                  " to ", Brief(last[1].estimate), "."));
  page.AddParagraph(absl::StrFormat(
      "The aim was to make %s, in %d calls: runs "
      "of the simulation. The search found no setting that beats one of these "
      "in every "
      "objective. Each was then measured afresh: the truth lies between the "
      "numbers in brackets, and within the bars, with %g%% confidence.",
      Aims(frontier.points[0], problem.sense), frontier.run.oracle_calls,
      100 * options.confidence));
  AddCaveats(frontier.run, page);
  std::vector<Plot> plots;
  for (size_t up = 1; up < first.size(); ++up) {
    for (size_t across = 0; across < up; ++across) {
      plots.push_back(PairPlot(frontier, across, up));
    }
  }
  page.AddPlots(plots);
  page.AddTable(Table(*this));
  return page.Html();
}

}  // namespace stratopt
