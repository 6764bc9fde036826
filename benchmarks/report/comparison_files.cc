#include "stratopt/benchmarks/report/comparison_files.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/text.h"
#include "stratopt/benchmarks/report/comparison_page.h"
#include "stratopt/benchmarks/report/json.h"

namespace stratopt {
namespace {

constexpr int kFormatVersion = 1;

// A spreadsheet would run text that starts like a formula.
std::string TextCell(std::string text) {
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
  if (text.find_first_of(",;\"\r\n") == std::string::npos) return text;
  return absl::StrCat("\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

std::string NumberCell(double value) {
  return std::isnan(value) ? "" : FormatNumber(value);
}

std::string KeyCells(const Experiment& experiment, const RunRecord& run) {
  return absl::StrCat(TextCell(experiment.problems[run.problem].name), ",",
                      TextCell(experiment.solvers[run.solver].name), ",",
                      run.macroreplication, ",");
}

std::string RunsCsv(const Metrics& metrics) {
  std::string csv =
      "problem,solver,macroreplication,seed,oracle_calls,failed_calls,"
      "objective,gap,area,solve_time,estimate,standard_error,termination,"
      "x,error,seconds\n";
  for (const RunRecord& run : metrics.outcome().runs) {
    absl::StrAppend(&csv, KeyCells(metrics.experiment(), run),
                    metrics.experiment().seed + run.macroreplication, ",");
    if (!run.error.empty()) {
      absl::StrAppend(&csv, ",,,,,,,,error,,", TextCell(run.error), ",\n");
      continue;
    }
    const StepCurve progress = metrics.Progress(run);
    absl::StrAppend(
        &csv, run.oracle_calls, ",", run.failed_calls, ",",
        FormatNumbers({{run.objective.At(1), metrics.Gap(run), progress.Area(),
                        progress.FirstTimeBelow(metrics.alpha()), run.estimate,
                        run.standard_error}}),
        ",", run.termination, ",[", FormatNumbers(run.x, " "), "],,",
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
  return absl::StrJoin(
      words, " ", [](std::string* out, const std::string& word) {
        const bool plain = std::ranges::all_of(word, [](char letter) {
          return std::isalnum(static_cast<unsigned char>(letter)) ||
                 std::strchr("-_=,./", letter);
        });
        *out +=
            plain ? word
                  : absl::StrCat(
                        "'", absl::StrReplaceAll(word, {{"'", "'\\''"}}), "'");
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
         {"best_is_known", reference.best_is_known}});
    for (size_t solver = 0; solver < experiment.solvers.size(); ++solver) {
      const CellSummary& cell = metrics.cell(problem, solver);
      json["results"].push_back(
          {{"problem", subject.name},
           {"solver", experiment.solvers[solver].name},
           {"failed_runs", cell.failed_runs},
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
  page.AddHeading("To run it again");
  page.AddCode("stratopt " + ShellWords(provenance.arguments) + " --out=DIR");
  absl::Status status = WriteFile(folder + "/runs.csv", RunsCsv(metrics));
  status.Update(WriteFile(folder + "/curves.csv", CurvesCsv(metrics)));
  status.Update(
      WriteFile(folder + "/summary.json", SummaryJson(metrics, provenance)));
  status.Update(WriteFile(folder + "/report.html", page.Html()));
  return status;
}

}  // namespace stratopt
