// No theorem covers `auto`, so its orders are set beside those that no method
// can beat, and its intervals and verdicts are held to what they say.

#include <array>
#include <bit>
#include <cmath>
#include <iterator>
#include <map>

#include "stratopt/base/text.h"
#include "stratopt/sampling/distributions.h"
#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/coverage.h"
#include "stratopt/verification/suite/objectives.h"
#include "stratopt/verification/suite/runs.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
using AddNoise = std::function<Problem(const Landscape&)>;

Estimate GapSlope(Trial& trial, const AddNoise& add_noise, Sampler sampler,
                  int batches, const AutoOptions& options = {}) {
  const std::vector<double> calls = Geometric(2000, 1.5, 11);
  return MeasureMean(trial.Scaled(batches), [&](int) {
    const Landscape landscape =
        trial.Draw(RandomLandscape(2, 3, Landscape::kConvex));
    const double least = landscape.Least();
    const auto records = Trace(add_noise(landscape), Auto(options),
                               {.budget = static_cast<int64_t>(calls.back()),
                                .seed = trial.NewSeed(),
                                .sampler = sampler});
    return SlopeInCalls(records, calls, [&](const IterationRecord& record) {
      return landscape.Value(record.x) - least;
    });
  });
}

// As if the search went round and round its first hundred scenarios.
Problem Recycling(Problem problem, double deviation, uint64_t seed) {
  problem.objective = [objective = problem.objective, deviation, seed](
                          Point x, Scenario& scenario) {
    Stream stream(seed, scenario.number() % 100);
    const std::array inputs = {stream.Normal(0, deviation),
                               stream.Normal(0, deviation)};
    Scenario again(0, 0, inputs);
    return objective(x, again);
  };
  return problem;
}

void IndependentOrder(Trial& trial) {
  const AddNoise noisy = [](const Landscape& landscape) {
    return WithAdditiveNoise(landscape, 1, 0.1);
  };
  trial.Check("against calls, where the limit is -2/3",
              GapSlope(trial, noisy, Sampler::kIid, 90),
              {-0.5, Relation::kBelow},
              {"probes and gains that never shrink",
               GapSlope(trial, noisy, Sampler::kIid, 60,
                        {.adapt_level = false, .anneal = false})});
}

Problem Common(const Landscape& landscape) {
  return WithCommonNoise(landscape, 0.3);
}

void CommonOrder(Trial& trial) {
  const AddNoise recycling = [&](const Landscape& landscape) {
    return Recycling(Common(landscape), 0.3, trial.NewSeed());
  };
  trial.Check(
      "against calls, where the limit is -1",
      GapSlope(trial, Common, Sampler::kIid, 100), {-2.0 / 3, Relation::kBelow},
      {"one fixed sample", GapSlope(trial, recycling, Sampler::kIid, 20)});
}

// The first 2^m points of a Sobol' sequence have a 2^m-th of an axis each. This
// is how many of a run's scenarios share one, over how many independent ones
// would. The gap's order cannot show it: that holds even if each round has a
// sequence of its own, since the rounds grow.
Estimate Crowding(Trial& trial, Sampler sampler) {
  return MeasureMean(trial.Scaled(50), [&](int) {
    Problem problem =
        Common(trial.Draw(RandomLandscape(2, 3, Landscape::kConvex)));
    std::map<int64_t, double> uniforms;
    problem.objective = [&, inputs = problem.inputs,
                         objective = problem.objective](Point x,
                                                        Scenario& scenario) {
      std::array<double, 2> u = {};
      inputs.Invert(scenario.inputs(), u).IgnoreError();
      uniforms[scenario.number()] = u[1];
      return objective(x, scenario);
    };
    Trace(problem, Auto(),
          {.budget = 8000, .seed = trial.NewSeed(), .sampler = sampler});
    // A round may skip as many points as it takes, and the first few scenarios
    // only find out what kind of noise there is.
    const auto cells = static_cast<double>(std::bit_ceil(4 * uniforms.size()));
    uniforms.erase(uniforms.begin(), std::next(uniforms.begin(), 20));
    std::map<double, int> counts;
    double pairs = 0;
    for (const auto& [number, u] : uniforms) {
      pairs += counts[std::floor(u * cells)]++;
    }
    const auto size = static_cast<double>(uniforms.size());
    return pairs * cells / (size * (size - 1) / 2);
  });
}

void OneSequence(Trial& trial) {
  trial.Check("scenarios that share a stratum, over iid's",
              Crowding(trial, Sampler::kSobol), {0, Relation::kAtMost},
              {"iid points in its place", Crowding(trial, Sampler::kIid)});
}

void AutoSobolOrder(Trial& trial) {
  trial.Check(
      "against calls, where the limit is -3",
      GapSlope(trial, Common, Sampler::kSobol, 40), {-1, Relation::kBelow},
      {"iid points in its place", GapSlope(trial, Common, Sampler::kIid, 40)});
}

// Of Student's intervals from the standard errors, for the estimate and the
// improvement. Each draw of the noise serves `repeats` scenarios.
void AddRun(Trial& trial, Noise noise, int repeats, Slacks& slacks) {
  // A third of them go to the start.
  constexpr int kFreshCalls = 90;
  const auto slack = [](double error, double standard_error, int calls) {
    return StudentT(calls - 1).Quantile(0.975) * standard_error /
           std::abs(error);
  };
  const Landscape landscape =
      trial.Draw(RandomLandscape(1, 3, Landscape::kRippled));
  const double sign = trial.Draw(rc::gen::element(1, -1));
  const Problem problem = {
      .objective =
          [&, seed = trial.NewSeed()](Point x, Scenario& scenario) {
            Stream stream(seed, scenario.number() / repeats);
            return sign * (landscape.Value(x) + stream.Normal() +
                           stream.Normal(0, 0.3) * x[0]);
          },
      .start = landscape.start,
      .noise = noise,
      .sense = sign > 0 ? Sense::kMinimize : Sense::kMaximize};
  const Result result = Minimize(problem, Auto(),
                                 {.budget = kFreshCalls + 30,
                                  .seed = trial.NewSeed(),
                                  .estimate_calls = kFreshCalls})
                            .value();
  const double value = landscape.Value(result.x);
  slacks[0].push_back(slack(sign * result.estimate - value,
                            result.standard_error, 2 * kFreshCalls / 3));
  if (result.x == landscape.start) return;
  slacks[1].push_back(slack(
      result.improvement.estimate - landscape.Value(landscape.start) + value,
      result.improvement.standard_error, kFreshCalls / 3));
}

void IntervalsCover(Trial& trial) {
  for (const Noise noise : {Noise::kIndependent, Noise::kCommon}) {
    const Slacks right = RunUntilCovered(
        trial, 2, [&](Slacks& found) { AddRun(trial, noise, 1, found); });
    Slacks wrong(2);
    for (int run = 0; run < trial.Scaled(100); ++run) {
      AddRun(trial, noise, 16, wrong);
    }
    const std::string kind =
        noise == Noise::kCommon ? "common noise" : "independent noise";
    CheckCoverage(trial, kind + ": the estimate and the improvement", right,
                  {"each scenario used 16 times", MostCoverage(wrong, 1)});
    CheckWidth(trial, "the same", right, 1.1);
  }
}

using Output = double (*)(Stream&);

// In the worst case, where the output's mean is 0.3 everywhere and the limit a
// hair to one side of that. Half the runs say the same of 1 less the output,
// with a lower limit.
bool VerdictIsWrong(Trial& trial, Output output, bool feasible,
                    double confidence) {
  const bool mirrored = trial.Draw(rc::gen::element(false, true));
  const double limit = feasible ? 0.3000001 : 0.2999999;
  const Problem problem = {
      .objective =
          [=](Point x, Scenario& scenario) {
            const double load = output(scenario.stream());
            scenario.SetOutputs({mirrored ? 1 - load : load});
            return x[0] * x[0] + scenario.stream().Normal();
          },
      .start = {trial.Draw(Real(1, 2))},
      .outputs = {"cost", "load"},
      .constraints = {mirrored ? "load >= " + FormatNumber(1 - limit)
                               : "load <= " + FormatNumber(limit)}};
  const Result result = Minimize(problem, Auto(),
                                 {.budget = 70,
                                  .seed = trial.NewSeed(),
                                  .estimate_calls = 50,
                                  .confidence = confidence})
                            .value();
  return result.constraints[0].verdict ==
         (feasible ? Compliance::kBroken : Compliance::kMet);
}

void VerdictsHold(Trial& trial) {
  const std::array<std::pair<std::string, Output>, 3> outputs = {
      {{"normal", [](Stream& stream) { return stream.Normal(0.3, 1); }},
       {"exponential", [](Stream& stream) { return stream.Exponential(0.3); }},
       {"0 or 1",
        [](Stream& stream) { return stream.Uniform() < 0.3 ? 1.0 : 0.0; }}}};
  for (const auto& [name, output] : outputs) {
    for (const bool feasible : {false, true}) {
      const Slacks slacks = RunUntilCovered(trial, 1, [&](Slacks& found) {
        found[0].push_back(
            Slack(!VerdictIsWrong(trial, output, feasible, 0.95)));
      });
      const Estimate rash = MeasureMean(trial.Scaled(100), [&](int) {
        return VerdictIsWrong(trial, output, feasible, 0.5) ? 0 : 1;
      });
      CheckCoverage(
          trial,
          name + (feasible ? ": not wrongly `broken`" : ": not wrongly `met`"),
          slacks, {"no margin for error", rash});
    }
  }
}

}  // namespace

std::vector<Claim> AutoClaims() {
  constexpr const char* kOrder = "the gap's order";
  return {{"auto_order_in_independent_noise", kOrder, IndependentOrder},
          {"auto_order_in_common_noise", kOrder, CommonOrder},
          {"auto_order_with_sobol_inputs", kOrder, AutoSobolOrder},
          {"auto_draws_one_sobol_sequence", "by construction", OneSequence},
          {"auto_intervals_cover", "95% intervals", IntervalsCover},
          {"auto_verdicts_hold", "95% confidence", VerdictsHold}};
}

}  // namespace stratopt
