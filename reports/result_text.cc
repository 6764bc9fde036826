#include "stratopt/reports/result_text.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "stratopt/base/text.h"
#include "stratopt/reports/calibration_report.h"
#include "stratopt/reports/figures.h"
#include "stratopt/reports/json.h"
#include "stratopt/solvers/core/search_space.h"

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

std::string NoteLines(const Evaluation& evaluation) {
  std::string lines;
  for (const std::string& note : evaluation.notes) {
    absl::StrAppend(&lines, "note:        ", note, "\n");
  }
  return lines;
}

// Five digits, or nine where there is no noise. It takes more to show how far
// a variable has moved, and to stay within the bounds.
std::vector<double> Rounded(std::vector<double> rounded, const Result& result,
                            const Problem& problem, int least_digits) {
  for (size_t i = 0; i < rounded.size(); ++i) {
    const double x = rounded[i];
    if (Step(problem, i) > 0) continue;
    const double moved = std::abs(x - problem.start[i]);
    const double lower = LowerBound(problem, i);
    const double upper = UpperBound(problem, i);
    const double bound = x - lower < upper - x ? lower : upper;
    // If calls have failed, those on the bound may be among them.
    if (result.failed_calls == 0 && std::abs(x - bound) <= 1e-12 * moved &&
        (bound == 0 || std::abs(x / bound - 1) < 1e-9)) {
      rounded[i] = bound;
      continue;
    }
    const double tolerance = std::min(1e-3 * moved, 0.1 * std::abs(x - bound));
    for (int digits = least_digits; digits <= 17; ++digits) {
      rounded[i] = ReadNumber(absl::StrFormat("%.*g", digits, x)).value_or(x);
      if (std::abs(rounded[i] - x) <= tolerance) break;
    }
  }
  return rounded;
}

// The point as a user may copy it, so rounding must not break a constraint.
std::vector<double> Shown(const Result& result, const Problem& problem) {
  const SearchSpace space(problem, problem.start, /*rescale=*/false);
  for (int digits =
           result.standard_error == 0 && !space.has_output_constraints() ? 9
                                                                         : 5;
       digits < 17; ++digits) {
    std::vector<double> x = Rounded(result.x, result, problem, digits);
    bool holds = true;
    for (size_t i = 0; i < space.constraints().size(); ++i) {
      const internal::Constraint& constraint = space.constraints()[i];
      const ConstraintCheck& check = result.constraints[i];
      // With no noise, a result may be as near a limit as doubles allow.
      holds = holds && (constraint.on_outputs() ? check.standard_error != 0
                                                : constraint.HoldsAt(x));
    }
    if (holds) return x;
  }
  return result.x;
}

std::string PointText(const std::vector<double>& x, const Problem& problem) {
  const auto named = [](const Variable& variable) {
    return !variable.name.empty();
  };
  if (std::ranges::none_of(problem.variables, named)) return FormatPoint(x);
  std::vector<std::string> parts = VariableNames(problem, x.size());
  for (size_t i = 0; i < x.size(); ++i) {
    absl::StrAppend(&parts[i], "=", FormatPoint({&x[i], 1}));
  }
  return absl::StrJoin(parts, ", ");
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

Json PointJson(const std::vector<double>& x, const Problem& problem) {
  Json json = x;
  for (size_t i = 0; i < problem.variables.size(); ++i) {
    if (problem.variables[i].integer && std::abs(x[i]) <= 0x1p53) {
      json[i] = static_cast<int64_t>(x[i]);
    }
  }
  return json;
}

std::string OutputLines(const Evaluation& evaluation, bool with_outputs) {
  std::string lines;
  for (const OutputMean& output : evaluation.outputs) {
    if (!with_outputs ||
        (evaluation.outputs.size() == 1 && output.name == OutputNames({})[0])) {
      break;
    }
    absl::StrAppend(&lines, "output:      ", output.name, " ",
                    WithError(output.estimate, output.standard_error), "\n");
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

std::string EvaluationLines(const Evaluation& evaluation,
                            absl::string_view advice,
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

Json EvaluationJson(const Evaluation& evaluation, double confidence) {
  return {{"estimate", evaluation.estimate},
          {"standard_error", evaluation.standard_error},
          {"interval", Ends(evaluation.interval)},
          {"confidence", confidence},
          {"oracle_calls", evaluation.oracle_calls},
          {"failed_calls", evaluation.failed_calls}};
}

Json DecisionJson(const Evaluation& evaluation,
                  const std::vector<std::string>& names) {
  Json json = {{"names", names},
               {"outputs", Json::object()},
               {"constraints", Json::array()},
               {"notes", evaluation.notes}};
  for (const OutputMean& output : evaluation.outputs) {
    json["outputs"][output.name] = {{"estimate", output.estimate},
                                    {"standard_error", output.standard_error},
                                    {"interval", Ends(output.interval)}};
  }
  for (const ConstraintCheck& check : evaluation.constraints) {
    json["constraints"].push_back({{"text", check.text},
                                   {"estimate", check.estimate},
                                   {"standard_error", check.standard_error},
                                   {"interval", Ends(check.interval)},
                                   {"verdict", Name(check.verdict)}});
  }
  return json;
}

}  // namespace

std::string FormatResult(const Result& result, const Problem& problem,
                         const Options& options, Format format) {
  if (format == Format::kText) {
    return absl::StrCat(
        "x:           ", PointText(Shown(result, problem), problem), "\n",
        result.calibration ? CalibrationLines(result, options.confidence) : "",
        EvaluationLines(result, AdviceLines(result, options.confidence),
                        /*with_outputs=*/!result.calibration),
        "iterations:  ", result.iterations,
        "\ntermination: ", Name(result.termination), " (", result.message,
        ")\nsolver:      ", result.solver, ", seed ", options.seed, "\n",
        LandscapeLines(result, problem), NoteLines(result));
  }
  Json json = {{"x", PointJson(result.x, problem)}};
  json.update(EvaluationJson(result, options.confidence));
  json.update({{"iterations", result.iterations},
               {"termination", Name(result.termination)},
               {"message", result.message},
               {"solver", result.solver},
               {"seed", options.seed},
               {"improvement",
                {{"estimate", result.improvement.estimate},
                 {"standard_error", result.improvement.standard_error},
                 {"interval", Ends(result.improvement.interval)}}},
               {"noise", Name(result.noise)},
               {"more_budget", Name(result.more_budget)},
               {"flat_variables", result.flat_variables},
               {"other_minima", Json::array()}});
  for (const Minimum& minimum : result.other_minima) {
    json["other_minima"].push_back(
        {{"x", PointJson(minimum.x, problem)}, {"estimate", minimum.estimate}});
  }
  json.update(DecisionJson(result, VariableNames(problem, result.x.size())));
  if (result.calibration) json.update(CalibrationJson(result));
  return ToText(json);
}

std::string FormatEvaluation(const Evaluation& evaluation,
                             const std::vector<std::string>& names,
                             double confidence, Format format) {
  if (format == Format::kText) {
    return EvaluationLines(evaluation,
                           IntervalLine(evaluation.interval, {}, confidence)) +
           NoteLines(evaluation);
  }
  Json json = EvaluationJson(evaluation, confidence);
  json.update(DecisionJson(evaluation, names));
  return ToText(json);
}

}  // namespace stratopt
