// Section 5.3: GDDS against StoMADS.

#include <array>
#include <cmath>
#include <functional>

#include "absl/strings/str_cat.h"
#include "stratopt/base/option_table.h"
#include "stratopt/benchmarks/reproduction/papers.h"
#include "stratopt/benchmarks/reproduction/repeat.h"
#include "stratopt/experiments/bootstrap.h"
#include "stratopt/problems/rosenbrock.h"
#include "stratopt/solvers/baselines/stomads.h"
#include "stratopt/solvers/gdds/gdds.h"

namespace stratopt {
namespace {

// Section 5.1's limit.
constexpr int64_t kBudget = 1'000'000;

using Point = std::span<const double>;

struct Setting {
  double Gap(Point z) const { return mean(z) - mean(test.best_known); }

  const char* name;
  // Of the distance. The next is of the objective.
  int figure;
  TestProblem test;
  std::function<double(Point)> mean;
};

// The additive noise adds little more than a constant to either mean.
Setting Additive(bool as_printed) {
  TestProblem test = RosenbrockUniform();
  test.problem.noise = Noise::kIndependent;
  if (as_printed) {
    test.problem.objective = [](Point z, Scenario& scenario) {
      const double wall = 10 * (z[1] - z[0] * z[0]) + scenario.input(0);
      const double floor =
          (1 - z[0]) * (1 - z[0]) + scenario.input(1) * scenario.input(1);
      return wall * wall + floor * floor;
    };
  }
  return {as_printed ? "additive, as printed" : "additive, as read", 5, test,
          [objective = test.problem.objective](Point z) {
            constexpr std::array<double, 2> kZeros = {0, 0};
            Scenario scenario(0, 0, kZeros);
            return objective(z, scenario);
          }};
}

// Three-point Gauss-Hermite quadrature is exact for its quartic in the noise.
Setting Multiplicative(bool shared) {
  TestProblem test = RosenbrockMultiplicative();
  test.problem.noise = shared ? Noise::kCommon : Noise::kIndependent;
  return {shared ? "multiplicative, shared" : "multiplicative, separate",
          shared ? 7 : 9, test, [objective = test.problem.objective](Point z) {
            double mean = 0;
            for (const int node : {-1, 0, 1}) {
              const std::array<double, 1> noise = {1 + node * std::sqrt(0.03)};
              Scenario scenario(0, 0, noise);
              mean += objective(z, scenario) * (node == 0 ? 4 : 1) / 6;
            }
            return mean;
          }};
}

Choices<Solver> Solvers() {
  GddsOptions random = HaoOptions();
  random.random_directions = true;
  // StoMADS shares a sample too where the noise is common.
  StoMadsOptions stomads = AudetOptions();
  stomads.shared_sample = true;
  return {{"simple", Gdds(HaoDecrease(false))},
          {"sufficient", Gdds(HaoDecrease(true))},
          {"StoMADS", StoMads(stomads)},
          {"simple, random directions", Gdds(HaoDecrease(false, random))},
          {"sufficient, random directions", Gdds(HaoDecrease(true, random))}};
}

void AddStoppingRule(const Repeater& repeat, Page& page) {
  constexpr int kRuns = 100;
  TextTable table = {{"solver", "as read: runs", "their calls",
                      "as printed: runs", "their calls"}};
  for (const auto& [name, solver] : Solvers()) {
    table.push_back({name});
    for (const Setting& setting : {Additive(false), Additive(true)}) {
      const std::vector<double> calls = repeat.CallsToReach(
          setting.test.problem, solver, kBudget, kRuns,
          [&](Point z) { return setting.Gap(z); },
          0.01 * setting.Gap(setting.test.problem.start));
      table.back().push_back(absl::StrCat(calls.size(), " of ", kRuns));
      table.back().push_back(calls.empty() ? "-" : Brief(Median(calls)));
    }
  }
  page.AddHeading("Hao, section 5.3: the stopping rule (11)");
  page.AddParagraph(
      "The runs that get within 1% of the start's gap in a million calls, and "
      "their median calls, with a separate sample for each point. Simple and "
      "sufficient are GDDS's two decreases. The paper prints the objective's "
      "second term as ((1 - z1)^2 + noise^2)^2; rosenbrock_uniform reads it as "
      "(1 - z1 + noise)^2. The paper finds StoMADS faster at first, sufficient "
      "decrease level with it in the end, and simple decrease stalling.");
  page.AddTable(table);
}

void AddFigures(const Repeater& repeat, Page& page) {
  TextTable table = {{"solver"}};
  const Choices<Solver> solvers = Solvers();
  for (const auto& [name, solver] : solvers) table.push_back({name});
  std::vector<Plot> plots;
  for (const Setting& setting : {Additive(false), Additive(true),
                                 Multiplicative(true), Multiplicative(false)}) {
    table[0].emplace_back(setting.name);
    const auto title = [&](int figure) {
      return absl::StrCat("Hao, Figure ", figure, ": ", setting.name);
    };
    Plot distances =
        AgainstCalls(title(setting.figure), "median distance from the optimum");
    Plot gaps = AgainstCalls(title(setting.figure + 1), "median gap");
    for (size_t i = 0; i < solvers.size(); ++i) {
      const auto& [name, solver] = solvers[i];
      const Traces traces =
          repeat.Follow(setting.test.problem, solver, kBudget, 30);
      distances.series.push_back(Curve(
          name, i, traces, [&](Point z) { return Distance(z, setting.test); }));
      gaps.series.push_back(
          Curve(name, i, traces, [&](Point z) { return setting.Gap(z); }));
      table[i + 1].push_back(
          absl::StrCat(Brief(distances.series.back().y.back().value), "; ",
                       Brief(gaps.series.back().y.back().value)));
    }
    plots.insert(plots.end(), {distances, gaps});
  }
  page.AddHeading("Hao, Figures 5 to 10: against StoMADS");
  page.AddParagraph(
      "The median distance from the optimum and then the median gap, of 30 "
      "runs of up to a million calls. The points of a poll have separate "
      "samples unless it says shared. On a shared sample the paper finds that "
      "StoMADS stops short and both decreases converge. On separate ones it "
      "finds sufficient decrease level with StoMADS, and simple decrease "
      "stalling.");
  page.AddTable(table);
  page.AddPlots(plots);
}

}  // namespace

void ReproduceHaoAgainstStoMads(int64_t threads, Page& page) {
  AddStoppingRule({threads}, page);
  AddFigures({threads}, page);
}

}  // namespace stratopt
