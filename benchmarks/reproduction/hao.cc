#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/base/option_table.h"
#include "stratopt/benchmarks/reproduction/papers.h"
#include "stratopt/benchmarks/reproduction/repeat.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/problems/rosenbrock.h"
#include "stratopt/problems/watson.h"
#include "stratopt/reports/comparison_page.h"
#include "stratopt/solvers/baselines/stomads.h"
#include "stratopt/solvers/gdds/gdds.h"

namespace stratopt {
namespace {

GddsOptions Criterion(bool sufficient, GddsOptions options = HaoOptions()) {
  if (!sufficient) {
    options.decrease = 0;
    options.expand = 1;
  }
  return options;
}

struct Row {
  const char* name;
  GddsSchedule schedule;
  bool cumulative;
  // For simple and then sufficient decrease.
  std::array<double, 2> distance;
  std::array<double, 2> calls;
};

constexpr std::array<Row, 5> kRows = {{
    {"FNSP", GddsSchedule::kFixed, true, {0.0281, 0.0147}, {203550, 148080}},
    {"VNSP1(i)",
     GddsSchedule::kLinear,
     false,
     {0.0271, 0.0108},
     {1024056, 440890}},
    {"VNSP1(c)",
     GddsSchedule::kLinear,
     true,
     {0.0275, 0.0128},
     {1030777, 495861}},
    {"VNSP2(i)",
     GddsSchedule::kAdaptive,
     false,
     {0.0197, 0.0119},
     {24583, 24621}},
    {"VNSP2(c)",
     GddsSchedule::kAdaptive,
     true,
     {0.0245, 0.0184},
     {21898, 20414}},
}};

void AddTable(const Repeater& repeat, bool sufficient, Page& page) {
  const TestProblem test = RosenbrockMultiplicative();
  TextTable table = {{"schedule", "distance, as printed", "calls, as printed",
                      "distance, fitted", "calls, fitted"}};
  for (const Row& row : kRows) {
    table.push_back({row.name});
    for (const bool fitted : {false, true}) {
      const bool fixed = row.schedule == GddsSchedule::kFixed;
      GddsOptions options =
          Criterion(sufficient, fitted && !fixed ? HaoFittedOptions()
                                                 : HaoOptionsFor(row.schedule));
      options.schedule = row.schedule;
      options.cumulative = row.cumulative;
      // The paper's counts pass its limit of a million, so it is not applied.
      const auto results = repeat.Results(
          test.problem, Gdds(options), 3'000'000,
          fitted && row.schedule == GddsSchedule::kAdaptive ? 1000 : 100);
      table.back().push_back(
          Beside(Mean(Distances(results, test)), row.distance[sufficient]));
      table.back().push_back(Beside(Mean(Measure(results,
                                                 [](const Result& result) {
                                                   return static_cast<double>(
                                                       result.oracle_calls);
                                                 })),
                                    row.calls[sufficient]));
    }
  }
  page.AddHeading(sufficient ? "Hao, Table 3: sufficient decrease"
                             : "Hao, Table 2: simple decrease");
  page.AddParagraph(
      "Means of 100 runs on rosenbrock_multiplicative, or 1,000 for the fitted "
      "VNSP2. \"Fitted\" is preset=fitted, a reading that was fitted to these "
      "tables, so its agreement confirms nothing.");
  page.AddTable(table);
}

// The step, the estimate and the sample size against the iteration.
void AddPaths(const std::vector<IterationRecord>& records, size_t dimension,
              std::span<Plot> panels) {
  for (Plot& panel : panels) {
    panel.series.push_back(
        {absl::StrCat(dimension, " variables"), dimension / 10 - 1});
  }
  for (const IterationRecord& record : records) {
    const std::array<double, 3> values = {
        record.radius, record.estimate,
        static_cast<double>(record.sample_size)};
    for (size_t i = 0; i < panels.size(); ++i) {
      panels[i].series.back().x.push_back(
          static_cast<double>(record.iteration));
      panels[i].series.back().y.push_back({values[i], NAN, NAN});
    }
  }
}

void AddWatson(Page& page) {
  TextTable table = {{"decrease", "variables", "reading", "iterations", "calls",
                      "last step", "last estimate", "last sample size"}};
  std::vector<Plot> plots;
  for (const bool sufficient : {false, true}) {
    const std::string criterion = sufficient ? "sufficient" : "simple";
    std::array<Plot, 3> panels = {
        {{"Step, " + criterion + " decrease", "iteration", "step", false, true},
         {"Estimate, " + criterion + " decrease", "iteration", "estimate",
          false, true},
         {"Sample size, " + criterion + " decrease", "iteration",
          "calls per point", false, true}}};
    for (const size_t dimension : {10, 20, 30}) {
      for (const bool fitted : {false, true}) {
        GddsOptions options =
            Criterion(sufficient, fitted ? HaoFittedOptions() : HaoOptions());
        options.sample_size = 5 * dimension;
        const auto records =
            Repeater::Records(Watson(dimension).problem, Gdds(options),
                              fitted ? 100'000'000 : 5'000'000, 0);
        if (fitted) AddPaths(records, dimension, panels);
        const IterationRecord& last = records.back();
        table.push_back({criterion, absl::StrCat(dimension),
                         fitted ? "fitted" : "as printed",
                         absl::StrCat(last.iteration),
                         absl::StrCat(last.oracle_calls), Brief(last.radius),
                         Brief(last.estimate), absl::StrCat(last.sample_size)});
      }
    }
    plots.insert(plots.end(), panels.begin(), panels.end());
  }
  page.AddHeading("Hao, Figures 3 and 4: watson");
  page.AddParagraph(
      "One run each, which stops at a step below 0.001, or at 5 million calls "
      "as printed and 100 million as fitted. The paper's text gives no "
      "numbers; "
      "it says that iterations grow with the dimension and that the sample "
      "stays small at first.");
  page.AddTable(table);
  page.AddPlots(plots);
}

// Section 5.3's objective exactly as it is printed, with a fourth power.
TestProblem PrintedRosenbrock() {
  TestProblem test = RosenbrockUniform();
  test.problem.objective = [](std::span<const double> z, Scenario& scenario) {
    const double wall = 10 * (z[1] - z[0] * z[0]) + scenario.input(0);
    const double floor =
        (1 - z[0]) * (1 - z[0]) + scenario.input(1) * scenario.input(1);
    return wall * wall + floor * floor;
  };
  return test;
}

// The noise adds little more than a constant to the mean of either objective.
double WithoutNoise(const Problem& problem, std::span<const double> z) {
  constexpr std::array<double, 2> kZeros = {0, 0};
  Scenario scenario(0, 0, kZeros);
  return problem.objective(z, scenario);
}

void AddStoppingRule(Page& page) {
  constexpr int kRuns = 50;
  constexpr int64_t kBudget = 100'000;
  TextTable table = {{"solver", "as printed: runs", "their calls",
                      "as read: runs", "their calls"}};
  const Choices<Solver> solvers = {{"GDDS, simple", Gdds(Criterion(false))},
                                   {"GDDS, sufficient", Gdds(Criterion(true))},
                                   {"StoMADS", StoMads(AudetOptions())}};
  for (const auto& [name, solver] : solvers) {
    table.push_back({name});
    for (TestProblem test : {PrintedRosenbrock(), RosenbrockUniform()}) {
      test.problem.noise = Noise::kIndependent;
      const double goal = 0.01 * WithoutNoise(test.problem, test.problem.start);
      std::vector<double> calls;
      for (int seed = 0; seed < kRuns; ++seed) {
        const auto records =
            Repeater::Records(test.problem, solver, kBudget, seed);
        const auto hit =
            std::ranges::find_if(records, [&](const IterationRecord& record) {
              return WithoutNoise(test.problem, record.x) <= goal;
            });
        if (hit == records.end()) continue;
        calls.push_back(static_cast<double>(hit->oracle_calls));
      }
      table.back().push_back(absl::StrCat(calls.size(), " of ", kRuns));
      table.back().push_back(calls.empty() ? "-" : Brief(Median(calls)));
    }
  }
  page.AddHeading("Hao, Figures 5 and 6: the stopping rule (11)");
  page.AddParagraph(
      "The runs that get within 1% of the start's gap in 100,000 calls, and "
      "their median calls, with a separate sample for each point. The paper "
      "prints the objective's second term as ((1 - z1)^2 + noise^2)^2; "
      "rosenbrock_uniform reads it as (1 - z1 + noise)^2. The paper finds "
      "StoMADS faster at first, sufficient decrease level with it in the end, "
      "and simple decrease stalling.");
  page.AddTable(table);
}

void AddStoMads(int64_t threads, Page& page) {
  const auto subject = [](const char* name, TestProblem test, Noise noise) {
    test.problem.noise = noise;
    return Subject{name, test, 4096};
  };
  // StoMADS shares a sample too where the noise is common.
  StoMadsOptions stomads = AudetOptions();
  stomads.shared_sample = true;
  const Experiment experiment = {
      .problems = {subject("additive as printed, separate", PrintedRosenbrock(),
                           Noise::kIndependent),
                   subject("additive as read, separate", RosenbrockUniform(),
                           Noise::kIndependent),
                   subject("multiplicative, shared", RosenbrockMultiplicative(),
                           Noise::kCommon),
                   subject("multiplicative, separate",
                           RosenbrockMultiplicative(), Noise::kIndependent)},
      .solvers = {{"GDDS, simple", Gdds(Criterion(false))},
                  {"GDDS, sufficient", Gdds(Criterion(true))},
                  {"StoMADS", StoMads(stomads)}},
      .macroreplications = 50,
      .estimate_calls = 0,
      .threads = threads};
  const Outcome outcome = RunExperiment(experiment).value();
  const Metrics metrics(experiment, outcome);
  page.AddHeading("Hao, Figures 5 to 10: against StoMADS");
  page.AddParagraph(
      "Median gap of 50 runs after 20,000 calls on the noisy Rosenbrock "
      "functions, with one sample shared by a poll or a separate one for each "
      "point. "
      "The paper finds sufficient decrease level with StoMADS on separate "
      "samples and ahead on shared ones, and simple decrease stalling on "
      "separate ones.");
  page.AddTable(RankingTable(metrics));
  page.AddPlots({ProgressPlot(metrics, 0), ProgressPlot(metrics, 1),
                 ProgressPlot(metrics, 2), ProgressPlot(metrics, 3)});
}

}  // namespace

void ReproduceHao(int64_t threads, Page& page) {
  AddTable({threads}, /*sufficient=*/false, page);
  AddTable({threads}, /*sufficient=*/true, page);
  AddWatson(page);
  AddStoppingRule(page);
  AddStoMads(threads, page);
}

}  // namespace stratopt
