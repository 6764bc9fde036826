#include "stratopt/reports/comparison_files.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/text.h"
#include "stratopt/reports/comparison_page.h"
#include "stratopt/reports/csv.h"
#include "stratopt/reports/json.h"

namespace stratopt {
namespace {

constexpr int kFormatVersion = 1;

std::string KeyCells(const Experiment& experiment, const RunRecord& run) {
  return absl::StrCat(TextCell(experiment.problems[run.problem].name), ",",
                      TextCell(experiment.solvers[run.solver].name), ",",
                      run.macroreplication, ",");
}

// Whether runs.csv needs columns for outputs and constraints.
bool HasDecisions(const Experiment& experiment) {
  return std::ranges::any_of(experiment.problems, [](const Subject& subject) {
    const Problem& problem = subject.test.problem;
    return problem.variables.size() + problem.outputs.size() +
               problem.constraints.size() >
           0;
  });
}

std::string DecisionCells(const Problem& problem, const RunRecord& run) {
  std::vector<std::string> outputs = OutputNames(problem);
  for (size_t i = 0; i < outputs.size(); ++i) {
    absl::StrAppend(&outputs[i], "=", FormatNumber(run.outputs[i]));
  }
  return absl::StrCat(
      "[", absl::StrJoin(VariableNames(problem, run.x.size()), " "), "],[",
      absl::StrJoin(outputs, " "), "],", run.feasible ? "true" : "false", ",[",
      absl::StrJoin(run.verdicts, " "), "],");
}

std::string RunsCsv(const Metrics& metrics) {
  const bool decisions = HasDecisions(metrics.experiment());
  std::string csv =
      "problem,solver,macroreplication,seed,oracle_calls,failed_calls,"
      "objective,gap,area,solve_time,estimate,standard_error,termination,"
      "x,error,";
  csv += decisions ? "names,outputs,feasible,verdicts,seconds\n" : "seconds\n";
  for (const RunRecord& run : metrics.outcome().runs) {
    absl::StrAppend(&csv, KeyCells(metrics.experiment(), run),
                    metrics.experiment().seed + run.macroreplication, ",");
    if (!run.error.empty()) {
      absl::StrAppend(&csv, ",,,,,,,,error,,", TextCell(run.error),
                      decisions ? ",,,,,\n" : ",\n");
      continue;
    }
    const StepCurve progress = metrics.Progress(run);
    absl::StrAppend(
        &csv, run.oracle_calls, ",", run.failed_calls, ",",
        FormatNumbers({{run.objective.At(1), metrics.Gap(run), progress.Area(),
                        progress.FirstTimeBelow(metrics.alpha()), run.estimate,
                        run.standard_error}}),
        ",", run.termination, ",[", FormatPoint(run.x, " "), "],,",
        decisions
            ? DecisionCells(
                  metrics.experiment().problems[run.problem].test.problem, run)
            : "",
        run.seconds, "\n");
  }
  return csv;
}

std::string CurvesCsv(const Metrics& metrics) {
  std::string csv =
      "problem,solver,macroreplication,budget_fraction,objective,gap,"
      "progress\n";
  for (const RunRecord& run : metrics.outcome().runs) {
    if (!run.error.empty()) continue;
    const StepCurve progress = metrics.Progress(run);
    for (const double time : progress.times) {
      absl::StrAppend(&csv, KeyCells(metrics.experiment(), run),
                      FormatNumbers({{time, run.objective.At(time),
                                      metrics.Gap(run, time)}}),
                      ",", NumberCell(progress.At(time)), "\n");
    }
  }
  return csv;
}

Json BandJson(const Band& band) {
  return {{"value", band.value}, {"low", band.low}, {"high", band.high}};
}

Json CurveJson(const BandCurve& curve) {
  Json json = Json::array();
  for (const Band& band : curve) json.push_back(BandJson(band));
  return json;
}

Json OptionsJson(const Provenance& provenance, const std::string& label) {
  return provenance.options.contains(label) ? Json(provenance.options.at(label))
                                            : Json::object();
}

std::string ShellWords(const std::vector<std::string>& words) {
  return absl::StrJoin(words, " ",
                       [](std::string* out, const std::string& word) {
                         *out += ShellWord(word);
                       });
}

}  // namespace

std::string SummaryJson(const Metrics& metrics, const Provenance& provenance) {
  const Experiment& experiment = metrics.experiment();
  Json json = {{"format_version", kFormatVersion},
               {"arguments", provenance.arguments},
               {"seed", experiment.seed},
               {"macroreplications", experiment.macroreplications},
               {"alpha", metrics.alpha()},
               {"budget_fractions", metrics.Times()}};
  for (size_t problem = 0; problem < experiment.problems.size(); ++problem) {
    const Subject& subject = experiment.problems[problem];
    const Reference& reference = metrics.outcome().references[problem];
    json["problems"].push_back(
        {{"name", subject.name},
         {"options", OptionsJson(provenance, subject.name)},
         {"budget", subject.test.budget},
         {"start", subject.test.problem.start},
         {"replications", subject.replications},
         {"start_objective", reference.start},
         {"best_objective", reference.best},
         {"best_is_known", reference.best_is_known},
         {"names", VariableNames(subject.test.problem,
                                 subject.test.problem.start.size())},
         {"outputs", OutputNames(subject.test.problem)},
         {"constraints", subject.test.problem.constraints}});
    for (size_t solver = 0; solver < experiment.solvers.size(); ++solver) {
      const CellSummary& cell = metrics.cell(problem, solver);
      json["results"].push_back(
          {{"problem", subject.name},
           {"solver", experiment.solvers[solver].name},
           {"failed_runs", cell.failed_runs},
           {"infeasible_runs", cell.infeasible_runs},
           {"rank", cell.rank},
           {"median_gap", BandJson(cell.median_gap)},
           {"mean_gap", BandJson(cell.mean_gap)},
           {"mean_area", BandJson(cell.mean_area)},
           {"median_solve_time", BandJson(cell.median_solve_time)}});
    }
  }
  const std::vector<size_t> ranking = metrics.Ranking();
  for (const size_t solver : ranking) {
    const std::string& name = experiment.solvers[solver].name;
    json["solvers"].push_back(
        {{"name", name},
         {"options", OptionsJson(provenance, name)},
         {"mean_rank", metrics.MeanRank(solver)},
         {"solvability", CurveJson(metrics.Solvability(solver))},
         {"difference_from_first",
          CurveJson(metrics.DifferenceProfile(solver, ranking[0]))}});
  }
  return ToText(json, /*indent=*/1);
}

absl::Status WriteComparison(const Metrics& metrics,
                             const Provenance& provenance,
                             const std::string& folder) {
  Page page("Solver comparison");
  AddComparison(metrics, page);
  if (!provenance.arguments.empty()) {
    page.AddHeading("To run it again");
    page.AddCode("stratopt " + ShellWords(provenance.arguments) + " --out=DIR");
  }
  absl::Status status = WriteFile(folder + "/runs.csv", RunsCsv(metrics));
  status.Update(WriteFile(folder + "/curves.csv", CurvesCsv(metrics)));
  status.Update(
      WriteFile(folder + "/summary.json", SummaryJson(metrics, provenance)));
  status.Update(WriteFile(folder + "/report.html", page.Html()));
  return status;
}

}  // namespace stratopt
