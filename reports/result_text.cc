#include "stratopt/reports/result_text.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "stratopt/reports/calibration_report.h"
#include "stratopt/reports/effects_text.h"
#include "stratopt/reports/figures.h"
#include "stratopt/reports/json.h"
#include "stratopt/reports/points.h"

namespace stratopt {
namespace {

// None for a mean that is exact or was not measured.
std::string IntervalLine(const ConfidenceInterval& mean,
                         const ConfidenceInterval& improvement,
                         double confidence) {
  if (!(mean.low < mean.high)) return "";
  return absl::StrCat(
      "interval:    ", Span(mean),
      improvement.low < improvement.high
          ? ", and " + Span(improvement) + " for the improvement"
          : "",
      ", at ", 100 * confidence, "%\n");
}

std::string LandscapeLines(const Result& result, const Problem& problem) {
  std::string lines;
  if (!result.flat_variables.empty()) {
    absl::StrAppend(&lines,
                    "flat:        ", absl::StrJoin(result.flat_variables, ", "),
                    " had no effect here\n");
  }
  for (const Minimum& minimum : result.other_minima) {
    absl::StrAppendFormat(
        &lines, "other basin: about %.4g at %s\n", minimum.estimate,
        PointText(Rounded(minimum.x, result, problem, 5), problem));
  }
  return lines;
}

std::string OutputLines(const Evaluation& evaluation, bool with_outputs) {
  std::string lines;
  for (const OutputMean& output : evaluation.outputs) {
    if (!with_outputs ||
        (evaluation.outputs.size() == 1 && output.name == OutputNames({})[0])) {
      break;
    }
    absl::StrAppend(&lines, "output:      ", output.name, " ",
                    WithError(output.estimate, output.standard_error),
                    output.missing > 0 ? absl::StrCat(", missing in ",
                                                      output.missing, " calls")
                                       : "",
                    "\n");
  }
  if (const ConstraintCheck& failures = evaluation.failure_share;
      failures.estimate > 0) {
    absl::StrAppend(&lines, "failures:    ", failures.text, " is ",
                    Name(failures.verdict), ", at ",
                    WithSpan(failures.estimate, failures.interval), "\n");
  }
  for (const ConstraintCheck& check : evaluation.constraints) {
    absl::StrAppend(&lines, "constraint:  ", check.text, " is ",
                    Name(check.verdict), ", at ",
                    WithError(check.estimate, check.standard_error), "\n");
  }
  return lines;
}

std::string AdviceLines(const Result& result, double confidence) {
  const Improvement& gain = result.improvement;
  return absl::StrCat(
      "improvement: ",
      std::isnan(gain.estimate)
          ? "not measured"
          : WithError(gain.estimate, gain.standard_error) + " over the start",
      "\n", IntervalLine(result.interval, gain.interval, confidence),
      "noise:       ", Name(result.noise), "\nmore budget: ",
      absl::StrReplaceAll(Name(result.more_budget), {{"_", " "}}), "\n");
}

std::string LinesWith(const Evaluation& evaluation, absl::string_view advice,
                      bool with_outputs = true) {
  return absl::StrCat(
      "estimate:    ",
      WithError(evaluation.estimate, evaluation.standard_error), "\n",
      OutputLines(evaluation, with_outputs), advice,
      "calls:       ", evaluation.oracle_calls,
      evaluation.failed_calls > 0
          ? absl::StrCat(" (", evaluation.failed_calls, " failed)")
          : "",
      "\n");
}

Json CountsJson(const Evaluation& evaluation,
                const std::vector<std::string>& names, double confidence) {
  return {{"confidence", confidence},
          {"oracle_calls", evaluation.oracle_calls},
          {"failed_calls", evaluation.failed_calls},
          {"names", names},
          {"notes", evaluation.notes}};
}

}  // namespace

std::string EvaluationLines(const Evaluation& evaluation, double confidence) {
  return LinesWith(evaluation,
                   IntervalLine(evaluation.interval, {}, confidence));
}

std::string NoteLines(const Evaluation& evaluation) {
  std::string lines;
  for (const std::string& note : evaluation.notes) {
    absl::StrAppend(&lines, "note:        ", note, "\n");
  }
  return lines;
}

Json FiguresJson(const Evaluation& evaluation) {
  Json json = FigureJson(evaluation);
  json.update({{"outputs", Json::object()}, {"constraints", Json::array()}});
  for (const OutputMean& output : evaluation.outputs) {
    json["outputs"][output.name] = FigureJson(output);
    json["outputs"][output.name]["missing"] = output.missing;
  }
  json["failure_share"] = FigureJson(evaluation.failure_share);
  json["failure_share"]["verdict"] = Name(evaluation.failure_share.verdict);
  json["unseen_share"] = evaluation.unseen_share;
  for (const ConstraintCheck& check : evaluation.constraints) {
    Json entry = {{"text", check.text}};
    entry.update(FigureJson(check));
    entry["verdict"] = Name(check.verdict);
    json["constraints"].push_back(std::move(entry));
  }
  return json;
}

Json RunJson(const Result& result, const Problem& problem,
             const Options& options) {
  Json json = CountsJson(result, VariableNames(problem, problem.start.size()),
                         options.confidence);
  json.update({{"iterations", result.iterations},
               {"termination", Name(result.termination)},
               {"message", result.message},
               {"solver", result.solver},
               {"seed", options.seed},
               {"noise", Name(result.noise)},
               {"more_budget", Name(result.more_budget)}});
  return json;
}

std::string FormatResult(const Result& result, const Problem& problem,
                         const Options& options, Format format) {
  if (format == Format::kText) {
    return absl::StrCat(
        "x:           ", PointText(Shown(result, problem), problem), "\n",
        result.calibration ? CalibrationLines(result, options.confidence) : "",
        LinesWith(result, AdviceLines(result, options.confidence),
                  /*with_outputs=*/!result.calibration),
        "iterations:  ", result.iterations,
        "\ntermination: ", Name(result.termination), " (", result.message,
        ")\nsolver:      ", result.solver, ", seed ", options.seed, "\n",
        result.explanation ? EffectLines(*result.explanation, problem) : "",
        LandscapeLines(result, problem), NoteLines(result));
  }
  Json json = {{"x", PointJson(result.x, problem)}};
  json.update(FiguresJson(result));
  json.update(RunJson(result, problem, options));
  json.update({{"improvement", FigureJson(result.improvement)},
               {"flat_variables", result.flat_variables},
               {"other_minima", Json::array()}});
  for (const Minimum& minimum : result.other_minima) {
    json["other_minima"].push_back(
        {{"x", PointJson(minimum.x, problem)}, {"estimate", minimum.estimate}});
  }
  if (result.explanation) {
    json["start"] = {{"x", PointJson(result.explanation->start_x, problem)}};
    json["start"].update(FiguresJson(result.explanation->start));
    AddEffects(result, *result.explanation, problem, json);
  }
  if (result.calibration) json.update(CalibrationJson(result));
  return ToText(json);
}

std::string FormatEvaluation(const Evaluation& evaluation,
                             const std::vector<std::string>& names,
                             double confidence, Format format) {
  if (format == Format::kText) {
    return EvaluationLines(evaluation, confidence) + NoteLines(evaluation);
  }
  Json json = FiguresJson(evaluation);
  json.update(CountsJson(evaluation, names, confidence));
  return ToText(json);
}

}  // namespace stratopt
