#include "stratopt/reports/calibration_report.h"

#include <algorithm>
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

std::string ParameterText(const Parameter& parameter, bool at_bound,
                          double confidence) {
  const double error = parameter.standard_error;
  if (error == 0) return absl::StrFormat("%.10g, fixed", parameter.estimate);
  // The fit may be better past the bound, so the estimate has no ordinary
  // error.
  const std::string value =
      at_bound ? absl::StrFormat("%.6g, on its bound", parameter.estimate)
      : std::isinf(error) ? absl::StrFormat("%.5g", parameter.estimate)
                          : WithError(parameter.estimate, error);
  if (std::isnan(error)) return value;
  if (std::isinf(error)) return value + ", but it is undetermined";
  return absl::StrCat(
      value, ", ", Span(parameter.interval), " at ", 100 * confidence, "%",
      std::isnan(parameter.data_error)
          ? ", if the data are exact"
          : absl::StrFormat(
                "; the data's error is %.2g, and the simulation's %.2g",
                parameter.data_error, parameter.simulation_error));
}

}  // namespace

std::string CalibrationLines(const Result& result, double confidence) {
  const Calibration calibration = result.calibration.value_or(Calibration());
  std::string lines;
  if (!std::isnan(calibration.rms_error)) {
    absl::StrAppendFormat(
        &lines, "fit:         RMS error %.4g over %d observations%s\n",
        calibration.rms_error, calibration.observations,
        std::isnan(calibration.residual_sigma)
            ? ""
            : absl::StrFormat("; the residuals put sigma at %.3g",
                              calibration.residual_sigma));
  }
  for (const Parameter& parameter : calibration.parameters) {
    const bool at_bound =
        std::ranges::count(calibration.at_bounds, parameter.name) > 0;
    if (std::isnan(parameter.standard_error) && !at_bound) continue;
    absl::StrAppend(&lines, "parameter:   ", parameter.name, " ",
                    ParameterText(parameter, at_bound, confidence), "\n");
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
               {"residual_sigma", calibration.residual_sigma},
               {"parameters", Json::object()},
               {"at_bounds", calibration.at_bounds},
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
