#include "stratopt/solvers/run/find_start.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "stratopt/solvers/evaluation/evaluator.h"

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

// The start with other categories: each of every variable's, and then other
// combinations.
std::vector<Vector> OtherCategories(const SearchSpace& space, int64_t most) {
  constexpr int64_t kMostCombinations = 64;
  const Vector counts =
      space.categorical().select(space.box().upper.array() + 1, 1);
  std::vector<Vector> points;
  const auto add = [&](const Vector& shifts) {
    Vector x = space.start();
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      if (counts[i] > 1) x[i] = std::fmod(x[i] + shifts[i], counts[i]);
    }
    if (x != space.start() && std::ranges::count(points, x) == 0) {
      points.push_back(x);
    }
  };
  for (int64_t shift = 1;
       shift < std::min<int64_t>(most, std::llround(counts.maxCoeff()));
       ++shift) {
    add(Vector::Constant(counts.size(), static_cast<double>(shift)));
  }
  for (int64_t number = 1;
       number < kMostCombinations && std::ssize(points) < most; ++number) {
    Vector digits(counts.size());
    auto rest = static_cast<double>(number);
    for (Eigen::Index i = 0; i < digits.size(); ++i) {
      digits[i] = std::fmod(rest, counts[i]);
      rest = std::floor(rest / counts[i]);
    }
    add(digits);
  }
  return points;
}

}  // namespace

double FindStart(SearchSpace& space, Search& search) {
  Evaluator& evaluator = search.evaluator();
  const double value = evaluator.TryStart();
  if (!std::isnan(value)) return value;
  std::vector<Vector> points =
      OtherCategories(space, evaluator.remaining() / 2);
  for (const double offset : kOffsets) {
    points.push_back(Displaced(space, offset));
  }
  for (const Vector& x : points) {
    Sample nearby = evaluator.NewSample(x);
    if (!evaluator.Grow(nearby, 1)) break;
    if (!nearby.mostly_worked()) continue;
    space.MoveStart(nearby.x);
    return evaluator.TryStart();
  }
  return value;
}

}  // namespace stratopt
