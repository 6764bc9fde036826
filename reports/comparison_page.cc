#include "stratopt/reports/comparison_page.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace stratopt {
namespace {

Plot TerminalPlot(const Metrics& metrics, size_t problem) {
  Plot plot = {.title = "Final gaps",
               .x_label = "gap",
               .y_label = "share of runs within that gap",
               .log_x = true};
  for (size_t solver = 0; solver < metrics.experiment().solvers.size();
       ++solver) {
    std::vector<double> gaps = metrics.Gaps(problem, solver);
    std::ranges::sort(gaps);
    Series& series = plot.series.emplace_back(
        Series{metrics.experiment().solvers[solver].name, solver});
    for (size_t count = 0; count <= gaps.size() &&
                           std::isfinite(gaps[std::max<size_t>(count, 1) - 1]);
         ++count) {
      series.x.push_back(gaps[std::max<size_t>(count, 1) - 1]);
      series.y.push_back(
          {static_cast<double>(count) / static_cast<double>(gaps.size()), NAN,
           NAN});
    }
  }
  return plot;
}

std::vector<Plot> Profiles(const Metrics& metrics) {
  const std::vector<Contender>& solvers = metrics.experiment().solvers;
  const size_t leader = metrics.Ranking()[0];
  Plot solvability = {.title = "Solvability",
                      .x_label = "share of the budget",
                      .y_label = "share of runs solved"};
  Plot difference = {.title = "Difference from " + solvers[leader].name,
                     .x_label = "share of the budget",
                     .y_label = "difference in share solved"};
  for (size_t solver = 0; solver < solvers.size(); ++solver) {
    solvability.series.push_back({solvers[solver].name, solver, metrics.Times(),
                                  metrics.Solvability(solver)});
    if (solver != leader) {
      difference.series.push_back({solvers[solver].name, solver,
                                   metrics.Times(),
                                   metrics.DifferenceProfile(solver, leader)});
    }
  }
  return solvers.size() > 1 ? std::vector{solvability, difference}
                            : std::vector{solvability};
}

void AddProblem(const Metrics& metrics, size_t problem, Page& page) {
  const Subject& subject = metrics.experiment().problems[problem];
  const Reference& reference = metrics.outcome().references[problem];
  page.AddHeading(subject.name);
  page.AddParagraph(absl::StrCat(
      "Budget ", subject.test.budget, " calls. The start scores ",
      reference.start, ". Gaps are measured from ", reference.best,
      reference.best_is_known ? ", the best known point's score"
                              : ", the best score of any run",
      ", with at most ", subject.replications, " calls per score."));
  if (const auto& constraints = subject.test.problem.constraints;
      !constraints.empty()) {
    page.AddParagraph(
        "A point whose score shows that it breaks one of these has an infinite "
        "gap:");
    page.AddCode(absl::StrJoin(constraints, "\n"));
  }
  page.AddPlots(
      {ProgressPlot(metrics, problem), TerminalPlot(metrics, problem)});
  TextTable table = {{"solver", "median gap", "mean gap", "area under progress",
                      "median solve time"}};
  for (const size_t solver : metrics.Ranking()) {
    const CellSummary& cell = metrics.cell(problem, solver);
    table.push_back({metrics.experiment().solvers[solver].name,
                     Brief(cell.median_gap), Brief(cell.mean_gap),
                     Brief(cell.mean_area), Brief(cell.median_solve_time)});
  }
  page.AddTable(table);
}

void AddFailures(const Metrics& metrics, Page& page) {
  const Experiment& experiment = metrics.experiment();
  bool any = false;
  const RunRecord* shown = nullptr;
  for (const RunRecord& run : metrics.outcome().runs) {
    if (run.error.empty() ||
        (shown != nullptr && shown->problem == run.problem &&
         shown->solver == run.solver)) {
      continue;
    }
    if (!std::exchange(any, true)) page.AddHeading("Failed runs");
    shown = &run;
    page.AddParagraph(
        absl::StrCat(experiment.solvers[run.solver].name, " on ",
                     experiment.problems[run.problem].name, ": ",
                     metrics.cell(run.problem, run.solver).failed_runs, " of ",
                     experiment.macroreplications, " runs failed. The first:"));
    page.AddCode(run.error);
  }
}

}  // namespace

TextTable RankingTable(const Metrics& metrics) {
  const Experiment& experiment = metrics.experiment();
  TextTable table = {{"solver", "mean rank"}};
  for (const Subject& subject : experiment.problems) {
    table[0].push_back(subject.name);
  }
  for (const size_t solver : metrics.Ranking()) {
    table.push_back(
        {experiment.solvers[solver].name, Brief(metrics.MeanRank(solver))});
    for (size_t problem = 0; problem < experiment.problems.size(); ++problem) {
      const CellSummary& cell = metrics.cell(problem, solver);
      table.back().push_back(
          Brief(cell.median_gap.value) +
          (cell.failed_runs > 0
               ? absl::StrCat(" (", cell.failed_runs, " failed)")
               : "") +
          (cell.infeasible_runs > 0
               ? absl::StrCat(" (", cell.infeasible_runs, " infeasible)")
               : ""));
    }
  }
  return table;
}

Plot ProgressPlot(const Metrics& metrics, size_t problem) {
  const Experiment& experiment = metrics.experiment();
  Plot plot = {.title = "Progress on " + experiment.problems[problem].name,
               .x_label = "calls",
               .y_label = "median gap",
               .log_y = true};
  std::vector<double> calls = metrics.Times();
  for (double& time : calls) {
    time *= static_cast<double>(experiment.problems[problem].test.budget);
  }
  for (size_t solver = 0; solver < experiment.solvers.size(); ++solver) {
    plot.series.push_back({experiment.solvers[solver].name, solver, calls,
                           metrics.MedianGapCurve(problem, solver)});
  }
  return plot;
}

void AddComparison(const Metrics& metrics, Page& page) {
  page.AddParagraph(absl::StrCat(
      "Median gap over ", metrics.experiment().macroreplications,
      " runs, scored on scenarios that no solver saw; smaller is better. Bands "
      "and brackets are 95% bootstrap intervals. "
      "A logarithmic axis shows a gap of zero or less at its floor."));
  page.AddTable(RankingTable(metrics));
  AddFailures(metrics, page);
  page.AddHeading("Over all problems");
  page.AddParagraph(absl::StrCat("A run is solved once its gap is below ",
                                 metrics.alpha(),
                                 " of the start's. Solve times are shares of "
                                 "the budget, and inf means never."));
  page.AddPlots(Profiles(metrics));
  for (size_t problem = 0; problem < metrics.experiment().problems.size();
       ++problem) {
    AddProblem(metrics, problem, page);
  }
}

}  // namespace stratopt
