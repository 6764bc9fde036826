#include <algorithm>
#include <cmath>

#include "stratopt/base/principal_axes.h"
#include "stratopt/models/cauchy_step.h"
#include "stratopt/models/dense_subproblem.h"
#include "stratopt/models/diagonal_subproblem.h"
#include "stratopt/models/interpolation_set.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/objectives.h"

namespace stratopt {
namespace {

using Eigen::Index;
using Function = std::function<double(const Vector&)>;

Index DrawDimension() { return static_cast<Index>(*Count(1, 7)); }

Vector InBall(Index dimension, double radius) {
  return *RandomVector(dimension, -1, 1) * radius / std::sqrt(dimension);
}

QuadraticModel DrawQuadratic(Index dimension) {
  const Matrix square = (*RandomVector(dimension * dimension, -2, 2))
                            .reshaped(dimension, dimension);
  return {*RandomVector(dimension, -1, 1), square + square.transpose()};
}

// Half the time there are bounds, which are near on one side or on both.
Box DrawSteps(Index dimension, double radius) {
  if (*rc::gen::element(false, true)) return Box::Unbounded(dimension);
  const Vector near = *RandomVector(dimension, -radius, radius);
  const Vector far = *RandomVector(dimension, 0.2 * radius, 2 * radius);
  return {(near.array() < 0).select(near, -far),
          (near.array() < 0).select(far, near)};
}

Degree DrawDegree() {
  return *rc::gen::element(Degree::kLinear, Degree::kQuadratic);
}

constexpr double kPoisedness = 10;

// A set that has adopted some random old points.
InterpolationSet DrawSet(Degree degree, double radius, const Box& steps) {
  InterpolationSet set(degree, radius, steps);
  std::vector<Vector> old(*Count(0, 2 * set.size()));
  for (Vector& point : old) {
    point = steps.Project(InBall(steps.lower.size(), radius));
  }
  set.Adopt(old, kPoisedness);
  return set;
}

QuadraticModel Interpolate(const InterpolationSet& set,
                           const Function& function) {
  Vector increases(set.size());
  for (Index j = 0; j < set.size(); ++j) {
    increases[j] = function(set.point(j)) - function(0 * set.point(j));
  }
  return set.Fit(increases);
}

DiagonalModel InterpolateAxes(double radius, const Box& steps,
                              const Function& function) {
  const Index dimension = steps.lower.size();
  std::vector<AxisProbe> probes;
  for (Index i = 0; i < dimension; ++i) {
    for (const double offset :
         AxisOffsets(radius, steps.lower[i], steps.upper[i])) {
      probes.push_back({offset, function(offset * Vector::Unit(dimension, i)) -
                                    function(Vector::Zero(dimension))});
    }
  }
  return FitDiagonalModel(probes);
}

void Poised(Trial& trial) {
  trial.CheckAlways("SPIM's points are in the ball and the bounds", [] {
    const double radius = *Real(0.1, 3);
    const Box steps = DrawSteps(DrawDimension(), radius);
    const InterpolationSet set = DrawSet(DrawDegree(), radius, steps);
    for (Index j = 0; j < set.size(); ++j) {
      RC_ASSERT(set.point(j).norm() <= radius * (1 + 1e-12));
      RC_ASSERT(steps.Contains(set.point(j)));
    }
  });
  trial.CheckAlways("reusing old points keeps each polynomial within Λ", [] {
    const double radius = *Real(0.1, 3);
    const Box open = Box::Unbounded(DrawDimension());
    const InterpolationSet set = DrawSet(DrawDegree(), radius, open);
    for (Index j = 0; j < set.size(); ++j) {
      for (const double sign : {1, -1}) {
        const QuadraticModel polynomial =
            set.Fit(sign * Vector::Unit(set.size(), j));
        RC_ASSERT(-polynomial.Change(SolveDenseSubproblem(
                      polynomial, radius, open)) <= kPoisedness * (1 + 1e-9));
      }
    }
  });
}

void Exact(Trial& trial) {
  trial.CheckAlways("linear and quadratic SPIM, at bounds too", [] {
    const Index dimension = DrawDimension();
    const Degree degree = DrawDegree();
    const double radius = *Real(0.1, 3);
    QuadraticModel truth = DrawQuadratic(dimension);
    if (degree == Degree::kLinear) truth.hessian.setZero();
    const QuadraticModel model =
        Interpolate(DrawSet(degree, radius, DrawSteps(dimension, radius)),
                    [&](const Vector& x) { return truth.Change(x); });
    const Vector x = InBall(dimension, 3);
    RC_ASSERT(std::abs(model.Change(x) - truth.Change(x)) < 1e-8);
  });
  trial.CheckAlways("DQ-SPIM, at bounds too", [] {
    const Index dimension = DrawDimension();
    const DiagonalModel truth = {*RandomVector(dimension, -1, 1),
                                 *RandomVector(dimension, -2, 2)};
    const double radius = *Real(0.1, 3);
    const DiagonalModel model =
        InterpolateAxes(radius, DrawSteps(dimension, radius),
                        [&](const Vector& x) { return truth.Change(x); });
    RC_ASSERT((model.gradient - truth.gradient).norm() +
                  (model.curvature - truth.curvature).norm() <
              1e-9);
  });
}

using Fitter =
    std::function<Vector(double radius, Index dimension, const Function&)>;

Fitter Spim(Degree degree) {
  return [=](double radius, Index dimension, const Function& function) {
    return Interpolate({degree, radius, Box::Unbounded(dimension)}, function)
        .gradient;
  };
}

// With `noise`, the error that the values' own errors cause.
Estimate GradientErrorSlope(Trial& trial, const Fitter& fit, double noise = 0) {
  const std::vector<double> radii = Geometric(0.01, 0.5, 4);
  return MeasureMean(trial.Scaled(noise > 0 ? 2000 : 30), [&](int) {
    const Index dimension = trial.Draw(rc::gen::inRange<Index>(2, 6));
    const ExponentialSum objective =
        trial.Draw(RandomExponentialSum(dimension));
    Stream stream(trial.NewSeed());
    std::vector<double> errors;
    errors.reserve(radii.size());
    for (const double radius : radii) {
      errors.push_back((fit(radius, dimension,
                            [&](const Vector& x) {
                              return objective.Value(x) +
                                     stream.Normal(0, noise);
                            }) -
                        objective.Gradient(Vector::Zero(dimension)))
                           .norm());
    }
    return LogLogSlope(radii, errors);
  });
}

void GradientOrder(Trial& trial) {
  // The next term is smaller by about the largest radius.
  constexpr double kAllowance = 0.01;
  const Estimate linear = GradientErrorSlope(trial, Spim(Degree::kLinear));
  const Estimate quadratic =
      GradientErrorSlope(trial, Spim(Degree::kQuadratic));
  const Fitter diagonal = [](double radius, Index dimension,
                             const Function& function) {
    return InterpolateAxes(radius, Box::Unbounded(dimension), function)
        .gradient;
  };
  trial.Check("linear", linear, {1, Relation::kEqual, kAllowance},
              {"the quadratic model", quadratic});
  trial.Check("quadratic", quadratic, {2, Relation::kEqual, kAllowance},
              {"the linear model", linear});
  trial.Check("diagonal, at the centre", GradientErrorSlope(trial, diagonal),
              {2, Relation::kEqual, kAllowance}, {"the linear model", linear});
}

void NoiseBound(Trial& trial) {
  trial.CheckAlways(
      "(i) the model moves by at most p Λ times the largest error", [] {
        const Index dimension = DrawDimension();
        const double radius = *Real(0.1, 3);
        const InterpolationSet set =
            DrawSet(DrawDegree(), radius, Box::Unbounded(dimension));
        const Vector errors = *RandomVector(set.size() + 1, -1, 1);
        const QuadraticModel shift =
            set.Fit(errors.tail(set.size()).array() - errors[0]);
        const Vector worst =
            SolveDenseSubproblem(shift, radius, Box::Unbounded(dimension));
        RC_ASSERT(std::abs(errors[0] + shift.Change(worst)) <=
                  static_cast<double>(errors.size()) * set.Poisedness() *
                      errors.lpNorm<Eigen::Infinity>());
      });
  for (const Degree degree : {Degree::kLinear, Degree::kQuadratic}) {
    const Fitter too_wide = [=](double radius, Index dimension,
                                const Function& function) {
      return Spim(degree)(std::pow(radius, 0.8), dimension, function);
    };
    trial.Check(degree == Degree::kLinear
                    ? "(ii) noise in the linear gradient"
                    : "(ii) noise in the quadratic gradient",
                GradientErrorSlope(trial, Spim(degree), 1), {-1},
                {"points at Δ^0.8", GradientErrorSlope(trial, too_wide, 1)});
  }
}

void FullyLinear(Trial& trial) {
  trial.CheckAlways("gradient error within κ_eg Δ throughout the ball", [] {
    const Index dimension = DrawDimension();
    const double radius = std::exp(*Real(-7, 0));
    const ExponentialSum objective = *RandomExponentialSum(dimension);
    const DiagonalModel model =
        InterpolateAxes(radius, Box::Unbounded(dimension),
                        [&](const Vector& x) { return objective.Value(x); });
    const Vector x = InBall(dimension, radius);
    const double kappa = 2.5 * std::sqrt(2 * dimension) *
                         (objective.Lipschitz(radius) +
                          model.curvature.lpNorm<Eigen::Infinity>());
    RC_ASSERT((model.gradient + model.curvature.cwiseProduct(x) -
               objective.Gradient(x))
                  .norm() <= kappa * radius);
  });
}

template <typename Model, typename Solve>
void AssertCauchyDecrease(const Model& model, double hessian_norm,
                          Solve solve) {
  const Index dimension = model.gradient.size();
  const double radius = std::exp(*Real(-4, 4));
  const double slope = model.gradient.norm();
  const Box open = Box::Unbounded(dimension);
  for (const Vector& step :
       {CauchyStep(model, radius, open), solve(model, radius, open)}) {
    RC_ASSERT(step.norm() <= radius * (1 + 1e-12));
    RC_ASSERT(-model.Change(step) >=
              (1 - 1e-9) * slope * std::min(slope / hessian_norm, radius) / 2);
  }
  const Box box = {*RandomVector(dimension, -1, 0),
                   *RandomVector(dimension, 0, 1)};
  RC_ASSERT(model.Change(solve(model, radius, box)) <=
            (1 - 1e-9) * model.Change(CauchyStep(model, radius, box)));
}

void CauchyDecrease(Trial& trial) {
  trial.CheckAlways("diagonal subproblem", [] {
    const QuadraticModel dense = DrawQuadratic(DrawDimension());
    const DiagonalModel model = {dense.gradient, dense.hessian.diagonal()};
    AssertCauchyDecrease(model, model.curvature.lpNorm<Eigen::Infinity>(),
                         SolveDiagonalSubproblem);
  });
  trial.CheckAlways("dense subproblem", [] {
    const QuadraticModel model = DrawQuadratic(DrawDimension());
    AssertCauchyDecrease(
        model, PrincipalAxes(model.hessian).variances.lpNorm<Eigen::Infinity>(),
        SolveDenseSubproblem);
  });
}

}  // namespace

std::vector<Claim> ModelClaims() {
  return {{"model_points_are_poised_in_their_region",
           "Shashaani, Definitions 2.1 and 2.3", Poised},
          {"models_are_exact_on_their_polynomials",
           "Shashaani, Definition 2.2; Ha, Definition 2", Exact},
          {"model_gradient_error_order", "Shashaani, Definition 2.4",
           GradientOrder},
          {"model_noise_is_bounded", "Shashaani, Lemma 2.8", NoiseBound},
          {"diagonal_model_is_fully_linear", "Ha, Theorem 1", FullyLinear},
          {"steps_achieve_cauchy_decrease", "Shashaani, Definition 2.5",
           CauchyDecrease}};
}

}  // namespace stratopt
