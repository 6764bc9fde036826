#include <cmath>

#include "stratopt/solvers/gdds/gdds.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/objectives.h"
#include "stratopt/verification/suite/runs.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

// The bowl plus a random linear term, whose mean is zero.
Problem Tilted(const ConvexBowl& bowl,
               std::vector<RunningMoments>* tilts = nullptr) {
  return {.objective =
              [=](Point x, Scenario& scenario) {
                double value = bowl.Value(x);
                for (size_t i = 0; i < x.size(); ++i) {
                  const double tilt = scenario.stream().Normal();
                  if (tilts != nullptr) (*tilts)[i].Add(tilt);
                  value += tilt * x[i];
                }
                return value;
              },
          .start = bowl.start};
}

void FailureBoundsTheGradient(Trial& trial) {
  trial.CheckAlways("the sample gradient, at every failed iteration", [] {
    const size_t dimension = *rc::gen::inRange<size_t>(1, 5);
    const ConvexBowl bowl = *RandomBowl(dimension, 1);
    GddsOptions options = HaoOptions();
    options.decrease = *rc::gen::element(0.0, 0.5);
    // All points of a poll share its sample, so the tilts average to the
    // sample's.
    std::vector<RunningMoments> tilts(dimension);
    IterationRecord before;
    int failures = 0;
    Trace(Tilted(bowl, &tilts), Gdds(options),
          {.budget = 5000, .seed = *rc::gen::arbitrary<uint64_t>()},
          [&](const IterationRecord& record) {
            if (record.iteration > 0 && !record.is_final &&
                record.x == before.x) {
              const double step = record.radius / options.shrink;
              double slope = 0;
              for (size_t i = 0; i < dimension; ++i) {
                slope = std::hypot(slope, bowl.curvatures[i] * record.x[i] -
                                              std::sin(record.x[i]) / 4 +
                                              tilts[i].mean());
              }
              RC_ASSERT(slope <=
                        std::sqrt(dimension) *
                            (ConvexBowl::kMostCurvature + *options.decrease) *
                            step);
              ++failures;
            }
            before = record;
            tilts.assign(dimension, {});
            return false;
          });
    RC_ASSERT(failures > 0);
  });
}

// The slope against calls of the step, or of the true gradient.
Estimate Decay(Trial& trial, GddsSchedule schedule, bool cumulative,
               bool of_step) {
  GddsOptions options = HaoOptions();
  options.schedule = schedule;
  options.cumulative = cumulative;
  options.min_step = 1e-9;
  options.beta = 1;
  const std::vector<double> calls = Geometric(1000, 7, 4);
  return MeasureMean(trial.Scaled(80), [&](int) {
    const ConvexBowl bowl = trial.Draw(RandomBowl(2, 1));
    const auto records = Trace(Tilted(bowl), Gdds(options),
                               {.budget = static_cast<int64_t>(calls.back()),
                                .seed = trial.NewSeed()});
    return SlopeInCalls(records, calls, [&](const IterationRecord& record) {
      return of_step ? record.radius : bowl.Slope(record.x);
    });
  });
}

void Converges(Trial& trial) {
  const Estimate fixed = Decay(trial, GddsSchedule::kFixed, true, false);
  const Estimate growing = Decay(trial, GddsSchedule::kAdaptive, false, false);
  trial.Check("VNSP2: step against calls",
              Decay(trial, GddsSchedule::kAdaptive, false, true),
              {0, Relation::kBelow},
              {"fresh samples of fixed size",
               Decay(trial, GddsSchedule::kFixed, false, true)});
  trial.Check("VNSP2: true gradient against calls", growing,
              {0, Relation::kBelow}, {"a fixed sample", fixed});
  trial.Check("fixed sample: true gradient against calls", fixed,
              {0, Relation::kEqual, 1e-3}, {"VNSP2", growing});
}

}  // namespace

std::vector<Claim> GddsClaims() {
  return {{"gdds_failure_bounds_the_gradient", "Hao, Proposition 1",
           FailureBoundsTheGradient},
          {"gdds_converges_only_if_its_sample_grows",
           "Hao, Propositions 2 and 4", Converges}};
}

}  // namespace stratopt
