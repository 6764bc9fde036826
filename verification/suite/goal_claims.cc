#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/sampling/input_map.h"
#include "stratopt/sampling/marginal.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/coverage.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

// An expression of y = location + scale * e and w = 2 + sqrt(u), where e is the
// exponential quantile of the uniform u.
struct Figure {
  const char* text;
  double (*exact)(double location, double scale);
};

// None is Lipschitz in u, so strata leave a variance of order n^-2.
constexpr std::array<Figure, 5> kFigures = {
    {{"quantile(y, 0.9)",
      [](double location, double scale) {
        return location + scale * std::log(10);
      }},
     {"cvar(y, 0.9)",
      [](double location, double scale) {
        return location + scale * (1 + std::log(10));
      }},
     {"std(y)", [](double, double scale) { return scale; }},
     {"y / w",
      [](double location, double scale) { return (location + scale) * 3 / 8; }},
     {"prob(w > 2.9)", [](double, double) { return 0.19; }}}};

struct Instance {
  Problem problem;
  double exact;
};

Instance Draw(Trial& trial, const Figure& figure) {
  const double location = trial.Draw(Real(-3, 3));
  const double scale = trial.Draw(Real(0.2, 5));
  return {{.objective =
               [=](Point, Scenario& scenario) {
                 scenario.SetOutputs({2 + std::sqrt(scenario.input(0))});
                 return location - scale * std::log1p(-scenario.input(0));
               },
           .start = {0},
           .inputs = Independent({Uniform(0, 1)}),
           .outputs = {"y", "w"},
           .objective_expression = figure.text},
          figure.exact(location, scale)};
}

Evaluation Measure(Trial& trial, const Problem& problem, Sampler sampler,
                   int64_t calls) {
  return Evaluate(problem, problem.start,
                  {.replications = calls,
                   .seed = trial.NewSeed(),
                   .sampler = sampler})
      .value();
}

Estimate VarianceSlope(Trial& trial, const Figure& figure, Sampler sampler) {
  return MeasureMean(trial.Scaled(24), [&](int) {
    const auto [problem, exact] = Draw(trial, figure);
    const std::vector<double> sizes = {256, 4096};
    std::vector<double> squares(sizes.size());
    for (int repeat = 0; repeat < 12; ++repeat) {
      for (size_t i = 0; i < sizes.size(); ++i) {
        squares[i] += std::pow(
            Measure(trial, problem, sampler, std::llround(sizes[i])).estimate -
                exact,
            2);
      }
    }
    return LogLogSlope(sizes, squares);
  });
}

template <size_t kFigure>
void OrdersAndCoverage(Trial& trial) {
  const Figure& figure = kFigures[kFigure];
  const Estimate plain = VarianceSlope(trial, figure, Sampler::kIid);
  const Estimate stratified =
      VarianceSlope(trial, figure, Sampler::kStratified);
  trial.Check("variance in n, iid", plain, {-1},
              {"strata in their place", stratified});
  // A deviation's error is mostly that of the last stratum, whose variance
  // grows as log^2 n. That adds 2 / log n to the order.
  trial.Check("variance in n, stratified", stratified,
              {-2, Relation::kEqual, 0.3},
              {"iid points in their place", plain});
  for (const Sampler sampler : {Sampler::kIid, Sampler::kStratified}) {
    const Slacks slacks = RunUntilCovered(trial, 1, [&](Slacks& runs) {
      const auto [problem, exact] = Draw(trial, figure);
      const Evaluation found = Measure(trial, problem, sampler, 128);
      runs[0].push_back(Slack(exact, found.estimate, found.interval));
    });
    const bool iid = sampler == Sampler::kIid;
    CheckCoverage(trial, iid ? "coverage, iid" : "coverage, stratified", slacks,
                  {"a tenth as wide", LeastCoverage(slacks, 10)});
    if (iid) CheckWidth(trial, "the same", slacks, 1.5);
  }
}

// y is a standard lognormal times a scale, and w is as above. Half the runs
// turn its tail downwards. Each figure is that of a constraint.
void AddLognormalRun(Trial& trial, Sampler sampler, Slacks& slacks) {
  const double scale = trial.Draw(SignedReals(1, 0.2, 5))[0];
  const double mean = scale * std::exp(0.5);
  const std::array exact = {
      mean, std::abs(mean) * std::sqrt(std::expm1(1)),
      mean * std::erfc((NormalQuantile(0.9) - 1) / std::sqrt(2)) / 2 / 0.1,
      mean * 3 / 8};
  const Problem problem = {
      .objective =
          [=](Point, Scenario& scenario) {
            scenario.SetOutputs({2 + std::sqrt(scenario.input(0))});
            return scale * std::exp(NormalQuantile(scenario.input(0)));
          },
      .start = {0},
      .inputs = Independent({Uniform(0, 1)}),
      .outputs = {"y", "w"},
      .constraints = {"y <= 1", "std(y) <= 1",
                      scale > 0 ? "cvar(y, 0.9) <= 1" : "cvar(y, 0.1) <= 1",
                      "y / w <= 1"}};
  const Evaluation found = Measure(trial, problem, sampler, 128);
  for (size_t i = 0; i < exact.size(); ++i) {
    const ConstraintCheck& check = found.constraints[i];
    slacks[i].push_back(Slack(exact[i], check.estimate, check.interval));
  }
}

void LognormalIsCovered(Trial& trial) {
  constexpr std::array<std::pair<const char*, Sampler>, 4> kSamplers = {
      {{"iid", Sampler::kIid},
       {"nested grid", Sampler::kStratified},
       {"Latin hypercube", Sampler::kLatinHypercube},
       {"Sobol'", Sampler::kSobol}}};
  for (const auto& [name, sampler] : kSamplers) {
    const Slacks slacks = RunUntilCovered(trial, 4, [&](Slacks& found) {
      AddLognormalRun(trial, sampler, found);
    });
    CheckCoverage(trial, absl::StrCat(name, ": mean, std, CVaR and ratio"),
                  slacks, {"a third as wide", LeastCoverage(slacks, 3)});
    CheckWidth(trial, "the same", slacks, 2);
  }
}

// Strata leave the deviation of a uniform so little error that the least bias
// would put it outside every interval.
void BoundedDeviationIsCovered(Trial& trial) {
  for (const Sampler sampler : {Sampler::kStratified, Sampler::kSobol}) {
    const Slacks slacks = RunUntilCovered(trial, 1, [&](Slacks& runs) {
      const double width = trial.Draw(Real(0.2, 5));
      const Problem problem = {
          .objective = [](Point,
                          Scenario& scenario) { return scenario.input(0); },
          .start = {0},
          .inputs = Independent({Uniform(1, 1 + width)}),
          .outputs = {"y"},
          .objective_expression = "std(y)"};
      const Evaluation found = Measure(trial, problem, sampler, 1024);
      runs[0].push_back(
          Slack(width / std::sqrt(12), found.estimate, found.interval));
    });
    CheckCoverage(trial, sampler == Sampler::kSobol ? "Sobol'" : "nested grid",
                  slacks, {"a third as wide", LeastCoverage(slacks, 3)});
    CheckWidth(trial, "the same", slacks, 1.5);
  }
}

struct Fit {
  const char* name;
  // Of the data's errors, and of each output's own noise.
  double sigma;
  double noise;
  bool sigma_is_given = false;
  // Whether the true rate is on its upper bound.
  bool on_bound = false;
};

// An exponential decay, whose outputs share much of their noise.
void AddFit(Trial& trial, const Fit& fit, Slacks& slacks) {
  constexpr int kTimes = 12;
  const auto curve = [](Point x, int time) {
    return x[0] * std::exp(-x[1] * time / 4);
  };
  const std::vector<double> truth = {trial.Draw(Real(4, 8)),
                                     trial.Draw(Real(0.4, 1))};
  Problem problem = {
      .objective =
          [&](Point x, Scenario& scenario) {
            Stream& stream = scenario.stream();
            const double shared = 1 + fit.noise / 3 * stream.Normal();
            std::vector<double> outputs(kTimes);
            for (int time = 0; time < kTimes; ++time) {
              outputs[time] =
                  shared * curve(x, time) + fit.noise * stream.Normal();
            }
            scenario.SetOutputs({outputs.begin() + 1, outputs.end()});
            return outputs[0];
          },
      .start = {3, 0.3},
      .lower = {0.01},
      .upper = {20, fit.on_bound ? truth[1] : 3},
      .noise =
          trial.Draw(rc::gen::element(Noise::kCommon, Noise::kIndependent))};
  Stream errors(trial.NewSeed());
  for (int time = 0; time < kTimes; ++time) {
    problem.observed.push_back(curve(truth, time) +
                               fit.sigma * errors.Normal());
  }
  if (fit.sigma_is_given) problem.sigma = {fit.sigma};
  const Result result =
      Minimize(problem,
               {.budget = 100, .seed = trial.NewSeed(), .explain = false})
          .value();
  for (size_t i = 0; i < (fit.on_bound ? 1 : 2); ++i) {
    const Parameter parameter = result.calibration.value().parameters[i];
    slacks[i].push_back(
        Slack(truth[i], parameter.estimate, parameter.interval));
  }
}

void CheckFit(Trial& trial, const Fit& fit) {
  const Slacks slacks = RunUntilCovered(
      trial, 2, [&](Slacks& found) { AddFit(trial, fit, found); });
  CheckCoverage(trial, fit.name, slacks,
                {"a third as wide", LeastCoverage(slacks, 3)});
  CheckWidth(trial, "the same", slacks, 1.5);
}

void ParametersAreCovered(Trial& trial) {
  CheckFit(trial, {"exact data", 0, 0.3});
  CheckFit(trial, {"data with sigmas", 0.2, 0.3, true});
}

void CoveredWithNoSigma(Trial& trial) {
  CheckFit(trial, {"an exact model", 0.2, 0});
  CheckFit(trial, {"a noisy model", 0.2, 0.3});
  CheckFit(trial, {"errors as small as the simulation's", 0.05, 0.3});
  CheckFit(trial, {"beside a parameter on its bound", 0.2, 0, false, true});
}

}  // namespace

std::vector<Claim> GoalClaims() {
  constexpr const char* kSource = "the delta method; 95% confidence";
  return {
      {"quantile_orders_and_coverage", kSource, OrdersAndCoverage<0>},
      {"cvar_orders_and_coverage", kSource, OrdersAndCoverage<1>},
      {"std_orders_and_coverage", kSource, OrdersAndCoverage<2>},
      {"ratio_orders_and_coverage", kSource, OrdersAndCoverage<3>},
      {"prob_orders_and_coverage", kSource, OrdersAndCoverage<4>},
      {"lognormal_figures_are_covered", "95% confidence", LognormalIsCovered},
      {"uniform_deviation_is_covered", "95% confidence",
       BoundedDeviationIsCovered},
      {"calibrated_parameters_are_covered", "95% confidence",
       ParametersAreCovered},
      {"parameters_are_covered_with_no_sigma", "95% confidence",
       CoveredWithNoSigma}};
}

}  // namespace stratopt
