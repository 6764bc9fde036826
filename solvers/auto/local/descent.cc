#include "stratopt/solvers/auto/local/descent.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/local/batch_fill.h"
#include "stratopt/solvers/auto/local/reshaping.h"
#include "stratopt/solvers/auto/modelling/misfit_model.h"
#include "stratopt/solvers/auto/subproblem/faces.h"

namespace stratopt::internal {

using Eigen::ArrayXd;
using Eigen::Index;

Descent::Descent(Context& context, const FirstDesign& design,
                 std::unique_ptr<LocalModels> models)
    : context_(context),
      models_(std::move(models)),
      center_(FirstCenter(context, design)),
      answer_(context, center_),
      first_radii_(frame().radii()),
      exact_(MayBeExact()) {
  for (const auto& along : design.probes) {
    for (const Observation& probe : along) {
      if (!probe.worked() && std::isinf(probe.value) &&
          !context.goal.limits_failures()) {
        hidden_.Add(probe.x);
      }
      answer_.Offer(probe);
    }
  }
}

// Noise in a constraint matters once some call has broken it. Only one scenario
// says nothing of a tail, though.
bool Descent::MayBeExact() const {
  const NoiseModel& noise = context_.noise;
  const bool limits = noise.noisy_count() > (noise.noisy() ? 1 : 0) &&
                      (context_.oracle.violations() > 0 ||
                       context_.search.space().question().RarestTail() < 1);
  if (limits || context_.goal.limits_failures()) return false;
  return !noise.noisy() ||
         (noise.common() && !noise.rare() && !context_.goal.calibrates() &&
          context_.LeastCalls() == 1);
}

void Descent::Pool(const Vector& x, const Matrix& radii, bool smooth) {
  exact_ = false;
  // One scenario's ratio may be smooth where the ratio of the means is not.
  smooth_ = smooth && !context_.goal.composite();
  center_.x = x;
  if (!smooth) models_->Restart();
  models_->MoveTo(x);
  Install(context_, Ellipsoid(radii.size() > 0 ? radii : first_radii_),
          *models_);
}

bool Descent::NewtonSuits() const {
  for (Index i = 0; i < models_->size(); ++i) {
    if (models()[i].by_odds()) return false;
  }
  return context_.NewtonSuits() &&
         !(context_.limited && context_.search.failed_calls() > 0);
}

// That is sooner with many variables, whose models cannot remember as much.
// Under limits the models stay ahead, however many calls a point needs.
bool Descent::Outgrown() const {
  const double many =
      context_.noise.common()
          ? 1
          : std::max(1.0, static_cast<double>(frame().freedom()) /
                              settings_.many_variables);
  return !exact_ && NewtonSuits() && !context_.limited &&
         replication_.wanted() >
             1 + (settings_.most_calls_per_point - 1) / std::pow(many, 3);
}

Task<std::vector<Observation>> Descent::Observe(std::vector<Vector> points,
                                                const Block& block) {
  std::vector<DesignPoint> design =
      co_await context_.oracle.Measure(points, block);
  std::vector<Observation> called;
  called.reserve(design.size());
  for (DesignPoint& point : design) {
    called.push_back(context_.oracle.WithValue(std::move(point), block));
  }
  const auto best = std::ranges::min_element(
      called, {},
      [&](const Observation& point) { return context_.goal.Rank(point); });
  for (auto point = called.begin(); point != called.end(); ++point) {
    if (point - called.begin() < MostInBatch(frame()) || point == best) {
      co_await Absorb(*point);
    }
  }
  co_return called;
}

Task<> Descent::Absorb(const Observation& point) {
  const bool usable = exact_ ? std::isfinite(point.value)
                             : context_.Admits(point, point.value) ||
                                   (pooled() && point.defined());
  if (!usable) {
    if (std::isinf(point.value) && point.x != center_.x) hidden_.Add(point.x);
    co_return;
  }
  ++absorbed_;
  answer_.Offer(point);
  if (!exact_ || (!models_->points().Has(point.x) &&
                  frame().UnitsOf(point.x).norm() < settings_.furthest_point)) {
    models_->Add(point);
  }
  if (point.worked()) co_await watch_.AfterCall(point, center_);
}

// Whether a constraint on variables is within two radii.
bool Descent::NearLimits() const {
  const Region faces = Inequalities(context_.region, frame());
  const ArrayXd room = faces.limits - faces.normals.transpose() * center_.x;
  return (room < 2 * (faces.normals.transpose() * frame().radii())
                         .rowwise()
                         .norm()
                         .array())
             .any() ||
         std::ranges::any_of(models_->formulas(),
                             [&](const FormulaModel& formula) {
                               return formula.Value(frame().origin()) > -2;
                             });
}

std::optional<Plan> Descent::Refit() {
  if (!models_->Fit({.one_scenario = exact_})) return std::nullopt;
  ++fits_;
  context_.limited =
      context_.limited || context_.oracle.violations() > 0 || NearLimits();
  Region region = context_.region;
  boundary_ = hidden_.Cut(models_->points(), region);
  Plan plan =
      MakePlan(*models_, std::move(region),
               {1 - context_.search.confidence(), settings_.margin_reach});
  if (!plan.weights.allFinite() || !plan.imbalance.allFinite()) {
    return std::nullopt;
  }
  const SearchSpace& space = context_.search.space();
  plan.x = space.ProjectNonlinear(plan.x);
  plan.u = frame().UnitsOf(plan.x);
  // Multipliers that only price a violation are no Lagrangian's.
  if (exact_ &&
      plan.multipliers.abs().maxCoeff() < settings_.largest_multiplier) {
    models_->set_multipliers(plan.multipliers);
  }
  if (context_.goal.has_equality()) {
    context_.oracle.set_scales(ScalesOfEqualities(space, *models_));
  }
  return plan;
}

std::vector<double> Descent::Falls(const Plan& plan,
                                   std::span<const Observation> points) {
  std::vector<double> falls(points.size(), -HUGE_VAL);
  const auto units = [&] {
    ArrayXd each(plan.multipliers.size());
    std::ranges::transform(models_->responses(), each.begin(),
                           &ResponseModel::unit);
    return each;
  };
  ArrayXd ratios = units();
  if (!exact_ && !models_->Fit({.one_scenario = false, .learns = false})) {
    return falls;
  }
  ratios = units() / ratios;
  const auto merit = [&](const Observation& point) {
    if (!exact_) {
      return plan.merit(
          ratios * ValuesAt(models_->responses(), frame().UnitsOf(point.x)));
    }
    const ArrayXd values = models_->ValuesOf(point);
    return (point.value - center_.value) / models()[0].unit() +
           plan.merit.Penalty(values) + plan.merit.Credit(values);
  };
  const double before = merit(center_);
  for (size_t i = 0; i < points.size(); ++i) {
    if (exact_ ? std::isfinite(points[i].value) : points[i].worked()) {
      falls[i] = std::fmax(before - merit(points[i]), -HUGE_VAL);
    }
  }
  return falls;
}

void Descent::Move(const Observation& center, double decrease) {
  context_.decrease += decrease;
  if (exact_ && !models_->points().Has(center.x)) models_->Add(center);
  models_->MoveTo(center.x);
  center_ = center;
}

void Descent::EndIteration(const Plan& plan, const Matrix& change) {
  replication_.Forget(plan, exact_, *models_);
  hidden_.Age();
  Install(context_, Ellipsoid(frame().radii() * change), *models_);
}

Vector Descent::Ahead(const Plan& plan) const {
  const bool calibrates = context_.goal.calibrates();
  const bool significant =
      plan.predicted_reduction > settings_.least_reduction * plan.regret;
  if (!follows() ||
      (!pooled() && (blocked() || !(calibrates || significant)))) {
    return center_.x;
  }
  // Going part of the way averages the models' errors.
  const bool whole =
      pooled() && !calibrates ? smooth_ : plan.u.norm() <= settings_.long_step;
  const Vector x = frame().PointAt((whole ? 1 : settings_.drift) * plan.u);
  return context_.search.space().ProjectNonlinear(
      Nearest(plan.region.WithIntegersFixed(center_.x), frame(), x));
}

Candidate Descent::Describe(const Plan& plan) {
  Candidate candidate =
      exact_ ? Candidate{answer_.best()}
             : answer_.Choose(*models_, blocked() ? center_.x : Ahead(plan),
                              calls_per_point());
  candidate.point.terms.clear();
  const OutputModel& objective = models()[0];
  const Vector extents =
      frame().ellipsoid().Extents().cwiseMax(1e-13 * context_.scaling.sizes());
  candidate.radius = frame().ellipsoid().radius();
  candidate.extents = plan.region.integer.select(extents.cwiseMax(1), extents);
  candidate.estimated_gap = (plan.predicted_reduction + plan.regret +
                             (plan.multipliers * plan.merit.margins).sum()) *
                            objective.unit();
  const auto* misfit = dynamic_cast<const MisfitModel*>(&objective);
  if (misfit == nullptr) {
    candidate.noise =
        std::sqrt(objective.variances()[kNoise]) * objective.unit();
  } else if (misfit->surrogate() != nullptr) {
    const Vector force =
        plan.forces.rowwise().sum() * (context_.limited ? 1 : 0);
    sensitivity_.Update(misfit->Describe(frame(), force), !exact_);
  }
  candidate.sensitivity = sensitivity_.get();
  return candidate;
}

}  // namespace stratopt::internal
