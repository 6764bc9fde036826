#include "stratopt/reports/effects_text.h"

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/reports/figures.h"
#include "stratopt/reports/points.h"

namespace stratopt {
namespace {

constexpr size_t kMostLines = 6;
constexpr size_t kMostStepsInALine = 4;

Json OrNull(const Change& change) {
  return std::isnan(change.estimate) ? Json() : FigureJson(change);
}

Json MoveJson(const Move& move, size_t variable, const Result& result,
              const Problem& problem) {
  Json json = {{"value", ValueJson(problem, variable, move.value)},
               {"fails", move.fails},
               {"objective", OrNull(move.objective)},
               {"outputs", Json::object()}};
  if (!result.constraints.empty()) json["verdict"] = Name(move.verdict);
  if (!move.x.empty()) json["x"] = PointJson(move.x, problem);
  for (size_t i = 0; i < move.outputs.size(); ++i) {
    if (!std::isnan(move.outputs[i].estimate)) {
      json["outputs"][result.outputs[i].name] = FigureJson(move.outputs[i]);
    }
  }
  return json;
}

}  // namespace

std::string MoveText(const Problem& problem, size_t variable,
                     const VariableEffects& effects, double value) {
  if (Step(problem, variable) > 0) {
    return FormatValue(Categories(problem, variable), value);
  }
  const double span = effects.slice.empty()
                          ? NAN
                          : effects.slice.back().value - effects.slice[0].value;
  const double digits = std::floor(std::log10(std::abs(value))) -
                        std::floor(std::log10(span)) + 3;
  return absl::StrFormat("%.*g",
                         static_cast<int>(std::fmax(
                             std::fmin(digits, std::isnan(span) ? 6 : 15), 3)),
                         value);
}

std::string EffectText(const Move& move) {
  return move.fails ? "fails"
                    : WithSpan(move.objective.estimate, move.objective.interval,
                               /*plus=*/true);
}

std::string GainText(const ConstraintEffects& effects) {
  if (const Change& price = effects.shadow_price; !std::isnan(price.estimate)) {
    return absl::StrCat("each unit that it is relaxed gains ",
                        WithSpan(price.estimate, price.interval));
  }
  if (std::isnan(effects.step_gain.estimate)) return "";
  const std::string gain(
      absl::StripPrefix(WithSpan(effects.step_gain.estimate,
                                 effects.step_gain.interval, /*plus=*/true),
                        "+"));
  if (effects.relax_by.interval.low <= 0) {
    return "a step that gains " + gain + " is too near it to tell";
  }
  return absl::StrCat(
      "relaxing it by ",
      WithSpan(effects.relax_by.estimate, effects.relax_by.interval), " gains ",
      gain);
}

std::string EffectLines(const Explanation& explanation,
                        const Problem& problem) {
  std::vector<std::string> lines;
  for (size_t i = 0; i < explanation.variables.size(); ++i) {
    const VariableEffects& effects = explanation.variables[i];
    std::vector<std::string> parts;
    for (const Move& move : effects.steps) {
      if ((std::isnan(move.objective.estimate) && !move.fails) ||
          parts.size() == kMostStepsInALine) {
        continue;
      }
      parts.push_back(absl::StrCat(MoveText(problem, i, effects, move.value),
                                   ": ", EffectText(move)));
      const bool gains =
          (move.objective.estimate > 0) == (problem.sense == Sense::kMaximize);
      if (gains && !move.fails && move.verdict != Compliance::kMet) {
        parts.back() += move.verdict == Compliance::kBroken
                            ? ", but breaks a limit"
                            : ", but may break a limit";
      }
    }
    if (!parts.empty()) {
      lines.push_back(absl::StrCat("effect:      ", effects.name, " at ",
                                   absl::StrJoin(parts, "; at "), "\n"));
    }
  }
  if (lines.size() > kMostLines) {
    lines = {absl::StrCat("effect:      a report or the JSON has those of ",
                          lines.size(), " variables\n")};
  }
  for (const ConstraintEffects& effects : explanation.constraints) {
    if (effects.binds == true) {
      lines.push_back(absl::StrCat("binding:     ", effects.text, "; ",
                                   GainText(effects), "\n"));
    }
  }
  return absl::StrJoin(lines, "");
}

void AddEffects(const Result& result, const Explanation& explanation,
                const Problem& problem, Json& json) {
  json.update(
      {{"little_loss", explanation.little_loss}, {"effects", Json::object()}});
  for (size_t i = 0; i < explanation.variables.size(); ++i) {
    const VariableEffects& effects = explanation.variables[i];
    if (effects.steps.empty()) continue;
    Json& entry = json["effects"][effects.name] = {
        {"steps", Json::array()},
        {"range",
         std::isnan(effects.range.low) ? Json() : Json(Ends(effects.range))}};
    for (const Move& move : effects.steps) {
      entry["steps"].push_back(MoveJson(move, i, result, problem));
    }
  }
  for (size_t i = 0; i < explanation.constraints.size(); ++i) {
    const ConstraintEffects& effects = explanation.constraints[i];
    json["constraints"][i].update(
        {{"binds", effects.binds ? Json(*effects.binds) : Json()},
         {"shadow_price", OrNull(effects.shadow_price)},
         {"relax_by", OrNull(effects.relax_by)},
         {"step_gain", OrNull(effects.step_gain)}});
  }
}

}  // namespace stratopt
