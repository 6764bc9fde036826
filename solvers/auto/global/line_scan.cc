#include "stratopt/solvers/auto/global/line_scan.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace stratopt::internal {

using Eigen::Index;

LineScan::LineScan(const Context& context, const Box& box,
                   const DesignPoint& start)
    : context_(context),
      box_(box),
      best_(start.x),
      value_(context.goal.Violation(start) == 0 ? start.means[0] : NAN),
      lines_(start.x.size()) {
  for (Index i = 0; i < best_.size(); ++i) lines_[i][best_[i]] = 0;
}

// The bottom of a parabola through three points if that promises a gain, and
// otherwise the middle of the interval that needs the least curvature to hide
// one.
std::optional<double> LineScan::NextCoordinate(Index variable) {
  std::vector<std::pair<double, double>> line(lines_[variable].begin(),
                                              lines_[variable].end());
  Eigen::ArrayXd increases(line.size());
  std::ranges::transform(line, increases.begin(), [](const auto& point) {
    return std::abs(point.second);
  });
  const double gain = settings_.least_gain *
                          Typical(increases.isFinite().select(increases, 0.0)) +
                      1e-300;
  const bool integer = context_.search.space().region().integer[variable];
  const double lower = box_.lower[variable];
  const double upper = box_.upper[variable];
  std::optional<double> next;
  double lowest = -0.1 * gain;
  for (size_t i = 1; i + 1 < line.size() && !integer; ++i) {
    const auto [x, y] = line[i];
    const double before = (y - line[i - 1].second) / (x - line[i - 1].first);
    const double after = (line[i + 1].second - y) / (line[i + 1].first - x);
    const double curvature =
        (after - before) / (line[i + 1].first - line[i - 1].first);
    const double slope = before + curvature * (x - line[i - 1].first);
    const double least = y - slope * slope / (4 * curvature);
    if (before < 0 && after > 0 && least < lowest) {
      lowest = least;
      next = x - slope / (2 * curvature);
    }
  }
  if (next) return next;
  // Mirror images stand in for the bounds.
  line.insert(line.begin(),
              {2 * lower - line.front().first, line.front().second});
  line.emplace_back(2 * upper - line.back().first, line.back().second);
  double easiest = HUGE_VAL;
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    const double from = std::max(lower, line[i].first);
    const double to = std::min(upper, line[i + 1].first);
    const auto root = [&](size_t end) {
      return std::sqrt(std::clamp(line[end].second, 0.0, 1e3 * gain) + gain);
    };
    const double difficulty = (root(i) + root(i + 1)) / (to - from);
    double middle = std::lerp(from, to,
                              context_.search.stream().Uniform(0.4, 0.6) +
                                  (i == 0                 ? -0.2
                                   : i + 2 == line.size() ? 0.2
                                                          : 0));
    if (integer) middle = std::round(middle);
    if (difficulty < easiest && !lines_[variable].contains(middle)) {
      easiest = difficulty;
      next = middle;
    }
  }
  return next;
}

bool LineScan::Take(Index variable, const DesignPoint& point) {
  const double value =
      context_.goal.Violation(point) == 0 ? point.means[0] : HUGE_VAL;
  Line& line = lines_[variable];
  line[point.x[variable]] = std::fmin(value - value_, HUGE_VAL);
  if (!(value < value_)) return false;
  for (auto& [coordinate, increase] : line) increase += value_ - value;
  best_ = point.x;
  value_ = value;
  return true;
}

Task<bool> LineScan::Advance(int64_t calls) {
  const Search& search = context_.search;
  bool gained = false;
  for (int64_t tries = 0;
       tries < calls && context_.running() && !std::isnan(value_);) {
    std::vector<Vector> points;
    std::vector<Index> variables;
    for (int64_t i = 0; i < search.batch(); ++i, ++tries) {
      const Index variable = turn_++ % best_.size();
      const std::optional<double> coordinate = NextCoordinate(variable);
      if (!coordinate) continue;
      Vector x = best_;
      x[variable] = *coordinate;
      lines_[variable][*coordinate] = HUGE_VAL;
      if (!search.space().Admits(x)) continue;
      points.push_back(std::move(x));
      variables.push_back(variable);
    }
    const std::vector<DesignPoint> design =
        co_await context_.oracle.Survey(points);
    // Only one of a batch can become the best, so the lowest goes last.
    const auto lowest = std::ranges::min_element(
        design, {},
        [&](const DesignPoint& point) { return context_.goal.Rank(point); });
    for (auto point = design.begin(); point != design.end(); ++point) {
      const Index variable = variables[point - design.begin()];
      if (point != lowest) {
        lines_[variable][point->x[variable]] =
            std::fmin(point->means[0] - value_, HUGE_VAL);
      }
    }
    if (lowest == design.end()) continue;
    if (Take(variables[lowest - design.begin()], *lowest)) gained = true;
  }
  co_return gained;
}

}  // namespace stratopt::internal
