#include "stratopt/models/region.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "stratopt/models/least_distance.h"

namespace stratopt {
namespace {

using Eigen::Index;

constexpr double kIntegralityTolerance = 1e-7;

// Its rows are the upper bounds, the lower bounds, the linear constraints,
// their opposites where they are equalities, and the query's own.
LeastDistance Program(const Region& region, const Region::Query& query) {
  const Index bounds = 2 * region.dimension();
  const Index rows = region.limits.size();
  const Index own = query.limits.size();
  Matrix normals(query.map.cols(), bounds + 2 * rows + own);
  Vector limits(normals.cols());
  const Box steps = region.box.StepsFrom(query.origin);
  normals.leftCols(bounds) << query.map.transpose(), -query.map.transpose();
  limits.head(bounds) << steps.upper, -steps.lower;
  if (rows > 0) {
    const Matrix mapped = query.map.transpose() * region.normals;
    const Vector room =
        region.limits - region.normals.transpose() * query.origin;
    normals.middleCols(bounds, 2 * rows) << mapped, -mapped;
    limits.segment(bounds, rows) = room;
    limits.segment(bounds + rows, rows) = region.equal.select(-room, HUGE_VAL);
    // The origin's own rounding must not make a thin region seem empty.
    const Vector rounding = DBL_EPSILON *
                            region.normals.cwiseAbs().transpose() *
                            query.origin.cwiseAbs();
    limits.segment(bounds, 2 * rows) += rounding.replicate(2, 1);
  }
  if (own > 0) {
    normals.rightCols(own) = query.normals;
    limits.tail(own) = query.limits;
  }
  return {std::move(normals), limits};
}

// The integer coordinate that is furthest from being so, or -1.
Index MostFractional(const Region& region, const Vector& x) {
  Index worst = 0;
  const double distance =
      region.integer.select((x.array() - x.array().round()).abs(), 0.0)
          .maxCoeff(&worst);
  return distance > kIntegralityTolerance ? worst : -1;
}

Vector Snapped(const Region& region, const Vector& x) {
  // Adding 0 turns -0 into 0.
  return region.box.Project(region.integer.select(x.array().round() + 0.0, x));
}

// The largest number of which each coefficient is a multiple, if they have a
// few decimals at most, and otherwise 0.
double CommonDivisor(const Vector& coefficients) {
  constexpr double kUnits = 1e6;
  int64_t divisor = 0;
  for (const double coefficient : coefficients) {
    const double units = std::round(coefficient * kUnits);
    if (std::abs(units) > 0x1p52 || units / kUnits != coefficient) return 0;
    divisor = std::gcd(divisor, static_cast<int64_t>(units));
  }
  return static_cast<double>(divisor) / kUnits;
}

}  // namespace

bool Region::Contains(const Vector& x) const {
  if (!box.Contains(x) || (integer && x.array() != x.array().round()).any()) {
    return false;
  }
  for (Index j = 0; j < limits.size(); ++j) {
    const auto sizes = normals.col(j).cwiseAbs();
    const double magnitude = sizes.dot(x.cwiseAbs()) + std::abs(limits[j]);
    const double tolerance =
        std::max(4 * DBL_EPSILON * magnitude,
                 std::min(1e-10, 1e-13 * (magnitude + sizes.sum())));
    const double excess = normals.col(j).dot(x) - limits[j];
    if (!((equal[j] ? std::abs(excess) : excess) <= tolerance)) return false;
  }
  return true;
}

Region Region::WithIntegersFixed(const Vector& x) const {
  Region fixed = *this;
  fixed.box = {integer.select(x, box.lower), integer.select(x, box.upper)};
  return fixed;
}

Region Region::WithLimitsRounded() const {
  Region rounded = *this;
  for (Index j = 0; j < limits.size(); ++j) {
    const double divisor = CommonDivisor(normals.col(j));
    if (divisor == 0 || (!integer && normals.col(j).array() != 0).any()) {
      continue;
    }
    const double multiples = limits[j] / divisor;
    const double slack = 1e-3 + 1e-12 * std::abs(multiples);
    if (std::abs(multiples - std::round(multiples)) <= slack) continue;
    // An equality becomes 0 <= -1.
    if (equal[j]) rounded.normals.col(j).setZero();
    rounded.limits[j] = equal[j] ? -1 : std::floor(multiples) * divisor;
  }
  return rounded;
}

std::optional<Region::Solution> Region::SolveRelaxed(const Query& query) const {
  LeastDistance program = Program(*this, query);
  if (!program.Solve()) return std::nullopt;
  const Vector pressures = program.Pressures();
  const Index size = dimension();
  const Index rows = limits.size();
  const Index faces = 2 * (size + rows);
  Solution solution = {
      box.Project(query.origin + query.map * program.point()),
      pressures.tail(query.limits.size()),
      Matrix(size, (pressures.head(faces).array() > 0).count())};
  for (Index j = 0, column = 0; j < faces; ++j) {
    if (!(pressures[j] > 0)) continue;
    auto force = solution.forces.col(column++);
    if (j < 2 * size) {
      force = Vector::Unit(size, j % size) * (j < size ? 1 : -1);
    } else {
      const Index row = j - 2 * size;
      force = normals.col(row % rows) * (row < rows ? 1 : -1);
    }
    force *= pressures[j];
  }
  return solution;
}

std::optional<Vector> Region::Solve(const Query& query, int nodes,
                                    const std::function<bool()>& halted) const {
  // A node is a program, so this bounds the memory.
  const auto most_waiting =
      static_cast<size_t>(8 + (1 << 23) / query.map.size());
  // It goes on longer while it has found nothing.
  const Index most_nodes = 10 * (nodes + dimension()) + 200;
  std::optional<Vector> best;
  double least = HUGE_VAL;
  std::vector<LeastDistance> waiting = {Program(*this, query)};
  for (Index node = 0; !waiting.empty() && node < (best ? nodes : most_nodes);
       ++node) {
    if (halted && halted()) break;
    LeastDistance program = std::move(waiting.back());
    waiting.pop_back();
    if (!program.Solve() || program.point().squaredNorm() >= least) continue;
    const Vector x = query.origin + query.map * program.point();
    const Index i = MostFractional(*this, x);
    if (i < 0) {
      best = Snapped(*this, x);
      least = program.point().squaredNorm();
      continue;
    }
    LeastDistance other = program;
    program.Tighten(i, std::floor(x[i]) - query.origin[i]);
    other.Tighten(dimension() + i, query.origin[i] - std::ceil(x[i]));
    if (std::round(x[i]) > x[i]) std::swap(program, other);
    if (waiting.size() > most_waiting) waiting.erase(waiting.begin());
    waiting.push_back(std::move(other));
    waiting.push_back(std::move(program));
  }
  return best;
}

std::optional<Vector> Region::Nearest(
    const Vector& x, const Vector& scales, int nodes,
    const std::function<bool()>& halted) const {
  if (!x.allFinite()) return std::nullopt;
  std::optional<Vector> point = Snapped(*this, x);
  if (Contains(*point) && (limits.size() == 0 || box.Contains(x))) return point;
  point = Solve({x, scales.asDiagonal()}, nodes, halted);
  // A long move leaves rounding, which a short one removes.
  for (int pass = 0; point && !Contains(*point); ++pass) {
    if (pass == 3) return std::nullopt;
    point = WithIntegersFixed(*point).Solve({*point, scales.asDiagonal()}, 0);
  }
  return point;
}

}  // namespace stratopt
