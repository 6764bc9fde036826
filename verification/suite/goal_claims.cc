#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/sampling/input_map.h"
#include "stratopt/sampling/marginal.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/coverage.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

constexpr int kRuns = 400;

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
    std::vector<double> slacks;
    for (int run = 0; run < trial.Scaled(kRuns); ++run) {
      const auto [problem, exact] = Draw(trial, figure);
      const Evaluation found = Measure(trial, problem, sampler, 128);
      slacks.push_back(Slack(exact, found.estimate, found.interval));
    }
    const bool iid = sampler == Sampler::kIid;
    trial.Check(iid ? "coverage, iid" : "coverage, stratified",
                Coverage(slacks, 1), {0.95, Relation::kAtLeast},
                {"a tenth as wide", Coverage(slacks, 10)});
    if (!iid) continue;
    trial.Check("the same, if 1.5 times narrower", Coverage(slacks, 1.5),
                {0.95, Relation::kAtMost},
                {"four times as wide", Coverage(slacks, 1.5 / 4)});
  }
}

// An exponential decay, whose outputs share much of their noise.
void ParametersAreCovered(Trial& trial) {
  constexpr int kTimes = 12;
  constexpr double kSigma = 0.2;
  const auto curve = [](Point x, int time) {
    return x[0] * std::exp(-x[1] * time / 4);
  };
  for (const bool exact_data : {true, false}) {
    std::vector<double> slacks;
    for (int run = 0; run < trial.Scaled(kRuns); ++run) {
      const std::vector<double> truth = {trial.Draw(Real(4, 8)),
                                         trial.Draw(Real(0.4, 1))};
      Problem problem = {
          .objective =
              [&](Point x, Scenario& scenario) {
                Stream& stream = scenario.stream();
                const double shared = stream.Normal(1, 0.1);
                std::vector<double> outputs(kTimes);
                for (int time = 0; time < kTimes; ++time) {
                  outputs[time] =
                      shared * curve(x, time) + stream.Normal(0, 0.3);
                }
                scenario.SetOutputs({outputs.begin() + 1, outputs.end()});
                return outputs[0];
              },
          .start = {3, 0.3},
          .lower = {0.01},
          .upper = {20, 3},
          .noise = trial.Draw(
              rc::gen::element(Noise::kCommon, Noise::kIndependent))};
      Stream errors(trial.NewSeed());
      for (int time = 0; time < kTimes; ++time) {
        problem.observed.push_back(curve(truth, time) +
                                   (exact_data ? 0 : errors.Normal(0, kSigma)));
      }
      if (!exact_data) problem.sigma = {kSigma};
      const Result result =
          Minimize(problem,
                   {.budget = 100, .seed = trial.NewSeed(), .explain = false})
              .value();
      const Parameter parameter =
          result.calibration.value().parameters[run % 2];
      slacks.push_back(
          Slack(truth[run % 2], parameter.estimate, parameter.interval));
    }
    trial.Check(exact_data ? "exact data" : "data with sigmas",
                Coverage(slacks, 1), {0.95, Relation::kAtLeast},
                {"a third as wide", Coverage(slacks, 3)});
  }
}

}  // namespace

std::vector<Claim> GoalClaims() {
  constexpr const char* kSource = "the delta method; 95% confidence";
  return {{"quantile_orders_and_coverage", kSource, OrdersAndCoverage<0>},
          {"cvar_orders_and_coverage", kSource, OrdersAndCoverage<1>},
          {"std_orders_and_coverage", kSource, OrdersAndCoverage<2>},
          {"ratio_orders_and_coverage", kSource, OrdersAndCoverage<3>},
          {"prob_orders_and_coverage", kSource, OrdersAndCoverage<4>},
          {"calibrated_parameters_are_covered", "95% confidence",
           ParametersAreCovered}};
}

}  // namespace stratopt
