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

void LinearRate(Trial& trial) {
  constexpr int kSteps = 8;
  constexpr double kTheta = 0.1;
  constexpr double kStep = 1 / ((2 * kTheta * kTheta + 2 * kTheta + 1) * kMost);
  const double bound =
      std::pow(1 - (kLeast - 2 * kTheta * kMost) * kStep, kSteps);
  const auto ratio = [&](double step) {
    AdaDfoOptions options = LiangOptions();
    options.theta = kTheta;
    options.line_search = false;
    options.step = step;
    return MeasureMean(trial.Scaled(200), [&](int) {
      const ConvexBowl bowl = trial.Draw(RandomBowl(3, 50));
      const auto records =
          Trace(WithBoundedNoise(bowl, 0.3), AdaDfo(options),
                {.budget = 10'000'000, .seed = trial.NewSeed()},
                [](const IterationRecord& record) {
                  return record.iteration == kSteps;
                });
      return SquaredLength(records.back().x) / SquaredLength(bowl.start) /
             bound;
    });
  };
  trial.Check("squared distance after 8 steps, over the bound", ratio(kStep),
              {1, Relation::kAtMost},
              {"a tenth of the step", ratio(kStep / 10)});
}

void ErrorOrder(Trial& trial) {
  const auto slope = [&](double max_growth) {
    // The perturbations shrink at Proposition 2.2's rate, which the theorem
    // assumes.
    const Solver solver = AdaDfo({.max_growth = max_growth,
                                  .line_search = false,
                                  .step = 0.7,
                                  .perturbation_scale = 1,
                                  .perturbation_decay = 0.1});
    // The control reaches its floor at once, and its many small batches are
    // slow.
    const std::vector<double> budgets =
        Geometric(max_growth > 1 ? 1000 : 150, 7, 4);
    return MeasureMean(trial.Scaled(300), [&](int) {
      // The rate needs a third derivative at the optimum.
      const double rate = trial.Draw(Real(0.8, 1.2));
      const Problem problem = {
          .objective =
              [=](Point x, Scenario& scenario) {
                return (std::exp(rate * x[0]) - rate * x[0]) / (rate * rate) +
                       scenario.stream().Normal(0, 0.05);
              },
          .start = {trial.Draw(Real(-0.5, 0.5))},
          .lower = {-6},
          .upper = {6},
          .noise = Noise::kIndependent};
      const auto records = Trace(
          problem, solver,
          {.budget = static_cast<int64_t>(budgets.back()) * 3,
           .seed = trial.NewSeed()},
          [&](const IterationRecord& record) {
            return static_cast<double>(record.oracle_calls) > budgets.back();
          });
      return SlopeInCalls(records, budgets, [](const IterationRecord& record) {
        return SquaredLength(record.x);
      });
    });
  };
  // The allowance is Cor-CFD's.
  trial.Check("squared error against the budget", slope(2),
              {-2.0 / 3, Relation::kEqual, 0.8 - 2.0 / 3},
              {"a batch that never grows", slope(1)});
}

void Neighbourhood(Trial& trial) {
  constexpr double kTheta = 0.3;
  constexpr double kArmijo = (1 - kTheta) / (2 * (1 + kTheta));
  constexpr double kRate =
      1 - 2 * kLeast * kArmijo * (1 - kTheta) * (1 - kTheta) * 0.5 / kMost;
  const auto ratio = [&](double slack_factor) {
    return MeasureMean(trial.Scaled(100), [&](int) {
      const ConvexBowl bowl = trial.Draw(RandomBowl(2, 3));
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
  const auto slope = [&](double gain) {
    ApproximationOptions options = LiangKwOptions();
    options.gain = gain;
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
              {-0.004, Relation::kEqual, 4e-5}, {"a gain of 200", slope(200)});
}

}  // namespace

std::vector<Claim> AdaDfoClaims() {
  return {{"adadfo_converges_linearly", "Liang, Theorem 4.1", LinearRate},
          {"adadfo_error_order", "Liang, Theorem 4.3", ErrorOrder},
          {"adadfo_line_search_reaches_a_neighbourhood", "Liang, Theorem 4.4",
           Neighbourhood},
          {"kiefer_wolfowitz_stalls", "Liang, Example 2.1", KwStalls}};
}

}  // namespace stratopt
