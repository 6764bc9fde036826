#include "stratopt/reports/calibration_report.h"

#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/reports/figures.h"

namespace stratopt {
namespace {

std::string Combination(const std::vector<double>& changes,
                        const std::vector<Parameter>& parameters) {
  std::vector<std::string> parts;
  for (size_t i = 0; i < changes.size(); ++i) {
    if (changes[i] != 0) {
      parts.push_back(
          absl::StrFormat("%s by %+.2g", parameters[i].name, changes[i]));
    }
  }
  if (parts.size() == 1) {
    return parts[0].substr(0, parts[0].find(' ')) +
           " has no effect on the fit that can be measured";
  }
  return absl::StrCat(
      "changing ", absl::StrJoin(parts, " and "),
      ", in that proportion, has no effect on the fit that can be measured");
}

}  // namespace

std::string CalibrationLines(const Result& result, double confidence) {
  const Calibration calibration = result.calibration.value_or(Calibration());
  std::string lines =
      std::isnan(calibration.rms_error)
          ? ""
          : absl::StrFormat(
                "fit:         RMS error %.4g over %d observations\n",
                calibration.rms_error, calibration.observations);
  for (const Parameter& parameter : calibration.parameters) {
    if (std::isnan(parameter.standard_error)) continue;
    absl::StrAppend(&lines, "parameter:   ", parameter.name, " ");
    if (std::isinf(parameter.standard_error)) {
      absl::StrAppendFormat(&lines, "%.5g, but it is undetermined\n",
                            parameter.estimate);
      continue;
    }
    absl::StrAppend(
        &lines, WithError(parameter.estimate, parameter.standard_error), ", ",
        Span(parameter.interval), " at ", 100 * confidence, "%",
        std::isnan(parameter.data_error)
            ? ", if the data are exact"
            : absl::StrFormat(
                  "; the data's error is %.2g, and the simulation's %.2g",
                  parameter.data_error, parameter.simulation_error),
        "\n");
  }
  for (const std::vector<double>& changes : calibration.undetermined) {
    absl::StrAppend(&lines, "unknown:     ",
                    Combination(changes, calibration.parameters), "\n");
  }
  return lines;
}

Json CalibrationJson(const Result& result) {
  const Calibration calibration = result.calibration.value_or(Calibration());
  Json json = {{"observations", calibration.observations},
               {"rms_error", calibration.rms_error},
               {"parameters", Json::object()},
               {"undetermined", Json::array()},
               {"fitted", Json::array()}};
  for (const Parameter& parameter : calibration.parameters) {
    json["parameters"][parameter.name] = {
        {"estimate", parameter.estimate},
        {"standard_error", Finite(parameter.standard_error)},
        {"simulation_error", Finite(parameter.simulation_error)},
        {"data_error", Finite(parameter.data_error)},
        {"interval", Ends(parameter.interval)}};
  }
  for (const std::vector<double>& changes : calibration.undetermined) {
    Json combination = Json::object();
    for (size_t i = 0; i < changes.size(); ++i) {
      if (changes[i] != 0) {
        combination[calibration.parameters[i].name] = changes[i];
      }
    }
    json["undetermined"].push_back(std::move(combination));
  }
  for (const OutputMean& output : result.outputs) {
    json["fitted"].push_back(output.estimate);
  }
  return json;
}

void AddCalibration(const Result& result, const Problem& problem, Page& page) {
  Series model = {"model", 0};
  Series data = {.name = "data", .style = 1, .dots = true};
  Series misses = {.style = 1, .dots = true};
  Series zero;
  const std::vector<double>& sigma = problem.sigma;
  for (size_t i = 0; i < result.outputs.size(); ++i) {
    const OutputMean& output = result.outputs[i];
    for (Series* series : {&model, &data, &misses, &zero}) {
      series->x.push_back(static_cast<double>(i + 1));
    }
    model.y.push_back(
        {output.estimate, output.interval.low, output.interval.high});
    data.y.push_back({problem.observed[i], NAN, NAN});
    misses.y.push_back({problem.observed[i] - output.estimate, NAN, NAN});
    const double reach =
        sigma.empty() ? NAN : 2 * sigma[sigma.size() == 1 ? 0 : i];
    zero.y.push_back({0, -reach, reach});
  }
  page.AddParagraph(
      absl::StrCat("The model's line is its mean over fresh calls at the "
                   "result, and the band is that mean's interval.",
                   sigma.empty() ? "" : " The residuals' band is two sigmas."));
  page.AddPlots({{.title = "Model and data",
                  .x_label = "observation",
                  .y_label = "value",
                  .steps = false,
                  .series = {model, data}},
                 {.title = "Residuals",
                  .x_label = "observation",
                  .y_label = "data less model",
                  .steps = false,
                  .series = {zero, misses}}});
}

}  // namespace stratopt
