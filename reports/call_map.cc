#include "stratopt/reports/call_map.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/problems/question.h"
#include "stratopt/reports/points.h"

namespace stratopt {
namespace {

constexpr size_t kMostDots = 1200;
constexpr size_t kMostPairs = 3;

struct Dot {
  std::span<const double> x;
  // NaN if the call failed.
  double value;
};

Series Marker(std::string name, size_t style, double x, double y) {
  return {std::move(name), style,         {x},
          {{y, NAN, NAN}}, /*dots=*/true, /*dot_size=*/11};
}

// The best come last, so that they are drawn on top.
std::vector<Dot> Dots(const CallHistory& history,
                      const internal::Question& question, double sense) {
  std::vector<Dot> dots;
  for (size_t i = 0; i < history.size(); i += 1 + history.size() / kMostDots) {
    const std::span outputs = history.outputs(i);
    dots.push_back(
        {history.x(i), std::isnan(outputs[0])
                           ? NAN
                           : question.ValueOfCall(history.x(i), outputs)});
  }
  std::ranges::stable_sort(dots, std::greater(), [&](const Dot& dot) {
    return std::fmin(sense * dot.value, HUGE_VAL);
  });
  return dots;
}

}  // namespace

void AddCallMap(const Result& result, const Problem& problem, Page& page) {
  std::vector<size_t> axes;
  for (size_t i = 0; i < result.x.size() && axes.size() < 2 * kMostPairs; ++i) {
    if (Categories(problem, i).empty() &&
        LowerBound(problem, i) < UpperBound(problem, i)) {
      axes.push_back(i);
    }
  }
  if (axes.empty() || result.history.size() == 0 || !result.explanation) return;
  const internal::Question question(problem, result.x.size());
  // One call says nothing of a quantile or the like.
  const bool ranked =
      !question.composite_objective() || question.misfit() != nullptr;
  const std::vector<Dot> dots = Dots(
      result.history, question, problem.sense == Sense::kMaximize ? -1 : 1);
  const std::vector<std::string> names =
      VariableNames(problem, result.x.size());
  const std::vector<double>& start = result.explanation->start_x;
  const auto is_log = [&](size_t i) {
    return i < problem.variables.size() && problem.variables[i].log;
  };
  std::vector<Plot> plots;
  for (size_t pair = 0; pair < axes.size(); pair += 2) {
    const size_t across = axes[pair];
    const size_t up = axes[(pair + 1) % axes.size()];
    const bool alone = axes.size() == 1;
    std::vector<Series> series = {
        {"failed", 1},
        {ranked ? "other calls" : "calls", 5},
        {question.constraints.empty() ? "best quarter"
                                      : "best quarter, limits aside",
         2}};
    for (size_t i = 0; i < dots.size(); ++i) {
      Series& kind = series[std::isnan(dots[i].value)            ? 0
                            : ranked && 4 * i >= 3 * dots.size() ? 2
                                                                 : 1];
      kind.dots = true;
      kind.dot_size = 4;
      kind.x.push_back(dots[i].x[across]);
      kind.y.push_back({alone ? dots[i].value : dots[i].x[up], NAN, NAN});
    }
    std::erase_if(series, [](const Series& kind) { return kind.x.empty(); });
    series.push_back(
        Marker("start", 4, start[across],
               alone ? result.explanation->start.estimate : start[up]));
    series.push_back(Marker("chosen", 6, result.x[across],
                            alone ? result.estimate : result.x[up]));
    const std::string label =
        alone ? ObjectiveName(problem) + " in one call" : names[up];
    plots.push_back({.title = label + " against " + names[across],
                     .x_label = names[across],
                     .y_label = label,
                     .log_x = is_log(across),
                     .log_y = !alone && is_log(up),
                     .steps = false,
                     .series = std::move(series)});
  }
  page.AddHeading("Where it looked");
  page.AddParagraph(
      "Each dot is a call. One call's value is partly luck, so the chosen "
      "point need not be where the best one was.");
  page.AddPlots(plots);
}

}  // namespace stratopt
