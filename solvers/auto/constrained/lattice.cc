#include "stratopt/solvers/auto/constrained/lattice.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// In radii. It allows a knight's move when the radii are one step.
constexpr double kFurthest = 2.3;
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

Vector Descend(const OutputModels& models, const Region& region,
               const Merit& merit, Vector x) {
  const Frame& frame = models.frame();
  const double furthest = std::max(kFurthest, frame.ToUnits(x).norm());
  for (int move = 0; move < kMostMoves; ++move) {
    const double before = merit(models.Values(frame.ToUnits(x)));
    const std::vector<Vector> moves = RankedMoves(models, region, merit, x, 8);
    const auto better = std::ranges::find_if(moves, [&](const Vector& next) {
      const Vector u = frame.ToUnits(next);
      return u.norm() <= furthest && merit(models.Values(u)) < before;
    });
    if (better == moves.end()) break;
    x = *better;
  }
  return x;
}

}  // namespace

std::vector<Vector> Neighbours(const Region& region, const Frame& frame) {
  std::vector<Vector> neighbours;
  Region beyond = region;
  for (const auto& [i, step] : SingleMoves(region, frame.center)) {
    Vector x = frame.center;
    x[i] += step;
    (step > 0 ? beyond.box.lower : beyond.box.upper)[i] = x[i];
    if (const auto nearest = beyond.Nearest(x, frame.radii)) {
      neighbours.push_back(*nearest);
    }
    beyond.box = region.box;
  }
  return neighbours;
}

std::vector<Vector> RankedMoves(const OutputModels& models,
                                const Region& region, const Merit& merit,
                                const Vector& x, size_t count) {
  const Frame& frame = models.frame();
  const Vector u = frame.ToUnits(x);
  const ArrayXd here = models.Values(u);
  std::vector<QuadraticModel> expansions;
  expansions.reserve(models.size());
  for (const ResponseModel& model : models.all()) {
    expansions.push_back(model.ExpandAt(u));
  }
  std::vector<Move> moves = SingleMoves(region, x);
  // Along a nonlinear constraint the next feasible point may be a knight's move
  // away.
  for (size_t i = 0, singles = moves.size();
       i < singles && singles <= kFewMoves; ++i) {
    moves.push_back({moves[i].variable, 2 * moves[i].step});
  }
  const ArrayXd room = region.limits - region.normals.transpose() * x;
  std::vector<std::pair<double, std::pair<Move, Move>>> ranked;
  ArrayXd values(models.size());
  for (size_t first = 0; first < moves.size(); ++first) {
    for (size_t second = first; second < moves.size(); ++second) {
      const Move a = moves[first];
      const Move b = {moves[second].variable,
                      second == first ? 0 : moves[second].step};
      if ((a.variable == b.variable && b.step != 0) || std::abs(a.step) > 1) {
        continue;
      }
      const auto left = room - (a.step * region.normals.row(a.variable) +
                                b.step * region.normals.row(b.variable))
                                   .transpose()
                                   .array();
      if ((left < -1e-9 || (region.equal && left > 1e-9)).any()) continue;
      const double s = a.step / frame.radii[a.variable];
      const double t = b.step / frame.radii[b.variable];
      for (Index k = 0; k < values.size(); ++k) {
        const auto& [slope, hessian] = expansions[k];
        values[k] =
            here[k] +
            s * (slope[a.variable] + s / 2 * hessian(a.variable, a.variable)) +
            t * (slope[b.variable] + t / 2 * hessian(b.variable, b.variable)) +
            s * t * hessian(a.variable, b.variable);
      }
      if (const double rank = merit(values); !std::isnan(rank)) {
        ranked.push_back({rank, {a, b}});
      }
    }
  }
  std::ranges::stable_sort(ranked, {},
                           [](const auto& entry) { return entry.first; });
  std::vector<Vector> points;
  for (size_t i = 0; i < ranked.size() && points.size() < count; ++i) {
    Vector point = x;
    for (const Move& move : {ranked[i].second.first, ranked[i].second.second}) {
      point[move.variable] += move.step;
    }
    if (region.Contains(point)) points.push_back(std::move(point));
  }
  return points;
}

Vector BestNearby(const OutputModels& models, const Region& region,
                  const Merit& merit, const Vector& x) {
  const Frame& frame = models.frame();
  const auto rank = [&](const Vector& point) {
    return merit(models.Values(frame.ToUnits(point)));
  };
  const Vector best = Descend(models, region, merit, x);
  if (x == frame.center || rank(best) < rank(frame.center)) return best;
  return Descend(models, region, merit, frame.center);
}

}  // namespace stratopt::internal
