// Least-squares functions of Moré, Garbow and Hillstrom under noise, and small
// simulations. Every optimum is known in closed form.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "stratopt/benchmarks/scoring/suites.h"
#include "stratopt/sampling/distributions.h"
#include "stratopt/sampling/marginal.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
using Values = std::vector<double>;
using Residuals = std::function<Values(const Values&)>;

// Maps the solver's variables to the function's: a shift, a scaling, and a turn
// by `angle` in each neighbouring pair of axes.
struct Disguise {
  Values Remove(Point x) const {
    Values y(x.size());
    for (size_t i = 0; i < y.size(); ++i) {
      y[i] = x[i] / scales[i % scales.size()] - shift;
    }
    for (size_t i = 1; i < y.size(); ++i) Turn(y, i, angle);
    return y;
  }
  Values Apply(Values y) const {
    for (size_t i = y.size() - 1; i >= 1; --i) Turn(y, i, -angle);
    for (size_t i = 0; i < y.size(); ++i) {
      y[i] = (y[i] + shift) * scales[i % scales.size()];
    }
    return y;
  }
  static void Turn(Values& y, size_t i, double by) {
    const double first = y[i - 1];
    y[i - 1] = std::cos(by) * first - std::sin(by) * y[i];
    y[i] = std::sin(by) * first + std::cos(by) * y[i];
  }

  double shift = 0;
  double angle = 0;
  Values scales = {1};
};

// Common noise goes on each residual, and independent noise on the sum. Neither
// moves the optimum.
Subject LeastSquares(const char* name, const Residuals& residuals,
                     const Values& start, const Values& best,
                     const Disguise& disguise, Noise noise, double deviation,
                     int64_t budget) {
  const auto objective = [=](Point x, Scenario& scenario) {
    double sum = noise == Noise::kIndependent
                     ? scenario.stream().Normal(0, deviation)
                     : 0;
    size_t input = 0;
    for (double residual : residuals(disguise.Remove(x))) {
      if (noise == Noise::kInputsOnly) {
        residual += deviation * scenario.input(input++);
      }
      if (noise == Noise::kCommon) {
        residual += scenario.stream().Normal(0, deviation);
      }
      sum += residual * residual;
    }
    return sum;
  };
  const size_t inputs =
      noise == Noise::kInputsOnly ? residuals(start).size() : 0;
  return {name,
          {{.objective = objective,
            .start = disguise.Apply(start),
            .inputs = Independent(std::vector(inputs, Normal(0, 1))),
            .noise = noise},
           budget,
           disguise.Apply(best)},
          noise == Noise::kIndependent ? 8 : 65536};
}

Values Beale(const Values& y) {
  return {1.5 - y[0] * (1 - y[1]), 2.25 - y[0] * (1 - y[1] * y[1]),
          2.625 - y[0] * (1 - y[1] * y[1] * y[1])};
}

Values HelicalValley(const Values& y) {
  const double turn =
      std::atan(y[1] / y[0]) / (2 * std::numbers::pi) + (y[0] < 0 ? 0.5 : 0);
  return {10 * (y[2] - 10 * turn), 10 * (std::hypot(y[0], y[1]) - 1), y[2]};
}

Values PowellSingular(const Values& y) {
  return {y[0] + 10 * y[1], std::sqrt(5) * (y[2] - y[3]),
          std::pow(y[1] - 2 * y[2], 2),
          std::sqrt(10) * std::pow(y[0] - y[3], 2)};
}

Values Wood(const Values& y) {
  return {10 * (y[1] - y[0] * y[0]),
          1 - y[0],
          std::sqrt(90) * (y[3] - y[2] * y[2]),
          1 - y[2],
          std::sqrt(10) * (y[1] + y[3] - 2),
          (y[1] - y[3]) / std::sqrt(10)};
}

Values ExtendedRosenbrock(const Values& y) {
  Values residuals;
  for (size_t i = 0; i < y.size(); i += 2) {
    residuals.insert(residuals.end(),
                     {10 * (y[i + 1] - y[i] * y[i]), 1 - y[i]});
  }
  return residuals;
}

Values VariablyDimensioned(const Values& y) {
  Values residuals;
  double sum = 0;
  for (const double value : y) {
    residuals.push_back(value - 1);
    sum += static_cast<double>(residuals.size()) * (value - 1);
  }
  residuals.insert(residuals.end(), {sum, sum * sum});
  return residuals;
}

// Its curvatures span four decades.
Values Ellipsoid(Values y) {
  for (size_t i = 0; i < y.size(); ++i) {
    y[i] *= std::pow(
        100, static_cast<double>(i) / static_cast<double>(y.size() - 1));
  }
  return y;
}

// Kinks and heavy tails.
Subject MedianRegression() {
  const Values truth = {2, -1, 0.5, 3, -2, 1};
  const auto objective = [=, error = StudentT(2)](Point x, Scenario& scenario) {
    double residual = error.Quantile(scenario.stream().Uniform());
    for (size_t i = 0; i < x.size(); ++i) {
      residual += (truth[i] - x[i]) * scenario.stream().Normal(0.5);
    }
    return std::abs(residual);
  };
  return {"median_regression",
          {{.objective = objective, .start = Values(6)}, 10000, truth},
          65536};
}

// The predictors' units are a thousand times apart, and the start does not show
// it.
Subject LogisticLikelihood() {
  const Values units = {1, 30, 0.03, 1, 10};
  const Values truth = {0.5, 0.03, -25, -1, 0.08};
  const auto objective = [=](Point x, Scenario& scenario) {
    double loss = 0;
    for (int row = 0; row < 5; ++row) {
      double fitted = 0;
      double actual = 0;
      for (size_t i = 0; i < x.size(); ++i) {
        const double predictor = units[i] * scenario.stream().Normal(0.3);
        fitted += x[i] * predictor;
        actual += truth[i] * predictor;
      }
      const double margin =
          scenario.stream().Uniform() < 1 / (1 + std::exp(-actual)) ? fitted
                                                                    : -fitted;
      loss += std::max(0.0, -margin) + std::log1p(std::exp(-std::abs(margin)));
    }
    return loss;
  };
  return {"logistic_likelihood",
          {{.objective = objective, .start = Values(5)}, 6000, truth},
          32768};
}

// Four products whose demands are a thousand times apart; one is not worth
// stocking.
Subject StockLevels() {
  const Values means = {2, 40, 2000, 10};
  const Values prices = {10, 0.15, 0.004, 0.08};
  const auto objective = [=](Point x, Scenario& scenario) {
    double cost = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      cost += x[i] / means[i] -
              prices[i] * std::min(x[i], means[i] * scenario.input(i));
    }
    return cost;
  };
  Values best;
  for (size_t i = 0; i < means.size(); ++i) {
    best.push_back(means[i] * std::max(0.0, std::log(prices[i] * means[i])));
  }
  return {"stock_levels",
          {{.objective = objective,
            .start = {1, 10, 500, 10},
            .lower = {0},
            .inputs = Independent(std::vector(4, Exponential(1))),
            .noise = Noise::kInputsOnly},
           4000,
           best},
          16384};
}

// Each scenario jumps where a part fails before it is replaced.
Subject ReplacementAges() {
  const Values lives = {5, 8, 12};
  const auto objective = [=](Point x, Scenario& scenario) {
    double cost = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      const double life = lives[i] * std::cbrt(scenario.stream().Exponential());
      cost += (life < x[i] ? 1 : 0) - std::min(life, x[i]) / lives[i];
    }
    return cost;
  };
  Values best = lives;
  for (double& age : best) age /= std::sqrt(3);
  return {"replacement_ages",
          {{.objective = objective,
            .start = {9, 2, 15},
            .lower = {0},
            .upper = {20}},
           5000,
           best},
          262144};
}

// Three M/M/1 stations, each started from its steady state, which makes the
// mean sojourn exactly 1 / (rate - 1).
Subject StationRates() {
  const Values prices = {1, 0.25, 4};
  const auto objective = [=](Point x, Scenario& scenario) {
    constexpr int kJobs = 20;
    double cost = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      double sojourn = scenario.stream().Exponential(1 / (x[i] - 1));
      for (int job = 0; job < kJobs; ++job) {
        sojourn = std::max(0.0, sojourn - scenario.stream().Exponential()) +
                  scenario.stream().Exponential(1 / x[i]);
        cost += sojourn / kJobs;
      }
      cost += prices[i] * x[i];
    }
    return cost;
  };
  return {"station_rates",
          {{.objective = objective, .start = {6, 6, 6}, .lower = {1.01}},
           3000,
           {2, 3, 1.5}},
          32768};
}

// A well in a plateau, with skewed and heavy-tailed noise.
Subject Plateau() {
  const auto objective = [](Point x, Scenario& scenario) {
    return -std::exp(-(std::pow(x[0] - 7, 2) + std::pow(x[1] - 2, 2) +
                       std::pow(x[2] - 6, 2)) /
                     8) +
           0.03 * std::exp(scenario.stream().Normal(0, 1.2));
  };
  return {"plateau",
          {{.objective = objective,
            .start = {4, 5, 3},
            .lower = {0},
            .upper = {10},
            .noise = Noise::kIndependent},
           5000,
           {7, 2, 6}},
          8};
}

// Lopsided, so that wide probes mislead, and with two variables on their
// bounds.
Subject Lopsided() {
  const auto objective = [](Point x, Scenario& scenario) {
    double sum = scenario.stream().Normal(0, 0.2);
    for (const double value : x) sum += std::exp(value) - value;
    return sum;
  };
  return {"lopsided",
          {{.objective = objective,
            .start = Values(5, 2),
            .lower = {-9, -9, -9, 0.5, 1},
            .noise = Noise::kIndependent},
           8000,
           {0, 0, 0, 0.5, 1}},
          8};
}

// The start gives no hint that the optimum is thousands of units away.
Subject Distant() {
  const Values best = {3000, -500, 0.02};
  const auto objective = [=](Point x, Scenario& scenario) {
    double sum = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      sum += std::hypot(
          1, 4 * (x[i] / best[i] - scenario.stream().Normal(1, 0.3)));
    }
    return sum;
  };
  return {"distant",
          {{.objective = objective, .start = Values(3)}, 4000, best},
          65536};
}

}  // namespace

std::vector<Subject> SecondSuite() {
  return {
      LeastSquares("beale", Beale, {1, 1}, {3, 0.5}, {-4, 0.5},
                   Noise::kIndependent, 0.1, 5000),
      LeastSquares("helical_valley", HelicalValley, {-1, 0, 0}, {1, 0, 0},
                   {2, 0.7, {0.01}}, Noise::kCommon, 0.3, 6000),
      LeastSquares("powell_singular", PowellSingular, {3, -1, 0, 1}, Values(4),
                   {1, 0.4, {1, 1000}}, Noise::kIndependent, 0.5, 10000),
      LeastSquares("wood", Wood, {-3, -1, -3, -1}, Values(4, 1), {0, 0.3, {50}},
                   Noise::kInputsOnly, 0.5, 20000),
      LeastSquares("extended_rosenbrock", ExtendedRosenbrock,
                   {-1.2, 1, -1.2, 1, -1.2, 1}, Values(6, 1), {3, 0.6},
                   Noise::kIndependent, 0.1, 30000),
      LeastSquares("variably_dimensioned", VariablyDimensioned, Values(25),
                   Values(25, 1), {0, 0.2}, Noise::kCommon, 0.2, 30000),
      LeastSquares("ellipsoid", Ellipsoid, Values(10, 1), Values(10), {5, 0.8},
                   Noise::kIndependent, 1, 20000),
      MedianRegression(),
      LogisticLikelihood(),
      StockLevels(),
      ReplacementAges(),
      StationRates(),
      Plateau(),
      Lopsided(),
      Distant()};
}

}  // namespace stratopt
