#include "stratopt/tools/cli/output.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/text.h"
#include "stratopt/benchmarks/report/json.h"
#include "stratopt/tools/cli/console.h"

namespace stratopt {
namespace {

// Two digits of the error, and the estimate to the same place.
std::string WithError(const Evaluation& evaluation) {
  const double error = evaluation.standard_error;
  if (!std::isfinite(error)) {
    return absl::StrFormat("%.6g (standard error unknown)",
                           evaluation.estimate);
  }
  const double digits = std::floor(std::log10(std::abs(evaluation.estimate))) -
                        std::floor(std::log10(error)) + 2;
  if (error == 0 || digits > 15) {
    return absl::StrFormat("%s (standard error %.2g)",
                           FormatNumber(evaluation.estimate), error);
  }
  return absl::StrFormat("%.*g (standard error %.2g)",
                         static_cast<int>(std::max(4.0, digits)),
                         evaluation.estimate, error);
}

std::string EvaluationLines(const Evaluation& evaluation) {
  return absl::StrCat(
      "estimate:    ", WithError(evaluation),
      "\ncalls:       ", evaluation.oracle_calls,
      evaluation.failed_calls > 0
          ? absl::StrCat(" (", evaluation.failed_calls, " failed)")
          : "",
      "\n");
}

Json EvaluationJson(const Evaluation& evaluation) {
  return {{"estimate", evaluation.estimate},
          {"standard_error", evaluation.standard_error},
          {"oracle_calls", evaluation.oracle_calls},
          {"failed_calls", evaluation.failed_calls}};
}

}  // namespace

std::string FormatResult(const Result& result, int64_t seed, Format format) {
  if (format == Format::kText) {
    return absl::StrCat(
        "x:           ", FormatNumbers(result.x), "\n", EvaluationLines(result),
        "iterations:  ", result.iterations,
        "\ntermination: ", Name(result.termination), " (", result.message,
        ")\nsolver:      ", result.solver, ", seed ", seed, "\n");
  }
  Json json = {{"x", result.x}};
  json.update(EvaluationJson(result));
  json.update({{"iterations", result.iterations},
               {"termination", Name(result.termination)},
               {"message", result.message},
               {"solver", result.solver},
               {"seed", seed}});
  return ToText(json);
}

std::string FormatEvaluation(const Evaluation& evaluation, Format format) {
  return format == Format::kText ? EvaluationLines(evaluation)
                                 : ToText(EvaluationJson(evaluation));
}

void NoteCalls(const Evaluation& evaluation) {
  if (evaluation.stored_calls > 0) {
    Note(absl::StrCat(
        "resumed with ", evaluation.replayed_calls, " of the journal's ",
        evaluation.stored_calls, " calls",
        evaluation.replayed_calls < evaluation.stored_calls
            ? "; this run did not ask for the others, which stay in the file"
            : ""));
  }
  if (evaluation.failed_calls == 0) return;
  Note(absl::StrCat(evaluation.failed_calls, " of ", evaluation.oracle_calls,
                    " calls failed and are in no estimate. The first: ",
                    evaluation.first_failure));
}

}  // namespace stratopt
