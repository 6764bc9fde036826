#include "stratopt/solvers/auto/constrained/probes.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/constrained/lattice.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

constexpr double kBoundErrors = 1.5;

// The merit at `u` if every model has erred against it.
double LowerBound(const OutputModels& models, const Merit& merit,
                  const Vector& u) {
  Eigen::ArrayXd values = models.Values(u);
  for (Index i = 0; i < models.size(); ++i) {
    const double error = kBoundErrors * models[i].Error(u);
    values[i] = merit.equal[i] ? std::max(0.0, std::abs(values[i]) - error)
                               : values[i] - error;
  }
  return merit(values);
}

}  // namespace

SlopeProbes ProbeSlopes(const OutputModels& models, const Region& region,
                        const Proposal& proposal, Index count) {
  const Frame& frame = models.frame();
  const Matrix& weights = proposal.weights;
  const PrincipalAxes errors(weights.transpose() * proposal.covariance *
                             weights);
  const auto worth = [&](const Vector& u) {
    double sum = 0;
    for (Index i = 0; i < models.size(); ++i) {
      const ResponseModel& model = models[i];
      if (proposal.multipliers[i] == 0) continue;

      sum +=
          (proposal.multipliers[i] * weights.transpose() * model.SlopeGain(u))
              .squaredNorm();
    }
    return sum;
  };
  SlopeProbes probes;
  for (Index i = 0; i < count; ++i) {
    const Vector direction = (weights * errors.directions.col(i)).normalized();
    std::optional<Vector> best;
    double most = -1;
    for (const double length : {0.5, 1.0, 1.5}) {
      for (const double side : {1.0, -1.0}) {
        const std::optional<Vector> x = region.Nearest(
            frame.center + side * length * frame.radii.cwiseProduct(direction),
            frame.radii);
        if (!x || *x == frame.center) continue;
        const double gain = worth(frame.ToUnits(*x));
        if (!(gain > most * (1 + 1e-9))) continue;
        most = gain;
        best = x;
        if (i == 0) probes.length = length;
      }
    }
    if (best) probes.points.push_back(*best);
  }
  return probes;
}

std::vector<Vector> ProbeLattice(const OutputModels& models,
                                 const Region& region, const Proposal& proposal,
                                 const Oracle& oracle, Index count) {
  const Frame& frame = models.frame();
  std::vector<Vector> moves =
      RankedMoves(models, region, proposal.merit, frame.center,
                  2 * frame.center.size() + 8);
  std::ranges::move(Neighbours(region, frame), std::back_inserter(moves));
  std::vector<std::pair<double, Vector>> ranked;
  for (const Vector& x : moves) {
    if (oracle.Knows(x) || !oracle.goal().Admits(x) ||
        std::ranges::count(ranked, x, &std::pair<double, Vector>::second) > 0) {
      continue;
    }
    ranked.emplace_back(LowerBound(models, proposal.merit, frame.ToUnits(x)),
                        x);
  }
  return Best(std::move(ranked), count);
}

void FillBatch(SqpContext& sqp, const OutputModels& models,
               const TrustRegion& trust, const Proposal& proposal,
               std::vector<Vector>& points) {
  const int64_t count = std::min(sqp.search.batch(), sqp.search.remaining());
  if (std::ssize(points) >= count) return;
  const Frame& frame = trust.frame();
  const auto add = [&](const Vector& near) {
    const std::optional<Vector> x = trust.region().Nearest(near, frame.radii);
    if (x && std::ssize(points) < count && !sqp.oracle.Knows(*x) &&
        std::ranges::find(points, *x) == points.end()) {
      points.push_back(*x);
    }
  };
  add(proposal.x);
  if (trust.OnLattice()) {
    for (const Vector& x :
         ProbeLattice(models, trust.region(), proposal, sqp.oracle, count)) {
      add(x);
    }
    return;
  }
  add(2 * proposal.x - frame.center);
  for (int64_t attempt = 0; attempt < 2 * count && std::ssize(points) < count;
       ++attempt) {
    Vector u(frame.center.size());
    for (double& part : u) part = sqp.search.stream().Normal();
    add(proposal.x + sqp.search.stream().Uniform(0.3, 1) *
                         frame.radii.cwiseProduct(u.normalized()));
  }
}

}  // namespace stratopt::internal
