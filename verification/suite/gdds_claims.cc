#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "stratopt/solvers/gdds/gdds.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/objectives.h"
#include "stratopt/verification/suite/runs.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

// One iteration, as the objective saw it.
struct Poll {
  bool failed() const { return after.x == x; }
  double MeanDifference(const std::vector<double>& point) const {
    return values.at(point).mean() - values.at(x).mean();
  }

  std::vector<double> x;
  double step = 0;
  std::map<std::vector<double>, RunningMoments> values;
  std::set<int64_t> scenarios;
  // The sample's gradient less the true one.
  Vector tilt;
  IterationRecord after;
};

// A run on the landscape plus a linear term whose slopes are standard normal.
// Each draw of them serves `repeats` scenarios.
std::vector<Poll> Polls(const Landscape& landscape, const GddsOptions& options,
                        int64_t budget, uint64_t seed, int repeats = 1) {
  const Vector zero = Vector::Zero(std::ssize(landscape.start));
  std::vector<Poll> polls;
  Poll poll = {.tilt = zero};
  int64_t calls = 0;
  const MeanFunction mean = Remembering(landscape);
  const Problem problem = {
      .objective =
          [&](Point x, Scenario& scenario) {
            Stream stream(seed, scenario.number() / repeats);
            double value = mean(x);
            for (Eigen::Index i = 0; i < zero.size(); ++i) {
              const double slope = stream.Normal();
              poll.tilt[i] += slope;
              value += slope * x[i];
            }
            ++calls;
            poll.scenarios.insert(scenario.number());
            poll.values[{x.begin(), x.end()}].Add(value);
            return value;
          },
      .start = landscape.start};
  Trace(problem, Gdds(options), {.budget = budget, .seed = seed},
        [&](const IterationRecord& record) {
          poll.tilt /= static_cast<double>(std::exchange(calls, 0));
          poll.after = record;
          if (record.iteration > 0 && !record.is_final) polls.push_back(poll);
          poll = {.x = record.x,
                  .step = record.iteration > 0 ? record.radius
                                               : *options.initial_step,
                  .tilt = zero};
          return false;
        });
  return polls;
}

// Equation (6), for the iteration after `poll`.
double WantedSize(const GddsOptions& options, const Poll& poll) {
  const double log_k = std::log(static_cast<double>(poll.after.iteration + 1));
  return std::max(
      static_cast<double>(*options.sample_size),
      std::ceil(*options.beta * (1 + std::pow(log_k, options.beta_power)) *
                log_k / std::pow(poll.after.radius, 2)));
}

GddsOptions Growing() {
  GddsOptions options = HaoOptions();
  options.min_step = 1e-9;
  options.beta = 1;
  return options;
}

GddsOptions FreshOfFixedSize() {
  GddsOptions options = Growing();
  options.schedule = GddsSchedule::kFixed;
  return options;
}

void AssertDecision(const GddsOptions& options, const Poll& poll) {
  RC_ASSERT(poll.values.size() == 2 * poll.x.size() + 1);
  double best = 0;
  for (const auto& [point, values] : poll.values) {
    RC_ASSERT(values.count() == poll.after.sample_size);
    best = std::min(best, poll.MeanDifference(point));
  }
  RC_ASSERT(poll.failed() ==
            (best >= -*options.decrease * poll.step * poll.step));
  RC_ASSERT(poll.failed() || poll.MeanDifference(poll.after.x) == best);
  RC_ASSERT(poll.after.radius ==
            poll.step * (poll.failed() ? options.shrink : options.expand));
}

// Step 1: a poll has one sample, which extends the last or shares nothing with
// it.
void AssertSample(const GddsOptions& options, const Poll& last,
                  const Poll& poll) {
  RC_ASSERT(std::ssize(poll.scenarios) == poll.after.sample_size);
  const auto kept = std::ranges::count_if(poll.scenarios, [&](int64_t number) {
    return last.scenarios.contains(number);
  });
  RC_ASSERT(kept == (options.cumulative ? std::min(std::ssize(last.scenarios),
                                                   std::ssize(poll.scenarios))
                                        : 0));
}

void GddsFollowsListing(Trial& trial) {
  trial.CheckAlways("the sample, the decrease test, the step and Table 1", [] {
    GddsOptions options = HaoOptions();
    options.initial_step = *Real(0.5, 2);
    options.expand = *Real(1, 2.5);
    options.shrink = *Real(0.3, 0.8);
    options.decrease = *Real(0, 2);
    options.schedule = *rc::gen::element(
        GddsSchedule::kFixed, GddsSchedule::kLinear, GddsSchedule::kAdaptive);
    options.cumulative = *rc::gen::element(false, true);
    options.sample_size = *Count(2, 9);
    options.beta = *Real(0.01, 1);
    options.beta_power = *Real(0, 1);
    const std::vector<Poll> polls =
        Polls(*RandomLandscape(1, 5, Landscape::kRippled), options, 3000,
              *rc::gen::arbitrary<uint64_t>());
    RC_ASSERT(polls.size() > 1U);
    const auto first = static_cast<double>(*options.sample_size);
    double size = first;
    Poll last;
    for (const Poll& poll : polls) {
      AssertSample(options, last, poll);
      AssertDecision(options, poll);
      RC_ASSERT(static_cast<double>(poll.after.sample_size) == size);
      if (options.schedule == GddsSchedule::kLinear) size += first;
      if (options.schedule == GddsSchedule::kAdaptive && poll.failed()) {
        size = WantedSize(options, poll);
      }
      last = poll;
    }
  });
}

void FailureBoundsTheGradient(Trial& trial) {
  trial.CheckAlways("the sample gradient, at every failed iteration", [] {
    const Landscape landscape = *RandomLandscape(
        1, 4, *rc::gen::element(Landscape::kConvex, Landscape::kRippled));
    GddsOptions options = HaoOptions();
    options.decrease = *rc::gen::element(0.0, 0.5);
    const std::vector<Poll> polls =
        Polls(landscape, options, 3000, *rc::gen::arbitrary<uint64_t>());
    RC_ASSERT(std::ranges::any_of(polls, &Poll::failed));
    for (const Poll& poll : polls) {
      RC_ASSERT(!poll.failed() ||
                (landscape.Gradient(poll.x) + poll.tilt).norm() <=
                    std::sqrt(poll.x.size()) *
                        (landscape.Lipschitz() + *options.decrease) *
                        poll.step);
    }
  });
}

rc::Gen<Landscape> SmallRippled() {
  return RandomLandscape(2, 3, Landscape::kRippled);
}

void QuotientsConcentrate(Trial& trial) {
  constexpr double kBound = 0.2;
  const auto share = [&](int repeats) {
    GddsOptions options = Growing();
    options.sample_size = 100;
    // A long step in a small sample is where the bound has least to spare.
    options.min_step = 0.4;
    return MeasureMean(trial.Scaled(100), [&](int) {
      Landscape landscape = trial.Draw(SmallRippled());
      landscape.start.assign(landscape.start.size(), 0);
      RunningMoments misses;
      for (const Poll& poll :
           Polls(landscape, options, 5000, trial.NewSeed(), repeats)) {
        const auto size = static_cast<double>(poll.after.sample_size);
        const auto variance = [](const std::vector<double>& point) {
          return Vector::Map(point.data(), std::ssize(point)).squaredNorm();
        };
        for (const auto& [point, values] : poll.values) {
          if (point == poll.x) continue;
          const double error = poll.MeanDifference(point) -
                               landscape.Value(point) + landscape.Value(poll.x);
          // δ Δ, where the right side of (9) is 1 less the bound.
          const double limit =
              std::sqrt(12 * std::log(4 / kBound) *
                        std::max(variance(point), variance(poll.x)) / size);
          misses.Add(std::abs(error) > limit ? 1 : 0);
        }
      }
      return misses.mean();
    });
  };
  trial.Check("share of quotients off by over δ", share(1),
              {kBound, Relation::kAtMost},
              {"one scenario for a whole sample", share(1'000'000)});
}

void SampleGradients(Trial& trial) {
  const auto measure = [&](const GddsOptions& options) {
    std::pair<RunningMoments, RunningMoments> slopes_and_ratios;
    for (int batch = 0; batch < trial.Scaled(60); ++batch) {
      const std::vector<Poll> polls =
          Polls(trial.Draw(SmallRippled()), options,
                options.schedule == GddsSchedule::kFixed ? 1500 : 30'000,
                trial.NewSeed());
      std::vector<double> iterations;
      std::vector<double> errors;
      for (size_t k = 0; k < polls.size(); ++k) {
        iterations.push_back(static_cast<double>(k + 1));
        errors.push_back(polls[k].tilt.norm());
        if (k == 0 || !polls[k - 1].failed()) continue;
        slopes_and_ratios.second.Add(polls[k].tilt.array().square().mean() *
                                     WantedSize(options, polls[k - 1]));
      }
      slopes_and_ratios.first.Add(LogLogSlope(iterations, errors));
    }
    return slopes_and_ratios;
  };
  const auto [slopes, ratios] = measure(Growing());
  const auto [fixed_slopes, fixed_ratios] = measure(FreshOfFixedSize());
  constexpr const char* kFault = "fresh samples of fixed size";
  trial.Check("its error against the iteration", slopes.estimate(),
              {0, Relation::kBelow}, {kFault, fixed_slopes.estimate()});
  trial.Check("its squared error times the N of (6)", ratios.estimate(), {1},
              {kFault, fixed_ratios.estimate()});
}

// The slopes against calls of the step and of the true gradient.
std::pair<Estimate, Estimate> GradientDecay(Trial& trial,
                                            const GddsOptions& options,
                                            int batches) {
  const std::vector<double> calls = Geometric(2000, 2, 7);
  RunningMoments steps;
  RunningMoments gradients;
  for (int batch = 0; batch < trial.Scaled(batches); ++batch) {
    const Landscape landscape = trial.Draw(SmallRippled());
    const auto records = Trace(WithCommonNoise(landscape, 1), Gdds(options),
                               {.budget = static_cast<int64_t>(calls.back()),
                                .seed = trial.NewSeed()});
    steps.Add(SlopeInCalls(records, calls, &IterationRecord::radius));
    gradients.Add(
        SlopeInCalls(records, calls, [&](const IterationRecord& record) {
          return landscape.Gradient(record.x).norm();
        }));
  }
  return {steps.estimate(), gradients.estimate()};
}

void GddsConverges(Trial& trial) {
  GddsOptions fixed_options = FreshOfFixedSize();
  fixed_options.cumulative = true;
  const Estimate fixed = GradientDecay(trial, fixed_options, 40).second;
  const auto [step, gradient] = GradientDecay(trial, Growing(), 60);
  trial.Check("VNSP2: step against calls", step, {0, Relation::kBelow},
              {"fresh samples of fixed size",
               GradientDecay(trial, FreshOfFixedSize(), 30).first});
  trial.Check("VNSP2: true gradient against calls", gradient,
              {0, Relation::kBelow, 0.02}, {"a fixed sample", fixed});
  trial.Check("the defaults: the same", GradientDecay(trial, {}, 60).second,
              {0, Relation::kBelow, 0.02}, {"a fixed sample", fixed});
  // It has all but stopped by the first 2,000 calls.
  trial.Check("fixed sample: true gradient against calls", fixed,
              {0, Relation::kEqual, 0.02},
              {"a sample that grows after all", gradient});
}

// Section 5.3's objective as it is printed, with a sample for each point.
void ReachesStoppingRule(Trial& trial) {
  const auto value = [](Point z, double first, double second) {
    return std::pow(10 * (z[1] - z[0] * z[0]) + first, 2) +
           std::pow(std::pow(1 - z[0], 2) + second * second, 2);
  };
  const Problem problem = {
      .objective =
          [=](Point z, Scenario& scenario) {
            const double first = scenario.stream().Uniform(-0.1, 0.1);
            return value(z, first, scenario.stream().Uniform(-0.1, 0.1));
          },
      .start = {-1.2, 1},
      .noise = Noise::kIndependent};
  // But for a constant, the mean adds 2 E ζ² (1 - z1)² to the value at ζ = 0.
  const auto gap = [=](Point z) {
    return value(z, 0, 0) + 2 * std::pow(1 - z[0], 2) / 300;
  };
  const auto stops = [&](const IterationRecord& record) {
    return gap(record.x) <= 0.01 * gap(problem.start);
  };
  const auto share = [&](const GddsOptions& options, int runs) {
    return MeasureMean(trial.Scaled(runs), [&](int) {
      return stops(Trace(problem, Gdds(options),
                         {.budget = 100'000, .seed = trial.NewSeed()}, stops)
                       .back())
                 ? 1
                 : 0;
    });
  };
  GddsOptions strict = HaoOptions();
  strict.decrease = 5000;
  trial.Check("share of runs that reach it", share(HaoOptions(), 1000),
              {1, Relation::kAtLeast},
              {"a decrease test 10,000 times as strict", share(strict, 20)});
}

}  // namespace

std::vector<Claim> GddsClaims() {
  return {{"gdds_follows_its_listing", "Hao, Algorithm 1", GddsFollowsListing},
          {"gdds_failure_bounds_the_gradient", "Hao, Proposition 1",
           FailureBoundsTheGradient},
          {"gdds_quotients_concentrate", "Hao, Proposition 3",
           QuotientsConcentrate},
          {"gdds_sample_gradient_converges", "Hao, Theorem 1", SampleGradients},
          {"gdds_converges_only_if_its_sample_grows",
           "Hao, Propositions 2 and 4", GddsConverges},
          {"gdds_reaches_its_stopping_rule", "Hao (11)", ReachesStoppingRule}};
}

}  // namespace stratopt
