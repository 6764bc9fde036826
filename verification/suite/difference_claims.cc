#include <cmath>

#include "stratopt/sampling/cor_cfd.h"
#include "stratopt/sampling/finite_difference.h"
#include "stratopt/verification/suite/claims.h"

namespace stratopt {
namespace {

// amplitude sin(x) + sigma N(0, 1), whose slope at 0 is the amplitude.
struct NoisySine {
  explicit NoisySine(Trial& trial)
      : amplitude(trial.Draw(Real(5, 15))),
        sigma(trial.Draw(Real(0.1, 0.3))),
        stream(trial.NewSeed()) {}
  double operator()(double x) {
    return amplitude * std::sin(x) + stream.Normal(0, sigma);
  }

  double amplitude;
  double sigma;
  Stream stream;
};

// The slope of the mean square of `error` against the sizes.
Estimate SquareSlope(
    Trial& trial, const std::vector<double>& sizes,
    const std::function<double(const std::function<double(double)>&,
                               double amplitude, double size)>& error) {
  return MeasureMean(trial.Scaled(40), [&](int) {
    NoisySine sine(trial);
    std::vector<double> squares(sizes.size());
    for (size_t i = 0; i < sizes.size(); ++i) {
      for (int repeat = 0; repeat < 50; ++repeat) {
        squares[i] +=
            std::pow(error(std::ref(sine), sine.amplitude, sizes[i]), 2);
      }
    }
    return LogLogSlope(sizes, squares);
  });
}

void BiasOrder(Trial& trial) {
  const auto slope = [&](Interval bounds) {
    double rate = 0;
    return MeasureSlope(
        Geometric(0.01, 0.5, 4), trial.Scaled(30), [&](double step, int) {
          if (step == 0.01) rate = trial.Draw(Real(0.5, 1));
          return CentralDifference([&](double x) { return std::exp(rate * x); },
                                   0, step, 1, bounds)
                     ->mean -
                 rate;
        });
  };
  trial.Check("in the step", slope({}), {2, Relation::kEqual, 1e-4},
              {"a one-sided difference", slope({.lower = 0})});
}

void VarianceOrder(Trial& trial) {
  const auto noise = [](const auto& function, double amplitude, double step,
                        double pairs) {
    return CentralDifference(function, 0, step, static_cast<int64_t>(pairs))
               ->mean -
           amplitude * std::sin(step) / step;
  };
  trial.CheckOrder(
      "in the pairs",
      SquareSlope(trial, Geometric(2, 4, 4),
                  [&](const auto& function, double amplitude, double pairs) {
                    return noise(function, amplitude, 0.1, pairs);
                  }),
      {-1}, -0.8);
  trial.CheckOrder(
      "in the step",
      SquareSlope(trial, Geometric(1, 0.25, 4),
                  [&](const auto& function, double amplitude, double step) {
                    return noise(function, amplitude, step, 4);
                  }),
      {-2}, -1.8);
}

void CorCfdOrder(Trial& trial) {
  const std::vector<double> sizes = Geometric(100, 4, 4);
  const Estimate correlated = SquareSlope(
      trial, sizes, [](const auto& function, double amplitude, double pairs) {
        CorCfd slope =
            *CorCfd::Create(0, PilotSteps(1.0, static_cast<int64_t>(pairs)));
        slope.AddPairs(function, static_cast<int64_t>(pairs));
        return slope.estimate().derivative - amplitude;
      });
  const Estimate fixed = SquareSlope(
      trial, sizes, [](const auto& function, double amplitude, double pairs) {
        return CentralDifference(function, 0, 0.3, static_cast<int64_t>(pairs))
                   ->mean -
               amplitude;
      });
  // The regression's own error is of order n^(-4/5), and fades only slowly.
  trial.Check("in the pairs", correlated,
              {-2.0 / 3, Relation::kEqual, 0.8 - 2.0 / 3},
              {"a fixed step", fixed});
}

// q / K of equation (2.6): the steps' residual from their regression on the
// squares, divided by the steps.
double VarianceFactor(const std::vector<double>& steps) {
  RunningMoments firsts;
  RunningMoments squares;
  RunningMoments cubes;
  for (const double step : steps) {
    firsts.Add(step);
    squares.Add(step * step);
    cubes.Add(step * step * step);
  }
  const auto count = static_cast<double>(steps.size());
  const double slope = (cubes.mean() - firsts.mean() * squares.mean()) /
                       (squares.variance() * (count - 1) / count);
  double sum = 0;
  for (const double step : steps) {
    sum += std::pow(
        (step - firsts.mean() - slope * (step * step - squares.mean())) / step,
        2);
  }
  return sum / count;
}

void CorCfdVariance(Trial& trial) {
  constexpr int kPairs = 1000;
  const auto ratio = [&](bool as_best_cfd) {
    return MeasureMean(trial.Scaled(60), [&](int) {
      // Steps a thousand times the best stand in for n tending to infinity.
      std::vector<double> steps =
          Geometric(trial.Draw(Real(100, 200)), trial.Draw(Real(1.3, 1.6)), 5);
      const double bias = trial.Draw(Real(1, 3));
      Stream stream(trial.NewSeed());
      RunningMoments estimates;
      for (int repeat = 0; repeat < 50; ++repeat) {
        CorCfd slope = *CorCfd::Create(0, steps);
        slope.AddPairs(
            [&](double x) { return bias * x * x * x + stream.Normal(); },
            kPairs);
        estimates.Add(slope.estimate().derivative);
      }
      return estimates.variance() /
             (std::cbrt(bias * bias / (2.0 * kPairs * kPairs)) *
              (as_best_cfd ? 1 : VarianceFactor(steps)));
    });
  };
  trial.Check("over equation (2.6)", ratio(false), {1, Relation::kEqual, 0.01},
              {"the best CFD's variance", ratio(true)});
}

}  // namespace

std::vector<Claim> DifferenceClaims() {
  return {{"central_difference_bias_order", "Liang (2.2)", BiasOrder},
          {"central_difference_variance_order", "Liang (2.3)", VarianceOrder},
          {"cor_cfd_error_order", "Liang, Proposition 2.2", CorCfdOrder},
          {"cor_cfd_variance", "Liang, Proposition 2.2", CorCfdVariance}};
}

}  // namespace stratopt
