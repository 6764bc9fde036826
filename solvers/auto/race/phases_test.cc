// The parts that make calls, and the phases that use a model.

#include <cmath>
#include <vector>

#include "stratopt/solvers/auto/common/testing.h"
#include "stratopt/solvers/auto/local/first_design.h"
#include "stratopt/solvers/auto/local/hold_out.h"
#include "stratopt/solvers/auto/local/trust_region_search.h"

namespace stratopt::internal {
namespace {

using Point = std::span<const double>;

Vector At(double x) { return Vector{{x}}; }
int64_t Calls(Context& context) { return context.calls(); }
double Exact(Point x, Scenario&) { return Bowl(x); }
double Smooth(Point x, Scenario& scenario) {
  const double first = x[0] - 1 + 0.1 * Normal(scenario);
  const double second = x[1] - 1 + 0.1 * Normal(scenario);
  return first * first + 10 * second * second;
}

// After as many repeats as it takes to tell.
NoiseFound NoiseOf(const Problem& problem, int repeats) {
  NoiseFound kind = NoiseFound::kUnknown;
  WithContext(problem, {.budget = 1000}, [&](Context& context) {
    Oracle& oracle = context.oracle;
    Finish(context, oracle.Value(At(0.123456)));
    Finish(context, oracle.Repeat(At(0.123456), repeats));
    kind = context.noise.objective();
  });
  return kind;
}

TEST(Oracle, TellsTheKindsOfNoiseApart) {
  Stream unseeded(1);
  EXPECT_EQ(NoiseOf(Undeclared(Exact, {3}), 2), NoiseFound::kNone);
  EXPECT_EQ(
      NoiseOf(
          Undeclared([](Point, Scenario& scenario) { return Normal(scenario); },
                     {3}),
          1),
      NoiseFound::kCommon);
  EXPECT_EQ(
      NoiseOf(
          Undeclared([&](Point, Scenario&) { return unseeded.Normal(); }, {3}),
          1),
      NoiseFound::kIndependent);
}

TEST(Oracle, IsSlowToBelieveThatACountHasNoNoise) {
  const Problem count = Undeclared([](Point, Scenario&) { return 1.0; }, {3});
  EXPECT_EQ(NoiseOf(count, 10), NoiseFound::kUnknown);
  EXPECT_EQ(NoiseOf(count, 32), NoiseFound::kNone);
}

TEST(Oracle, PaysOnceForAPointAndCallsAFailureInfeasible) {
  const auto half = [](Point x, Scenario&) { return x[0] < 0 ? NAN : Bowl(x); };
  WithContext(Undeclared(half, {3}), {.budget = 100}, [](Context& context) {
    EXPECT_EQ(Finish(context, context.oracle.Value(At(4))), 9);
    const int64_t calls = Calls(context);
    EXPECT_EQ(Finish(context, context.oracle.Value(At(4))), 9);
    EXPECT_EQ(Calls(context), calls);
    EXPECT_EQ(Finish(context, context.oracle.Value(At(-1))), HUGE_VAL);
    EXPECT_FALSE(context.noise.transient_failures());
  });
}

TEST(VariableScaling, BringsBackOnlyAVariableWithNoEffect) {
  const auto first_only = [](Point x, Scenario&) { return x[0] * x[0]; };
  WithContext(
      Undeclared(first_only, {1, 2}), {.budget = 100}, [](Context& context) {
        EXPECT_EQ(Finish(context, context.scaling.Pull(Vector{{50, 50}})),
                  (Vector{{50, 2}}));
      });
}

TEST(FirstDesign, EnlargesAVariableWhoseStartOnlyStoodForZero) {
  WithContext(
      Undeclared(Exact, {3, 1e-9}), {.budget = 100}, [](Context& context) {
        const FirstDesign design = Finish(
            context, MakeFirstDesign(context, context.search.space().start()));
        EXPECT_GT(std::abs(design.probes[1][0].x[1]), 1e-3);
        EXPECT_LT(std::abs(design.probes[0][0].x[0] - 3), 1);
      });
}

// A trust-region search from the start, until it hands over.
struct Phases {
  std::optional<Handover> stepped;
  int64_t calls = 0;
  Vector answer;
  // The calls by each iteration.
  std::vector<int64_t> offers;
};

Phases RunPhases(const Problem& problem, const Options& options) {
  Phases phases;
  WithContext(problem, options, [&](Context& context) {
    const FirstDesign design = Finish(
        context, MakeFirstDesign(context, context.search.space().start()));
    context.offer = [&](const Candidate& candidate) {
      phases.answer = candidate.point.x;
      phases.offers.push_back(Calls(context));
    };
    phases.stepped = RunToTheEnd(
        context,
        *Finish(context, MakeTrustRegionSearch(context, design,
                                               ModelsFrom(context, design))));
    phases.calls = Calls(context);
  });
  return phases;
}

TEST(TrustRegionSearch, TakesAboutAStepPerCallWithoutNoise) {
  const Phases phases =
      RunPhases(Undeclared(Exact, std::vector(5, 3.0)), {.budget = 1000});
  EXPECT_EQ(phases.stepped.value().next, Next::kConverged);
  EXPECT_LT((phases.answer.array() - 1).square().sum(), 1e-20);
  EXPECT_LE(phases.offers.at(19) - phases.offers[0], 21);
}

TEST(TrustRegionSearch,
     HandsIndependentNoiseToStochasticNewtonWithItsEllipsoid) {
  const Handover handover =
      RunPhases(WithNoise(Bowl, 1, {9, 9}), {.budget = 100000}).stepped.value();
  EXPECT_EQ(handover.next, Next::kStochasticNewton);
  EXPECT_EQ(handover.radii.cols(), 2);
  EXPECT_LT((handover.x.array() - 1).matrix().norm(), 0.5);
}

TEST(HoldOut, LeavesARoughScenarioAtOnce) {
  const auto rough = [](Point x, Scenario& scenario) {
    return Bowl(x) + 100 * std::sin(1e3 * (x[0] + x[1]) * Normal(scenario));
  };
  const Phases phases = RunPhases(Undeclared(rough, {3, 3}), {.budget = 1000});
  // Its noise is as good as independent, which takes new models.
  EXPECT_EQ(phases.stepped.value().next, Next::kFirstDesign);
  EXPECT_LE(phases.calls, 10);
}

TEST(Pooling, ImprovesOnTheMinimumOfOneScenario) {
  RunningMoments gaps;
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const Phases phases =
        RunPhases(Undeclared(Smooth, {4, 3}), {.budget = 200, .seed = seed});
    if (phases.stepped) continue;
    gaps.Add(std::pow(phases.answer[0] - 1, 2) +
             10 * std::pow(phases.answer[1] - 1, 2));
  }
  EXPECT_GT(gaps.count(), 30);
  // One scenario's minimum has a mean gap of 0.11.
  EXPECT_LT(gaps.mean() + kSigmas * gaps.estimate().standard_error(), 0.11 / 8);
}

}  // namespace
}  // namespace stratopt::internal
