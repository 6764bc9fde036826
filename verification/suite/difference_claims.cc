#include <cmath>

#include "stratopt/sampling/cor_cfd.h"
#include "stratopt/sampling/finite_difference.h"
#include "stratopt/verification/suite/claims.h"

namespace stratopt {
namespace {

// amplitude sin(x) + sigma N(0, 1), to be differentiated at `center`.
struct NoisySine {
  explicit NoisySine(Trial& trial)
      : center(trial.Draw(Real(-3, 3))),
        amplitude(trial.Draw(Real(5, 15))),
        sigma(trial.Draw(Real(0.1, 0.3))),
        stream(trial.NewSeed()) {}
  double operator()(double x) {
    return amplitude * std::sin(x) + stream.Normal(0, sigma);
  }
  // What the noise adds to a central difference.
  double Noise(double step, double pairs) {
    return CentralDifference(std::ref(*this), center, step, std::llround(pairs))
               ->mean -
           amplitude * std::cos(center) * std::sin(step) / step;
  }

  double center;
  double amplitude;
  double sigma;
  Stream stream;
};

// The slope of the mean square of `error` against the sizes.
Estimate SquareSlope(
    Trial& trial, const std::vector<double>& sizes,
    const std::function<double(NoisySine&, double size)>& error) {
  return MeasureMean(trial.Scaled(40), [&](int) {
    NoisySine sine(trial);
    std::vector<double> squares(sizes.size());
    for (size_t i = 0; i < sizes.size(); ++i) {
      for (int repeat = 0; repeat < 50; ++repeat) {
        squares[i] += std::pow(error(sine, sizes[i]), 2);
      }
    }
    return LogLogSlope(sizes, squares);
  });
}

void BiasOrder(Trial& trial) {
  const auto slope = [&](bool one_sided) {
    double rate = 0;
    double x = 0;
    return MeasureSlope(
        Geometric(0.01, 0.5, 4), trial.Scaled(30), [&](double step, int) {
          if (step == 0.01) {
            rate = trial.Draw(Real(0.5, 1));
            x = trial.Draw(Real(-2, 2));
          }
          return CentralDifference([&](double y) { return std::exp(rate * y); },
                                   x, step, 1,
                                   {.lower = one_sided ? x : -HUGE_VAL})
                     ->mean -
                 rate * std::exp(rate * x);
        });
  };
  trial.Check("in the step", slope(false), {2, Relation::kEqual, 1e-4},
              {"a one-sided difference", slope(true)});
}

void VarianceOrder(Trial& trial) {
  const auto in_pairs = [&](double power) {
    return SquareSlope(trial, Geometric(4, 4, 4),
                       [&](NoisySine& sine, double pairs) {
                         return sine.Noise(0.1, std::pow(pairs, power));
                       });
  };
  const auto in_step = [&](double power) {
    return SquareSlope(trial, Geometric(1, 0.25, 4),
                       [&](NoisySine& sine, double step) {
                         return sine.Noise(std::pow(step, power), 4);
                       });
  };
  trial.Check("in the pairs", in_pairs(1), {-1},
              {"only n^0.8 of the pairs used", in_pairs(0.8)});
  trial.Check("in the step", in_step(1), {-2},
              {"a step of h^0.9", in_step(0.9)});
}

// sigma (s + C s^2 + B s^3 + D s^5 + N(0, 1)), for s = x - center. The
// proposition is a limit in which the best step is far below the pilot steps,
// and a huge B gets there at once. Its results are in units of sigma.
struct Quintic {
  explicit Quintic(Trial& trial)
      : center(trial.Draw(Real(-3, 3))),
        sigma(std::exp(trial.Draw(Real(-3, 1)))),
        second(trial.Draw(Real(0, 1e3))),
        third(1e11 * trial.Draw(Real(1, 3))),
        stream(trial.NewSeed()) {}
  double operator()(double x) {
    const double s = x - center;
    return sigma * (s * (1 + s * (second + s * (third + fifth * s * s))) +
                    stream.Normal());
  }
  double BestStep(double pairs) const {
    return std::pow(4 * pairs * third * third, -1.0 / 6);
  }
  CorCfdEstimate Differentiate(const std::vector<double>& steps, int64_t pairs,
                               const CorCfdOptions& options) {
    CorCfd slope = *CorCfd::Create(center, steps, options);
    slope.AddPairs(std::ref(*this), pairs);
    const CorCfdEstimate estimate = slope.estimate();
    return {.derivative = estimate.derivative / sigma, .step = estimate.step};
  }
  CorCfdEstimate Differentiate(double pairs) {
    const auto count = static_cast<int64_t>(pairs);
    return Differentiate(PilotSteps(1, count), count,
                         {.limit_residuals = false});
  }
  double ErrorAt(double step, double pairs) {
    return CentralDifference(std::ref(*this), center, step,
                             static_cast<int64_t>(pairs))
                   ->mean /
               sigma -
           1;
  }

  double center;
  double sigma;
  double second;
  double third;
  double fifth = 0;
  Stream stream;
};

void CorCfdOrder(Trial& trial) {
  const auto slope = [&](const std::function<double(Quintic&, double)>& value) {
    return MeasureSlope(Geometric(100, 4, 4), trial.Scaled(400),
                        [&](double pairs, int) {
                          Quintic function(trial);
                          function.third = 1e11;
                          RunningMoments values;
                          for (int repeat = 0; repeat < 5; ++repeat) {
                            values.Add(value(function, pairs));
                          }
                          return values.mean();
                        });
  };
  // The best step for a one-sided difference falls as n^(-1/4).
  const auto one_sided = [](const Quintic& function, double pairs) {
    return function.BestStep(100) / 4 * std::pow(pairs / 100, -0.25);
  };
  // The estimate of the noise is off by 1 / n, and that is all.
  constexpr double kAllowance = 0.01;
  constexpr const char* kFault = "a step of order n^(-1/4)";
  trial.Check("squared error against the pairs",
              slope([](Quintic& function, double pairs) {
                return std::pow(function.Differentiate(pairs).derivative - 1,
                                2);
              }),
              {-2.0 / 3, Relation::kEqual, kAllowance},
              {kFault, slope([&](Quintic& function, double pairs) {
                 return std::pow(
                     function.ErrorAt(one_sided(function, pairs), pairs), 2);
               })});
  trial.Check(
      "its step against the pairs", slope([](Quintic& function, double pairs) {
        return function.Differentiate(pairs).step;
      }),
      {-1.0 / 6, Relation::kEqual, kAllowance}, {kFault, slope(one_sided)});
}

// The entries of Pc in Proposition 2.2: what is left of the c_k once they are
// regressed on their squares.
std::vector<double> Residuals(const std::vector<double>& steps) {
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
  std::vector<double> residuals = steps;
  for (double& step : residuals) {
    step -= firsts.mean() + slope * (step * step - squares.mean());
  }
  return residuals;
}

void CorCfdBias(Trial& trial) {
  const std::vector<double> c = {0.2, 0.4, 0.6, 0.8, 1};
  const std::vector<double> residuals = Residuals(c);
  double lambda = 0;
  for (size_t k = 0; k < c.size(); ++k) {
    lambda += residuals[k] * std::pow(c[k], 4);
  }
  for (const double second_term : {0.0, 1.0}) {
    const auto ratio = [&](bool plain) {
      return MeasureMean(trial.Scaled(3000), [&](int) {
        const double pairs = 5.0 * trial.Draw(rc::gen::element(40, 100, 250));
        Quintic function(trial);
        const double first = std::cbrt(function.third / (4 * pairs));
        // The D that makes the second term this multiple of the first.
        function.fifth = second_term * first * std::sqrt(5) * std::cbrt(pairs) /
                         (std::cbrt(2 * function.third) * lambda);
        const double error =
            plain ? function.ErrorAt(0.8 * function.BestStep(pairs), pairs)
                  : function.Differentiate(pairs).derivative - 1;
        return error / (first * (1 + second_term));
      });
    };
    trial.Check(second_term == 0 ? "over equation (2.5), with D = 0"
                                 : "the same, where its two terms are equal",
                ratio(false), {1, Relation::kEqual, 0.01},
                {"plain differences at 0.8 of the best step", ratio(true)});
  }
}

// q / K of equation (2.6).
double VarianceFactor(const std::vector<double>& steps) {
  const std::vector<double> residuals = Residuals(steps);
  RunningMoments squares;
  for (size_t k = 0; k < steps.size(); ++k) {
    squares.Add(std::pow(residuals[k] / steps[k], 2));
  }
  return squares.mean();
}

void CorCfdVariance(Trial& trial) {
  constexpr int kPairs = 1000;
  const auto ratio = [&](bool plain) {
    return MeasureMean(trial.Scaled(160), [&](int) {
      // Steps a thousand times the best stand in for n tending to infinity.
      const std::vector<double> steps =
          Geometric(trial.Draw(Real(100, 200)), trial.Draw(Real(1.3, 1.6)), 5);
      Quintic function(trial);
      function.third = trial.Draw(Real(1, 3));
      RunningMoments estimates;
      for (int repeat = 0; repeat < 50; ++repeat) {
        if (plain) {
          estimates.Add(function.ErrorAt(function.BestStep(kPairs), kPairs));
          continue;
        }
        estimates.Add(function.Differentiate(steps, kPairs, {}).derivative);
      }
      return estimates.variance() /
             (std::cbrt(std::pow(function.third / kPairs, 2) / 2) *
              VarianceFactor(steps));
    });
  };
  trial.Check("over equation (2.6)", ratio(false), {1, Relation::kEqual, 0.01},
              {"plain differences at the best step", ratio(true)});
}

struct Likeness {
  RunningMoments shifts;
  RunningMoments spreads;
};

// Of the quotients of 10 sin x at 0 to those taken at the best step, in units
// of the latter's deviation. The paper does not give its ten pilot steps.
Likeness MeasureLikeness(Trial& trial, bool uniform, bool transformed) {
  constexpr int kPairs = 100;
  const double best = std::pow(4 * kPairs * std::pow(10.0 / 6, 2), -1.0 / 6);
  const double variance = 1 / (2 * best * best);
  const std::vector<double> steps = {0.5, 0.6, 0.7, 0.8, 0.9,
                                     1.0, 1.1, 1.2, 1.3, 1.4};
  Likeness likeness;
  for (int batch = 0; batch < trial.Scaled(400); ++batch) {
    Stream stream(trial.NewSeed());
    const auto function = [&](double x) {
      return 10 * std::sin(x) +
             (uniform ? std::sqrt(3) * stream.Uniform(-1, 1) : stream.Normal());
    };
    CorCfd slope = *CorCfd::Create(0, steps);
    slope.AddPairs(function, kPairs);
    CorCfdEstimate estimate = slope.estimate();
    if (!transformed) {
      RunningMoments quotients;
      for (int i = 0; i < kPairs; ++i) {
        quotients.Add(CentralDifference(function, 0, steps[i % 10], 1)->mean);
      }
      estimate = {quotients.mean(), quotients.variance()};
    }
    likeness.shifts.Add((estimate.derivative - 10 * std::sin(best) / best) /
                        std::sqrt(variance));
    likeness.spreads.Add(estimate.sample_variance / variance);
  }
  return likeness;
}

void TransformedSamples(Trial& trial) {
  for (const bool uniform : {false, true}) {
    const std::string noise = uniform ? "uniform noise: " : "normal noise: ";
    const Likeness right = MeasureLikeness(trial, uniform, true);
    const Likeness wrong = MeasureLikeness(trial, uniform, false);
    constexpr const char* kFault = "the pilot quotients as they are";
    // The fifth derivative takes a tenth from the estimate of B, and 0.06, or
    // 0.03 deviations, from the fit's value at 0.
    trial.Check(noise + "shift of the mean", right.shifts.estimate(),
                {0, Relation::kEqual, 0.03}, {kFault, wrong.shifts.estimate()});
    trial.Check(noise + "ratio of the variances", right.spreads.estimate(),
                {1, Relation::kEqual, 0.1}, {kFault, wrong.spreads.estimate()});
  }
}

}  // namespace

std::vector<Claim> DifferenceClaims() {
  return {{"central_difference_bias_order", "Liang (2.2)", BiasOrder},
          {"central_difference_variance_order", "Liang (2.3)", VarianceOrder},
          {"cor_cfd_error_order", "Liang, Proposition 2.2", CorCfdOrder},
          {"cor_cfd_bias", "Liang (2.5)", CorCfdBias},
          {"cor_cfd_variance", "Liang (2.6)", CorCfdVariance},
          {"cor_cfd_quotients_look_optimal", "Liang, Figure 1",
           TransformedSamples}};
}

}  // namespace stratopt
