#include "stratopt/solvers/auto/local/probe_choice.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "stratopt/base/least.h"
#include "stratopt/base/principal_axes.h"
#include "stratopt/solvers/auto/common/random_turn.h"
#include "stratopt/solvers/auto/subproblem/faces.h"
#include "stratopt/solvers/auto/subproblem/lattice.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// With more faces than this, a probe is projected and does not follow them.
constexpr size_t kManyFaces = 24;

// Puts probes where calls are allowed.
class Placer {
 public:
  Placer(const Context& context, const LocalModels& models, const Plan& plan)
      : space_(context.search.space()),
        frame_(models.frame()),
        region_(WithinReach(plan.region, frame_)),
        halfspaces_(Halfspaces(region_, frame_)) {
    for (const FormulaModel& formula : models.formulas()) {
      const Vector slope = formula.Slope(frame_.origin());
      const double room = -formula.Value(frame_.origin()) / slope.norm();
      if (room < 2) {
        halfspaces_.push_back({slope.normalized(), std::max(0.0, room)});
      }
    }
  }

  Vector At(const Vector& direction, double length) const {
    Vector offset =
        frame_.radii() *
        (halfspaces_.empty() || halfspaces_.size() > kManyFaces
             ? Vector(length * direction)
             : SolveInHalfspaces({-direction, {}}, length, halfspaces_));
    // Rounding must leave something.
    if (const double most = offset.cwiseAbs().maxCoeff();
        most > 1e-6 && (region_.integer || !Movable(region_)).all()) {
      offset *= std::max(1.0, 0.7 / most);
    }
    return space_.ProjectNonlinear(
        Nearest(region_, frame_, frame_.center() + offset));
  }

 private:
  const SearchSpace& space_;
  const Frame& frame_;
  Region region_;
  std::vector<Halfspace> halfspaces_;
};

// By how much `calls` calls at `u` would lower the regret.
double Worth(const LocalModels& models, const Plan& plan, const Vector& u,
             double calls) {
  double worth = 0;
  for (Index i = 0; i < models.size(); ++i) {
    if (plan.error_ratios[i] == 0) continue;
    const Surrogate& surrogate = *models[i].surrogate();
    const Forecast forecast = surrogate.Predict(u, calls);
    // A call at even odds has this variance.
    const double variance =
        forecast.variance + (models[i].by_odds() ? 4 / calls : 0);
    worth +=
        (plan.error_ratios[i] * plan.weights.transpose() * forecast.with_slope)
            .squaredNorm() /
        (2 * variance);
    if (i > 0 || plan.level_regret == 0) continue;
    const double with_level =
        forecast.variance - forecast.noise - forecast.with_change;
    worth += plan.level_regret * with_level * with_level / variance /
             surrogate.Predict(0 * u, HUGE_VAL).variance;
  }
  return worth;
}

// The response whose errors cost most.
const OutputModel& Dominant(const LocalModels& models, const Plan& plan) {
  Index dominant = 0;
  double most = 0;
  for (Index i = 0;
       i < models.size() && plan.error_ratios.tail(models.size() - 1).any();
       ++i) {
    if (plan.error_ratios[i] == 0) continue;
    const double cost =
        (plan.error_ratios[i] * models[i].surrogate()->SlopeCovariance() *
         plan.weights)
            .cwiseProduct(plan.error_ratios[i] * plan.weights)
            .sum();
    if (cost > most) dominant = i;
    most = std::max(most, cost);
  }
  return models[dominant];
}

// The merit at `x` if every model has erred against it.
double LowerBound(const Context& context, const LocalModels& models,
                  const Merit& merit, const Vector& x) {
  const Vector u = models.frame().UnitsOf(x);
  Eigen::ArrayXd values = ValuesAt(models.responses(), u);
  for (Index i = 0; i < models.size(); ++i) {
    const double error =
        context.settings.local.bound_errors * models[i].Error(u);
    values[i] = merit.equal[i] ? std::max(0.0, std::abs(values[i]) - error)
                               : values[i] - error;
  }
  return std::fmin(merit(values), HUGE_VAL);
}

bool Untried(const Context& context, const Vector& x) {
  const Archive::Entry* entry = context.archive.Find(x);
  return context.goal.Admits(x) &&
         (entry == nullptr || (context.noise.any() && entry->worked > 0));
}

}  // namespace

Probes ChooseProbes(const Context& context, const LocalModels& models,
                    const Plan& plan, int64_t count, double calls) {
  const Frame& frame = models.frame();
  const Placer placer(context, models, plan);
  const OutputModel& model = Dominant(models, plan);
  // Wide probes beat noise, and narrow ones the model's own error.
  const double bonus =
      model.traits().noisy && !model.by_odds()
          ? context.settings.local.width_bonus *
                (std::max(0.0, model.roughness() - model.misfit()) -
                 context.settings.local.rough_share)
          : 0;
  const PrincipalAxes errors(plan.weights.transpose() * plan.covariance *
                             plan.weights);
  Probes probes;
  for (Index i = 0; i < std::min(count, frame.freedom()); ++i) {
    const Vector direction =
        (plan.weights * errors.directions.col(i)).normalized();
    Vector best = frame.center();
    double most = i == 0 && plan.level_regret > 0
                      ? Worth(models, plan, frame.origin(), calls)
                      : -1;
    if (most > 0) probes.length = 0.7;
    for (const double side : {1.0, -1.0}) {
      for (const double length : {0.5, 1.0, 1.5}) {
        const Vector x = placer.At(side * direction, length);
        const double worth = Worth(models, plan, frame.UnitsOf(x), calls) *
                             std::pow(length, bonus);
        if (!(worth > most * (1 + 1e-9)) || x == frame.center()) continue;
        most = worth;
        best = x;
        if (i == 0) probes.length = length;
      }
    }
    if (most >= 0 && std::ranges::count(probes.points, best) == 0) {
      probes.points.push_back(best);
    }
  }
  return probes;
}

std::vector<Vector> ProbeAllRound(Context& context, const LocalModels& models,
                                  const Plan& plan, bool along_axes) {
  const Frame& frame = models.frame();
  const Region region = WithinReach(plan.region, frame);
  Stream& stream = context.search.stream();
  std::vector<Vector> directions;
  for (Index i = 0; along_axes && i < region.dimension(); ++i) {
    const Vector along = region.equal.any()
                             ? frame.radii().row(i).transpose().eval()
                             : frame.inverse().col(i).eval();
    if (Movable(region)[i] && along.norm() > 0) {
      directions.push_back(along.normalized());
    }
  }
  if (!along_axes) {
    const Matrix turn = RandomTurn(frame.freedom(), stream);
    directions.assign(turn.colwise().begin(), turn.colwise().end());
  }
  // Probes come in opposite pairs, so that no error in a curvature reaches a
  // slope. But where scenarios differ in slope, more of them are worth more.
  const bool pairs = !Dominant(models, plan).smooth_scenarios();
  const Placer placer(context, models, plan);
  std::vector<Vector> points = {frame.center()};
  for (const Vector& direction : directions) {
    const double first = stream.Uniform() < 0.5 ? 1 : -1;
    for (const double side : {first, -first}) {
      const Vector x = placer.At(side * direction, 1);
      if (frame.UnitsOf(x).norm() < 0.3 || std::ranges::count(points, x) > 0) {
        continue;
      }
      points.push_back(x);
      if (!pairs && std::abs(direction.dot(frame.UnitsOf(x))) > 0.5) break;
    }
  }
  return points;
}

std::vector<Vector> ProbeLattice(const Context& context,
                                 const LocalModels& models, const Plan& plan,
                                 int64_t count) {
  const Frame& frame = models.frame();
  std::vector<Vector> moves =
      RankedMoves(models.responses(), frame, plan.region, plan.merit,
                  frame.center(), 2 * frame.freedom() + 8);
  for (Vector& x : Neighbours(plan.region, frame)) {
    if (std::ranges::count(moves, x) == 0) moves.push_back(std::move(x));
  }
  std::erase_if(moves, [&](const Vector& x) { return !Untried(context, x); });
  std::vector<double> bounds(moves.size());
  std::ranges::transform(moves, bounds.begin(), [&](const Vector& x) {
    return LowerBound(context, models, plan.merit, x);
  });
  std::vector<Vector> points;
  for (const size_t place : Least(bounds, count)) {
    points.push_back(moves[place]);
  }
  return points;
}

std::vector<Vector> ProbeBeyondReach(const Context& context,
                                     const LocalModels& models,
                                     const Plan& plan) {
  const Frame& frame = models.frame();
  const Box reach = WithinReach(plan.region, frame).box;
  const double here = plan.merit(ValuesAt(models.responses(), frame.origin()));
  std::vector<Vector> points;
  if ((Movable(plan.region) && reach.lower.array() == reach.upper.array())
          .any()) {
    points = Neighbours(plan.region, frame);
  }
  if (OnLattice(plan.region, frame) && plan.binds()) {
    points = RankedMoves(models.responses(), frame, plan.region, plan.merit,
                         frame.center(), 2, /*longest=*/8);
  }
  std::erase_if(points, [&](const Vector& x) {
    return (reach.Contains(x) && frame.UnitsOf(x).norm() <= kFurthestMove) ||
           !Untried(context, x) ||
           LowerBound(context, models, plan.merit, x) > here;
  });
  return points;
}

}  // namespace stratopt::internal
