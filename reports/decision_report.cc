#include "stratopt/reports/decision_report.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/problems/question.h"
#include "stratopt/reports/effects_text.h"
#include "stratopt/reports/figures.h"
#include "stratopt/reports/points.h"

namespace stratopt {
namespace {

constexpr size_t kMostRows = 100;
constexpr size_t kMostPlots = 12;
constexpr size_t kMostInASentence = 8;

template <typename Figure>
std::string Cell(const Figure& figure, bool plus = false) {
  return WithSpan(figure.estimate, figure.interval, plus);
}

std::string AgainstStart(const Result& result) {
  const double gain = result.improvement.estimate;
  const auto [low, high] = result.improvement.interval;
  if (result.explanation && result.explanation->start_x == result.x) {
    return "This is the starting point: nothing better was found.";
  }
  if (std::isnan(gain)) return "It was not compared with the starting point.";
  if (low > 0) {
    return absl::StrCat("That is better than the starting point by ",
                        Cell(result.improvement), ".");
  }
  if (high < 0) {
    return absl::StrCat("That is worse than the starting point by ",
                        WithSpan(-gain, {-high, -low}), ".");
  }
  return absl::StrCat(
      "That is not surely better or worse than the starting point: the gain "
      "is ",
      Cell(result.improvement), ".");
}

// That is why a result may be no better than the start.
std::string OnStartsLimits(const Result& result) {
  if (!result.explanation || result.explanation->start_x == result.x) return "";
  for (const ConstraintCheck& check : result.explanation->start.constraints) {
    if (check.verdict == Compliance::kBroken) {
      return absl::StrCat(" The starting point breaks the limit ", check.text,
                          ", at ", Brief(check.estimate), ".");
    }
  }
  return "";
}

Plot SlicePlot(const Result& result, const Problem& problem, size_t variable,
               const VariableEffects& effects) {
  Plot plot = {.title = effects.name,
               .x_label = effects.name,
               .y_label = "change in " + ObjectiveName(problem),
               .steps = false};
  Series moves = {.dots = Step(problem, variable) > 0, .dot_size = 7};
  Series chosen = {.name = "chosen",
                   .style = 6,
                   .x = {result.x[variable]},
                   .y = {{0, NAN, NAN}},
                   .dots = true,
                   .dot_size = 10};
  const std::span names = Categories(problem, variable);
  if (!names.empty()) {
    plot.x_names = {FormatValue(names, std::exchange(chosen.x[0], 0))};
  }
  for (const Move& move : names.empty() ? effects.slice : effects.steps) {
    if (plot.x_names.size() == kMostPlots) break;
    if (move.fails) continue;
    moves.x.push_back(names.empty() ? move.value
                                    : static_cast<double>(plot.x_names.size()));
    moves.y.push_back(ToBand(move.objective));
    if (!names.empty()) plot.x_names.push_back(FormatValue(names, move.value));
  }
  plot.series = {moves, chosen};
  return plot;
}

std::string Binds(const ConstraintEffects& effects) {
  if (!effects.binds) {
    return "The calls cannot tell whether " + effects.text +
           " holds the result back.";
  }
  return *effects.binds
             ? absl::StrCat(effects.text,
                            " holds the result back: ", GainText(effects), ".")
             : effects.text + " does not hold the result back.";
}

}  // namespace

std::string OnLimits(const std::vector<ConstraintCheck>& checks) {
  for (const ConstraintCheck& check : checks) {
    if (check.verdict == Compliance::kBroken) {
      return absl::StrCat(" It breaks the limit ", check.text, ".");
    }
  }
  for (const ConstraintCheck& check : checks) {
    if (check.verdict == Compliance::kUnsure) {
      return absl::StrCat(" It is too near the limit ", check.text,
                          " to be sure that it meets it.");
    }
  }
  return checks.empty() ? "" : " It meets every limit.";
}

void AddCaveats(const Result& result, Page& page) {
  const Termination ending = result.termination;
  if (ending == Termination::kCancelled || ending == Termination::kTimeLimit ||
      ending == Termination::kStopped) {
    page.AddParagraph(
        "The run was cut short, so this is only the best so far.");
  } else if (ending == Termination::kFailures ||
             ending == Termination::kInfeasible) {
    page.AddParagraph("Do not rely on it: " + result.message + ".");
  } else if (result.more_budget != MoreBudget::kUnknown) {
    page.AddParagraph(result.more_budget == MoreBudget::kLikelyToHelp
                          ? "More calls would probably improve on it."
                          : "More calls are unlikely to improve on it.");
  }
  if (result.failed_calls > 0) {
    page.AddParagraph(absl::StrCat(
        result.failed_calls, " of the calls failed, and are in no figure."));
  }
  for (const std::string& note : result.notes) {
    page.AddParagraph("Note: " + note + ".");
  }
}

void AddDecision(const Result& result, const Problem& problem,
                 double confidence, Page& page) {
  const std::vector<double> x = Shown(result, problem);
  const std::vector<std::string> names = VariableNames(problem, x.size());
  const std::vector<std::string> values = FormatValues(problem, x);
  std::vector<std::string> settings;
  for (size_t i = 0; i < std::min(x.size(), kMostInASentence); ++i) {
    settings.push_back(absl::StrCat(names[i], " = ", values[i]));
  }
  page.AddHeading("The decision");
  page.AddLead(
      absl::StrCat("The best setting found is ",
                   x.size() > kMostInASentence ? "in the table below"
                                               : absl::StrJoin(settings, ", "),
                   ". There ", ObjectiveName(problem), " is ", Cell(result),
                   ". ", AgainstStart(result), OnLimits(result.constraints),
                   OnStartsLimits(result)));
  page.AddParagraph(absl::StrFormat(
      "The aim was to make %s as %s as possible, in %d calls: runs of the "
      "simulation. An output's figure is its average over "
      "calls. The truth lies between the numbers in brackets, with %g%% "
      "confidence.",
      ObjectiveName(problem),
      problem.sense == Sense::kMaximize ? "large" : "small",
      result.oracle_calls, 100 * confidence));
  AddCaveats(result, page);
  if (!result.explanation) return;
  const Explanation& explanation = *result.explanation;
  TextTable table = {{"variable", "start", "chosen", "room to move"}};
  bool any_range = false;
  for (size_t i = 0; i < std::min(x.size(), kMostRows); ++i) {
    const VariableEffects& effects = explanation.variables[i];
    const auto text = [&](double value) {
      return MoveText(problem, i, effects, value);
    };
    const bool ranges = !std::isnan(effects.range.low);
    any_range = any_range || ranges;
    table.push_back(
        {names[i], text(explanation.start_x[i]), values[i],
         ranges ? text(effects.range.low) + " to " + text(effects.range.high)
                : "-"});
  }
  for (auto& row : table) row.resize(any_range ? 4 : 3);
  page.AddTable(table);
  if (any_range) {
    page.AddParagraph(
        absl::StrCat("Moving one variable within its room costs under ",
                     Brief(explanation.little_loss),
                     ", a twentieth of the gain. There may be more room than "
                     "the calls show."));
  }
}

void AddSlices(const Result& result, const Problem& problem, Page& page) {
  if (!result.explanation || result.calibration) return;
  TextTable table = {{"if", "change in " + ObjectiveName(problem)}};
  // The first output is the objective, unless that is an expression.
  const size_t first = problem.objective_expression.empty() ? 1 : 0;
  const size_t end = std::min<size_t>(result.outputs.size(), first + 4);
  for (size_t k = first; k < end; ++k) {
    table[0].push_back("in " + result.outputs[k].name);
  }
  if (!result.constraints.empty()) table[0].emplace_back("limits");
  std::vector<Plot> plots;
  for (size_t i = 0; i < result.x.size(); ++i) {
    const VariableEffects& effects = result.explanation->variables[i];
    bool told = false;
    for (const Move& move : effects.steps) {
      told = told || !std::isnan(move.objective.estimate);
      if (table.size() > kMostRows) break;
      table.push_back(
          {absl::StrCat(effects.name, " = ",
                        MoveText(problem, i, effects, move.value),
                        move.x.empty() ? "" : ", and the others give way"),
           EffectText(move)});
      for (size_t k = first; k < end; ++k) {
        table.back().push_back(
            k < move.outputs.size() ? Cell(move.outputs[k], true) : "-");
      }
      if (!result.constraints.empty()) {
        table.back().emplace_back(move.fails ? "-" : Name(move.verdict));
      }
    }
    if (told && plots.size() < kMostPlots) {
      plots.push_back(SlicePlot(result, problem, i, effects));
    }
  }
  page.AddHeading("What a change would do");
  if (table.size() == 1) {
    return page.AddParagraph("The calls near the result cannot tell.");
  }
  page.AddParagraph(
      "Each row changes one variable by a step, and leaves the rest as chosen. "
      "The figures are fitted to the calls "
      "near the result. What those cannot tell is left out, or has a dash.");
  page.AddTable(table);
  page.AddPlots(plots);
}

void AddLimits(const Result& result, const Problem& problem, Page& page) {
  const bool with_outputs = !result.calibration && !problem.outputs.empty();
  if (!with_outputs && result.constraints.empty()) return;
  const Evaluation* start =
      result.explanation && !result.explanation->start.outputs.empty()
          ? &result.explanation->start
          : nullptr;
  page.AddHeading(result.constraints.empty() ? "Outputs"
                                             : "Outputs and limits");
  TextTable outputs = {{"output", "start", "chosen"}};
  for (size_t i = 0; i < std::min(result.outputs.size(), kMostRows); ++i) {
    outputs.push_back({result.outputs[i].name,
                       start != nullptr ? Cell(start->outputs[i]) : "-",
                       Cell(result.outputs[i])});
  }
  TextTable limits = {{"limit", "start", "chosen", "verdict"}};
  std::vector<Plot> plots;
  const internal::Question question(problem, result.x.size());
  for (size_t i = 0; i < std::min(result.constraints.size(), kMostRows); ++i) {
    const ConstraintCheck& check = result.constraints[i];
    limits.push_back(
        {check.text, start != nullptr ? Cell(start->constraints[i]) : "-",
         Cell(check),
         check.verdict == Compliance::kUnsure ? "too near to be sure"
                                              : Name(check.verdict)});
    if (plots.size() == kMostPlots || !question.constraints[i].on_outputs()) {
      continue;
    }
    const Band limit = {question.constraints[i].limit, NAN, NAN};
    Series points = {
        .x = {0}, .y = {ToBand(check)}, .dots = true, .dot_size = 9};
    std::vector<std::string> names = {"chosen"};
    if (start != nullptr) {
      points.x.push_back(1);
      points.y.insert(points.y.begin(), ToBand(start->constraints[i]));
      names.insert(names.begin(), "start");
    }
    plots.push_back(
        {.title = check.text,
         .steps = false,
         .series = {{"limit", 1, {-0.5, points.x.back() + 0.5}, {limit, limit}},
                    points},
         .x_names = names});
  }
  for (TextTable* table : {&outputs, &limits}) {
    for (auto& row : *table) {
      if (start == nullptr) row.erase(row.begin() + 1);
    }
  }
  if (with_outputs) page.AddTable(outputs);
  if (with_outputs && start != nullptr && result.noise == NoiseFound::kCommon) {
    page.AddParagraph(
        "The gain compares the two on the same scenarios, so it is surer than "
        "the difference of these columns.");
  }
  if (result.constraints.empty()) return;
  page.AddTable(limits);
  for (size_t i = 0; result.explanation &&
                     i < std::min(result.constraints.size(), kMostPlots);
       ++i) {
    page.AddParagraph(Binds(result.explanation->constraints[i]));
  }
  page.AddPlots(plots);
}

}  // namespace stratopt
