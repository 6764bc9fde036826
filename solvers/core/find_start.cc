#include "stratopt/solvers/core/find_start.h"

#include <array>
#include <cmath>

namespace stratopt {
namespace {

// In first steps. They are few, so that a broken simulator is reported quickly.
constexpr std::array kOffsets = {0.01, -0.01, 0.5, -0.5, 4.0};

// Every variable moves, and one that would leave its bounds goes the other way.
Vector Displaced(const SearchSpace& space, double offset) {
  const Vector& start = space.start();
  const Box& box = space.box();
  const Vector move =
      offset * ((box.upper - box.lower) / 5).cwiseMin(space.first_step());
  const Vector ahead = start + move;
  return box.Project((box.Project(ahead).array() == ahead.array())
                         .select(ahead, start - 2 * move));
}

}  // namespace

double FindStart(SearchSpace& space, Search& search) {
  Evaluator& evaluator = search.evaluator();
  const double value = evaluator.TryStart();
  if (!std::isnan(value)) return value;
  for (const double offset : kOffsets) {
    Sample nearby = evaluator.NewSample(Displaced(space, offset));
    if (!evaluator.Grow(nearby, 1)) break;
    if (!nearby.mostly_worked()) continue;
    space.MoveStart(nearby.x);
    return evaluator.TryStart();
  }
  return value;
}

}  // namespace stratopt
