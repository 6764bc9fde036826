#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratopt/solvers/adadfo/adadfo.h"
#include "stratopt/solvers/baselines/stochastic_approximation.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/objectives.h"
#include "stratopt/verification/suite/runs.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
constexpr double kLeast = ConvexBowl::kLeastCurvature;
constexpr double kMost = ConvexBowl::kMostCurvature;

double SquaredLength(Point x) {
  return std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
}

Problem WithBoundedNoise(const ConvexBowl& bowl, double bound) {
  return {.objective =
              [=](Point x, Scenario& scenario) {
                return bowl.Value(x) + scenario.stream().Uniform(-bound, bound);
              },
          .start = bowl.start,
          .noise = Noise::kIndependent};
}

// What a result allows: θ, the step, and the factor that each step then gains.
struct Guarantee {
  double theta;
  double step;
  double factor;
};

// The mean squared distance after some steps, over the bound.
Estimate OverBound(Trial& trial, const Guarantee& guarantee,
                   AdaDfoOptions options, double distance, int steps) {
  options.theta = guarantee.theta;
  options.line_search = false;
  options.step = options.step.value_or(guarantee.step);
  return MeasureMean(trial.Scaled(150), [&](int) {
    const ConvexBowl bowl = trial.Draw(RandomBowl(3, distance));
    const auto records = Trace(WithBoundedNoise(bowl, 0.3), AdaDfo(options),
                               {.budget = 500'000, .seed = trial.NewSeed()},
                               [=](const IterationRecord& record) {
                                 return record.iteration == steps;
                               });
    return SquaredLength(records.back().x) / SquaredLength(bowl.start) /
           std::pow(guarantee.factor, steps);
  });
}

// `near` is a distance that a first batch's errors would cover in `steps`
// steps.
void CheckLinearRate(Trial& trial, const Guarantee& guarantee, double near,
                     int steps) {
  constexpr Theory kBound = {1, Relation::kAtMost};
  AdaDfoOptions options = LiangOptions();
  options.step.reset();
  const Estimate far = OverBound(trial, guarantee, options, 50, 8);
  options.step = guarantee.step / 10;
  trial.Check(
      "from afar: squared distance over the bound", far, kBound,
      {"a tenth of the step", OverBound(trial, guarantee, options, 50, 8)});

  // Here a batch of the first size would keep the run outside the bound.
  options = {.max_growth = 1e9, .perturbation_scale = 1};
  const Estimate close = OverBound(trial, guarantee, options, near, steps);
  options.max_growth = 1;
  trial.Check("within the noise: the same", close, kBound,
              {"a batch that never grows",
               OverBound(trial, guarantee, options, near, steps)});
}

double Spread(double theta) { return 2 * theta * theta + 2 * theta + 1; }

void LinearRate(Trial& trial) {
  constexpr double kTheta = 0.1;
  const double step = 1 / (Spread(kTheta) * kMost);
  CheckLinearRate(
      trial, {kTheta, step, 1 - (kLeast - 2 * kTheta * kMost) * step}, 0.04, 2);
}

void WeakLinearRate(Trial& trial) {
  // Beyond the m / 2M that Theorem 4.1 allows.
  constexpr double kTheta = 0.26;
  constexpr double kMargin = kLeast - kTheta * kMost;
  const double step = kMargin / (Spread(kTheta) * kMost * kMost);
  CheckLinearRate(trial, {kTheta, step, 1 - kMargin * step}, 0.015, 6);
}

void NormCondition(Trial& trial) {
  // Where the gradient is well measured, the pairs that (3.2) asks for are the
  // sum of the quotients' variances over (θ |g|)^2.
  const auto ratio = [&](double max_growth) {
    return MeasureMean(trial.Scaled(200), [&](int) {
      constexpr double kFirstPairs = 200;
      const double theta = trial.Draw(Real(0.05, 0.1));
      const auto size = static_cast<Eigen::Index>(trial.Draw(Count(1, 5)));
      const double sigma = trial.Draw(Real(0.1, 2));
      // As in the claims on Cor-CFD, a large B puts it in its limit. Each axis
      // has its own, and so its own variance.
      const Eigen::ArrayXd thirds =
          1e6 * trial.Draw(RandomVector(size, 0, 3)).array().exp();
      const Eigen::ArrayXd squared_steps =
          (4 * kFirstPairs * thirds.square()).pow(-1.0 / 3);
      const double variance = (0.5 / squared_steps).sum();
      const Eigen::ArrayXd gradient =
          trial.Draw(RandomVector(size, -1, 1)).normalized() *
          std::sqrt(variance / (2 * kFirstPairs)) / theta;
      const Eigen::ArrayXd slopes = gradient - thirds * squared_steps;
      const Problem problem = {
          .objective =
              [=](Point point, Scenario& scenario) {
                const auto x = Eigen::ArrayXd::Map(point.data(), size);
                return sigma * (((slopes + thirds * x.square()) * x).sum() +
                                scenario.stream().Normal());
              },
          .start = std::vector<double>(size),
          .noise = Noise::kIndependent};
      const auto records = Trace(
          problem,
          AdaDfo({.initial_pairs = static_cast<int64_t>(kFirstPairs),
                  .theta = theta,
                  .max_growth = max_growth,
                  .line_search = false,
                  .step = 1e-9,
                  .perturbation_scale = 10}),
          {.budget = 100'000, .seed = trial.NewSeed()},
          [](const IterationRecord& record) { return record.iteration == 1; });
      return static_cast<double>(records.back().sample_size) /
             (2 * kFirstPairs);
    });
  };
  // Noise in g adds up to 6 θ², and rounding to a multiple of K 1%.
  trial.Check("pairs over those that it asks for", ratio(1e9),
              {1, Relation::kEqual, 0.05},
              {"a batch that never grows", ratio(1)});
}

// Curvature 1 and a third derivative at the optimum, which the rate needs. It
// is convex for 0.16 on either side, and the noise keeps a run well within
// that. The third derivatives alternate in sign, so that no one direction
// serves for every variable.
Problem Cubic(Trial& trial, size_t dimension) {
  std::vector<double> thirds = trial.Draw(Reals(dimension, 0.5, 1));
  // About where the bias of a first batch leads, so there is no start to
  // forget.
  std::vector<double> start = trial.Draw(Reals(dimension, -0.001, -0.0005));
  for (size_t i = 1; i < dimension; i += 2) {
    thirds[i] = -thirds[i];
    start[i] = -start[i];
  }
  return {.objective =
              [=](Point x, Scenario& scenario) {
                double value = scenario.stream().Normal(0, 1e-4);
                for (size_t i = 0; i < x.size(); ++i) {
                  value += (0.5 + thirds[i] * x[i]) * x[i] * x[i];
                }
                return value;
              },
          .start = start,
          .noise = Noise::kIndependent};
}

// The squared error against calls, from `first` to a hundred times as many.
Estimate ErrorSlope(Trial& trial, const Solver& solver, size_t dimension,
                    double first, int batches) {
  return MeasureMean(trial.Scaled(batches), [&](int) {
    const std::vector<double> calls = Geometric(first, 1.26, 21);
    const auto records =
        Trace(Cubic(trial, dimension), solver,
              {.budget = 4 * static_cast<int64_t>(calls.back()),
               .seed = trial.NewSeed()},
              [&](const IterationRecord& record) {
                return static_cast<double>(record.oracle_calls) > calls.back();
              });
    return SlopeInCalls(records, calls, [](const IterationRecord& record) {
      return SquaredLength(record.x);
    });
  });
}

void ErrorOrder(Trial& trial) {
  const auto slope = [&](double scale, double decay, double first,
                         int batches) {
    return ErrorSlope(trial,
                      AdaDfo({.theta = 0.45,
                              .line_search = false,
                              .step = 0.42,
                              .perturbation_scale = scale,
                              .perturbation_decay = decay}),
                      2, first, batches);
  };
  // The pilot steps shrink at Proposition 2.2's rate, which the theorem
  // assumes. The first calls, made before the batch grows, are up to a
  // twentieth of a budget.
  trial.Check("squared error against the budget", slope(10, 0.1, 2000, 60),
              {-2.0 / 3, Relation::kEqual, 0.03},
              {"steps of order n^(-1/4)", slope(0.005, 0.25, 600, 500)});
}

void ApproximationOrder(Trial& trial) {
  for (const bool simultaneous : {false, true}) {
    const auto slope = [&](double width, double decay) {
      const ApproximationOptions options = {.gain = 1,
                                            .gain_decay = 1,
                                            .stability = 0,
                                            .perturbation = width,
                                            .perturbation_decay = decay};
      return ErrorSlope(trial,
                        simultaneous ? Spsa(options) : KieferWolfowitz(options),
                        2, 80, 20);
    };
    // The start is forgotten as k^(-2/3), from k = 20.
    trial.Check(simultaneous ? "SPSA: squared error against calls"
                             : "KW: squared error against calls",
                slope(0.08, 1.0 / 6), {-2.0 / 3, Relation::kEqual, 0.03},
                {"a width that never shrinks", slope(0.08, 0)});
  }
}

void ConfirmedStepsDescend(Trial& trial) {
  const auto increases = [&](double noise_share) {
    return MeasureMean(trial.Scaled(noise_share > 0 ? 1000 : 50), [&](int) {
      const ConvexBowl bowl =
          trial.Draw(RandomBowl(trial.Draw(Count(1, 4)), 1));
      const double noise = trial.Draw(Real(0.01, 0.1));
      const auto records = Trace(WithBoundedNoise(bowl, noise),
                                 AdaDfo({.max_growth = 1,
                                         .step = 2,
                                         .min_step = 0,
                                         .confirmations = 1,
                                         .noise_deviation = noise_share * noise,
                                         .perturbation_scale = 0.3}),
                                 {.budget = 2000, .seed = trial.NewSeed()});
      // A search that confirms nothing ends with a negligible step.
      return std::ranges::adjacent_find(records,
                                        [&](const IterationRecord& before,
                                            const IterationRecord& after) {
                                          return bowl.Value(after.x) >
                                                 bowl.Value(before.x) + 1e-6;
                                        }) != records.end()
                 ? 1
                 : 0;
    });
  };
  trial.Check("share of runs in which a step ever ascends", increases(1),
              {0, Relation::kAtMost}, {"no margin for noise", increases(0)});
}

void Neighbourhood(Trial& trial) {
  constexpr double kTheta = 0.3;
  constexpr double kArmijo = (1 - kTheta) / (2 * (1 + kTheta));
  constexpr double kRate =
      1 - 2 * kLeast * kArmijo * (1 - kTheta) * (1 - kTheta) * 0.5 / kMost;
  const auto ratio = [&](double slack_factor) {
    return MeasureMean(trial.Scaled(slack_factor > 1 ? 50 : 500), [&](int) {
      const ConvexBowl bowl =
          trial.Draw(RandomBowl(trial.Draw(Count(1, 4)), 3));
      const double noise = trial.Draw(Real(0.001, 0.01));
      // A least step above the first leaves only condition (3.3).
      const Solver solver = AdaDfo({.theta = kTheta,
                                    .step = 4,
                                    .armijo = kArmijo,
                                    .min_step = 5,
                                    .noise_deviation = slack_factor * noise,
                                    .perturbation_scale = 1});
      const double floor = 4 * noise / (1 - kRate);
      double worst = 0;
      for (const IterationRecord& record :
           Trace(WithBoundedNoise(bowl, noise), solver,
                 {.budget = 6000, .seed = trial.NewSeed()})) {
        if (record.iteration > 0) {
          worst = std::max(worst,
                           bowl.Value(record.x) /
                               (floor + std::pow(kRate, record.iteration) *
                                            (bowl.Value(bowl.start) - floor)));
        }
      }
      return worst > 1 ? 1 : 0;
    });
  };
  trial.Check("share of runs that ever break (4.3)", ratio(1),
              {0, Relation::kAtMost},
              {"a line search 1000 times as lax", ratio(1000)});
}

void KwStalls(Trial& trial) {
  const auto slope = [&](double decay) {
    ApproximationOptions options = LiangKwOptions();
    options.gain_decay = decay;
    return MeasureMean(trial.Scaled(20), [&](int) {
      const Problem problem = {
          .objective = [](Point x, Scenario&) { return 0.001 * x[0] * x[0]; },
          .start = {trial.Draw(Real(0.5, 2))}};
      return SlopeInCalls(
          Trace(problem, KieferWolfowitz(options), {.budget = 20000}),
          Geometric(200, 10, 3), [](const IterationRecord& record) {
            return SquaredLength(record.x);
          });
    });
  };
  // The sum of 1 / k differs from log k by about 1 / k.
  trial.Check("squared error against calls", slope(1),
              {-0.004, Relation::kEqual, 4e-5},
              {"a gain that falls as k^-0.9", slope(0.9)});
}

}  // namespace

std::vector<Claim> AdaDfoClaims() {
  return {
      {"adadfo_meets_the_norm_condition", "Liang (3.2)", NormCondition},
      {"adadfo_converges_linearly", "Liang, Theorem 4.1", LinearRate},
      {"adadfo_converges_with_a_lax_threshold", "Liang, Corollary 4.2",
       WeakLinearRate},
      {"adadfo_error_order", "Liang, Theorem 4.3", ErrorOrder},
      {"adadfo_confirmed_steps_descend", "Liang (3.4)", ConfirmedStepsDescend},
      {"adadfo_line_search_reaches_a_neighbourhood", "Liang, Theorem 4.4",
       Neighbourhood},
      {"stochastic_approximation_error_order", "Liang, section 2.1",
       ApproximationOrder},
      {"kiefer_wolfowitz_stalls", "Liang, Example 2.1", KwStalls}};
}

}  // namespace stratopt
