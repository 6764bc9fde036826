#include "stratopt/solvers/auto/subproblem/lattice.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/base/least.h"
#include "stratopt/solvers/auto/subproblem/faces.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

constexpr int kMostMoves = 10;
constexpr size_t kFewMoves = 20;

struct Move {
  Index variable;
  double step;
};

std::vector<Move> SingleMoves(const Region& region, const Vector& x) {
  std::vector<Move> moves;
  for (Index i = 0; i < x.size(); ++i) {
    if (!region.integer[i]) continue;
    if (x[i] < region.box.upper[i]) moves.push_back({i, 1});
    if (x[i] > region.box.lower[i]) moves.push_back({i, -1});
  }
  return moves;
}

}  // namespace

bool OnLattice(const Region& region, const Frame& frame) {
  return (!Movable(region) ||
          (region.integer && frame.ellipsoid().Extents().array() < 1.5))
      .all();
}

std::vector<Vector> Neighbours(const Region& region, const Frame& frame) {
  std::vector<Vector> neighbours;
  const Region faces = Inequalities(region, frame);
  for (const auto& [i, step] : SingleMoves(region, frame.center())) {
    const double extent = frame.radii().row(i).norm();
    if (extent == 0) continue;
    Region beyond = faces;
    (step > 0 ? beyond.box.lower : beyond.box.upper)[i] =
        frame.center()[i] + step;
    // Rounding is enough unless it breaks a constraint.
    std::optional<Vector> x =
        frame.PointAt(step / (extent * extent) * frame.radii().row(i));
    x = Nearest(beyond, frame, *x);
    if (!region.Contains(*x) || (*x)[i] == frame.center()[i]) {
      x = beyond.Solve({frame.center(), frame.radii()}, 0);
    }
    if (x) x = Nearest(region, frame, *x);
    if (x && *x != frame.center() && std::ranges::count(neighbours, *x) == 0) {
      neighbours.push_back(*x);
    }
  }
  return neighbours;
}

std::vector<Vector> RankedMoves(const Responses& responses, const Frame& frame,
                                const Region& region, const Merit& merit,
                                const Vector& x, size_t count, int longest) {
  const Vector u = frame.UnitsOf(x);
  const ArrayXd here = ValuesAt(responses, u);
  // In steps of the variables.
  std::vector<QuadraticModel> expansions;
  for (const ResponseModel* response : responses) {
    const auto [slope, hessian] = response->ExpandAt(u);
    expansions.push_back(
        {frame.inverse().transpose() * slope,
         frame.inverse().transpose() * hessian * frame.inverse()});
  }
  std::vector<Move> moves = SingleMoves(region, x);
  // Along a nonlinear constraint the next feasible point may be a knight's move
  // away.
  for (size_t i = 0, singles = moves.size();
       i < singles && singles <= kFewMoves; ++i) {
    for (int steps = 2; steps <= longest; ++steps) {
      const Move move = {moves[i].variable, steps * moves[i].step};
      const double end = x[move.variable] + move.step;
      if (region.box.lower[move.variable] <= end &&
          end <= region.box.upper[move.variable]) {
        moves.push_back(move);
      }
    }
  }
  const ArrayXd room = region.limits - region.normals.transpose() * x;

  std::vector<std::pair<Move, Move>> pairs;
  std::vector<double> ranks;
  ArrayXd values(here.size());
  for (size_t first = 0; first < moves.size(); ++first) {
    for (size_t second = first; second < moves.size(); ++second) {
      const auto [i, s] = moves[first];
      const auto [j, t] = Move{moves[second].variable,
                               second == first ? 0 : moves[second].step};
      if ((i == j && t != 0) || std::abs(s) > 1) continue;
      const auto left =
          room - (s * region.normals.row(i) + t * region.normals.row(j))
                     .transpose()
                     .array();
      if (room.size() > 0 &&
          (left < -1e-9 || (region.equal && left > 1e-9)).any()) {
        continue;
      }
      for (Index k = 0; k < values.size(); ++k) {
        const auto& [slope, hessian] = expansions[k];
        values[k] = here[k] + s * (slope[i] + s / 2 * hessian(i, i)) +
                    t * (slope[j] + t / 2 * hessian(j, j)) +
                    s * t * hessian(i, j);
      }
      ranks.push_back(std::fmin(merit(values), HUGE_VAL));
      pairs.push_back({{i, s}, {j, t}});
    }
  }
  std::vector<Vector> points;
  for (const size_t place : Least(ranks, 2 * count)) {
    Vector point = x;
    for (const Move& move : {pairs[place].first, pairs[place].second}) {
      point[move.variable] += move.step;
    }
    if (points.size() < count && region.Contains(point)) {
      points.push_back(std::move(point));
    }
  }
  return points;
}

Vector BestNearby(const Responses& responses, const Frame& frame,
                  const Region& region, const Merit& merit,
                  const Caution& caution, const Vector& x) {
  Merit own = merit;
  const auto rank = [&](const Vector& point) {
    const Vector u = frame.UnitsOf(point);
    own.margins = Margins(responses, u, caution);
    return own(ValuesAt(responses, u));
  };
  const auto descend = [&](Vector point) {
    const double furthest =
        std::max(kFurthestMove, frame.UnitsOf(point).norm());
    for (int move = 0; move < kMostMoves; ++move) {
      const double before = rank(point);
      const std::vector<Vector> moves =
          RankedMoves(responses, frame, region, own, point, 8);
      const auto better = std::ranges::find_if(moves, [&](const Vector& next) {
        return frame.UnitsOf(next).norm() <= furthest && rank(next) < before;
      });
      if (better == moves.end()) break;
      point = *better;
    }
    return point;
  };
  const Vector best = descend(x);
  return x == frame.center() || rank(best) < rank(frame.center())
             ? best
             : descend(frame.center());
}

}  // namespace stratopt::internal
