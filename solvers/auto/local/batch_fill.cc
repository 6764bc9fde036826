#include "stratopt/solvers/auto/local/batch_fill.h"

#include <cmath>

#include "stratopt/solvers/auto/common/random_turn.h"
#include "stratopt/solvers/auto/subproblem/faces.h"

namespace stratopt::internal {

void AddBatchFill(Context& context, const Frame& frame, const Vector& step,
                  double length, bool exact, int64_t count,
                  std::vector<Vector>& points) {
  const auto add = [&](const Vector& u) {
    const Vector x = context.search.space().ProjectNonlinear(
        Nearest(context.region, frame, frame.PointAt(u)));
    if (std::ssize(points) < count && x != frame.center() &&
        !context.oracle.Knows(x) &&
        std::ranges::find(points, x) == points.end()) {
      points.push_back(x);
    }
  };
  if (exact && step.norm() > 0.5) {
    add(step);
    add(2 * step);
    if (count > 4) add(step / 2);
    if (count > 12) add(4 * step);
  } else if (exact) {
    add(step);
  }
  Stream& stream = context.search.stream();
  // The next model will be centred near the step's end.
  const Vector middle = exact ? step : step / 2;
  for (int64_t turn = 0; turn < count && std::ssize(points) < count; ++turn) {
    const Matrix directions = RandomTurn(step.size(), stream);
    for (const double side : {1.0, -1.0}) {
      for (const auto& direction : directions.colwise()) {
        // Those that the model has no room for can only be lucky.
        const double octaves = std::ssize(points) < MostInBatch(frame)
                                   ? stream.Uniform(exact ? -1 : 0, 0)
                                   : stream.Uniform(-2, 2);
        add(middle + side * length * std::exp2(octaves) * direction);
      }
    }
  }
}

}  // namespace stratopt::internal
