#include "stratopt/solvers/auto/global/starts.h"

#include <algorithm>
#include <cmath>

#include "stratopt/solvers/auto/race/minima.h"
#include "stratopt/solvers/auto/race/plateau.h"

namespace stratopt::internal {
namespace {

constexpr int64_t kCallsPerContender = 6;

}  // namespace

std::vector<Start> BestFarApart(const Oracle& oracle, const Vector& widths,
                                double distance, size_t count,
                                const std::vector<Vector>& used,
                                const Wanted& wanted) {
  // It bounds the time where the archive is large.
  constexpr size_t kMostCompared = 2000;
  Design design = oracle.Surveyed();
  std::ranges::stable_sort(design, {}, [&](const DesignPoint& point) {
    return oracle.goal().Rank(point);
  });
  while (wanted && !design.empty() && !wanted(design.back())) design.pop_back();
  const Vector units = widths * std::sqrt(static_cast<double>(widths.size()));
  std::vector<Vector> better;
  std::vector<Start> starts;
  for (const DesignPoint& point : design) {
    const Vector u = point.x.cwiseQuotient(units);
    double nearest = 1;
    for (size_t i = 0; i < better.size() && nearest >= distance / 3; ++i) {
      nearest = std::min(nearest, (u - better[i]).norm());
    }
    if (nearest >= distance / 3) better.push_back(u);
    if (nearest < distance || std::ranges::find(used, point.x) != used.end()) {
      continue;
    }
    starts.push_back(
        {point.x,
         (better.size() == 1 ? distance : std::min(nearest, 2 * distance)) / 2 *
             widths});
    starts.back().known = point;
    if (starts.size() == count || better.size() >= kMostCompared) break;
  }
  return starts;
}

std::vector<Start> Contenders(const Oracle& oracle, const Vector& widths,
                              int64_t calls, const Wanted& wanted) {
  const auto count = 1 + static_cast<size_t>(calls / kCallsPerContender);
  return BestFarApart(oracle, widths, kSameBasin, count, {}, wanted);
}

Task<> SampleWidely(const Context& context, const Box& box, int64_t calls) {
  const GlobalSettings& settings = context.settings.global;
  Oracle& oracle = context.oracle;
  Stream& stream = context.search.stream();
  const Vector widths = box.upper - box.lower;
  const auto size = static_cast<double>(widths.size());
  Design parents;
  for (const Start& start :
       BestFarApart(oracle, widths, settings.parents_apart, settings.parents)) {
    parents.push_back(start.known);
  }
  for (int64_t made = 0; made < calls && context.running();) {
    // The better the parent, the likelier.
    const auto place = static_cast<size_t>(static_cast<double>(parents.size()) *
                                           std::pow(stream.Uniform(), 2));
    std::vector<Vector> points;
    for (; std::ssize(points) < context.search.batch(); ++made) {
      Vector x = RandomPoint(box, stream);
      if (!parents.empty() && stream.Uniform() > settings.uniform_share) {
        const double step =
            settings.longest_step *
            std::pow(settings.shortest_step / settings.longest_step,
                     stream.Uniform());
        const auto sure = static_cast<Eigen::Index>(stream.Uniform() * size);
        x = parents[place].x;
        for (Eigen::Index i = 0; i < x.size(); ++i) {
          if (i == sure || stream.Uniform() < 2 / size) {
            x[i] += step * widths[i] * stream.Normal();
          }
        }
      }
      points.push_back(context.search.space().Project(x));
    }
    for (const DesignPoint& point : co_await oracle.Survey(points)) {
      if (parents.empty()) break;
      if (context.goal.Beats(point, parents[place])) parents[place] = point;
    }
  }
}

}  // namespace stratopt::internal
