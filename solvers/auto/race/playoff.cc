#include "stratopt/solvers/auto/race/playoff.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stratopt/solvers/selection/selector.h"

namespace stratopt::internal {
namespace {

// In standard errors, by how much more than half of all the point's calls
// worked.
double Reliability(const Archive& archive, const Vector& x) {
  const Archive::Entry* entry = archive.Find(x);
  return entry == nullptr
             ? 0
             : (entry->worked - entry->failed) / std::sqrt(entry->calls());
}

}  // namespace

Task<Standings> Playoff(const Context& context, std::span<const Vector> points,
                        int64_t calls, double errors, int64_t first_calls) {
  std::vector<Sample> samples;
  for (const Vector& x : points) {
    samples.push_back({context.search.space().Project(x)});
  }
  Selector selector(context.search, std::move(samples));
  selector.Defend(
      std::max(errors, context.settings.race.ruling_errors),
      std::max<int64_t>(first_calls, context.noise.common() ? 2 : 3));
  const int64_t end = context.calls() + calls;
  // A few scenarios may all agree on a gain that a rare one more than undoes.
  const double least = context.noise.common() ? std::pow(errors, 4) / 2 : 0;
  while (points.size() > 1 && calls >= std::ssize(points) &&
         context.running()) {
    if (!co_await selector.Round(end - context.calls())) break;
    // One that is behind will hardly come to lead by much.
    if (selector.best() == 0
            ? errors >= 1 || selector.Settled()
            : selector.Settled() &&
                  static_cast<double>(selector.sample(0).size()) >= least) {
      break;
    }
  }
  if (selector.refused()) context.oracle.Interrupt();
  Standings standings = {selector.best()};
  for (size_t i = 0; i < points.size(); ++i) {
    standings.means.push_back(std::fmin(selector.Mean(i, 0).mean, HUGE_VAL));
    standings.contenders.push_back(
        !selector.RuledOut(i) && (errors < 1 || standings.best > 0 || i == 0));
  }
  // Where calls fail, a low value on a few that worked is not enough.
  if ((standings.contenders[0] && !(selector.Behind(0) > errors)) ||
      (context.noise.transient_failures() &&
       Reliability(context.archive, points[standings.best]) <
           context.settings.race.ruling_errors +
               std::min(0.0, Reliability(context.archive, points[0])))) {
    standings.best = 0;
  }
  co_return standings;
}

}  // namespace stratopt::internal
