// Sections 5.1 and 5.2: the schedules and the dimension.

#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/benchmarks/reproduction/papers.h"
#include "stratopt/benchmarks/reproduction/repeat.h"
#include "stratopt/problems/rosenbrock.h"
#include "stratopt/problems/watson.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/gdds/gdds.h"

namespace stratopt {
namespace {

// The mean and deviation of the distance, those of the calls, and the sum of
// N_k.
using Columns = std::array<double, 5>;

struct Row {
  const char* name;
  GddsSchedule schedule;
  bool cumulative;
  Columns simple;
  Columns sufficient;
};

constexpr std::array<Row, 5> kRows = {{
    {"FNSP",
     GddsSchedule::kFixed,
     true,
     {0.0281, 0.0121, 203550, 16594, 200},
     {0.0147, 0.0088, 148080, 15390, 200}},
    {"VNSP1(i)",
     GddsSchedule::kLinear,
     false,
     {0.0271, 0.0070, 1024056, 157568, 204811},
     {0.0108, 0.0092, 440890, 161357, 88178}},
    {"VNSP1(c)",
     GddsSchedule::kLinear,
     true,
     {0.0275, 0.0058, 1030777, 147155, 2021},
     {0.0128, 0.0065, 495861, 137337, 1388}},
    {"VNSP2(i)",
     GddsSchedule::kAdaptive,
     false,
     {0.0197, 0.0125, 24583, 9380, 184},
     {0.0119, 0.0095, 24621, 13499, 516}},
    {"VNSP2(c)",
     GddsSchedule::kAdaptive,
     true,
     {0.0245, 0.0135, 21898, 6977, 138},
     {0.0184, 0.0109, 20414, 10574, 134}},
}};

Columns Summarize(const Traces& traces, const TestProblem& test) {
  RunningMoments distance;
  RunningMoments calls;
  RunningMoments scenarios;
  for (const Trace& run : traces.runs) {
    distance.Add(Distance(run.result.x, test));
    calls.Add(static_cast<double>(run.result.oracle_calls));
    scenarios.Add(static_cast<double>(run.scenarios));
  }
  return {distance.mean(), std::sqrt(distance.variance()), calls.mean(),
          std::sqrt(calls.variance()), scenarios.mean()};
}

void AddTable(const Repeater& repeat, bool sufficient, Page& page) {
  const TestProblem test = RosenbrockMultiplicative();
  TextTable table = {{"schedule", "reading", "distance", "its deviation",
                      "calls", "their deviation", "sum of N_k"}};
  std::vector<Plot> plots;
  for (const bool fitted : {false, true}) {
    const char* const reading = fitted ? "fitted" : "as printed";
    Plot& plot = plots.emplace_back(AgainstCalls(
        absl::StrCat("Hao, Figure ", sufficient ? 2 : 1, ": ", reading),
        "mean distance from the optimum"));
    for (const Row& row : kRows) {
      const bool fixed = row.schedule == GddsSchedule::kFixed;
      GddsOptions options = HaoDecrease(
          sufficient,
          fitted && !fixed ? HaoFittedOptions() : HaoOptionsFor(row.schedule));
      options.schedule = row.schedule;
      options.cumulative = row.cumulative;
      // The paper's counts pass its limit of a million, so it is not applied.
      const Traces traces = repeat.Follow(
          test.problem, Gdds(options), 3'000'000,
          fitted && row.schedule == GddsSchedule::kAdaptive ? 1000 : 100);
      plot.series.push_back(Curve(
          row.name, plot.series.size(), traces,
          [&](std::span<const double> x) { return Distance(x, test); },
          BootstrapMean));
      if (fitted && fixed) continue;
      const Columns measured = Summarize(traces, test);
      table.push_back({row.name, reading});
      for (size_t i = 0; i < measured.size(); ++i) {
        table.back().push_back(
            Beside(measured[i], (sufficient ? row.sufficient : row.simple)[i]));
      }
    }
  }
  page.AddHeading(sufficient ? "Hao, Table 3 and Figure 2: sufficient decrease"
                             : "Hao, Table 2 and Figure 1: simple decrease");
  page.AddParagraph(
      "Means of 100 runs on rosenbrock_multiplicative, or 1,000 for the fitted "
      "VNSP2. The sum of N_k is the number of different scenarios drawn. "
      "\"Fitted\" is preset=fitted, a reading that was fitted to these "
      "tables, so its agreement confirms nothing.");
  page.AddTable(table);
  page.AddPlots(plots);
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
    const std::string figure =
        sufficient ? "Hao, Figure 4: " : "Hao, Figure 3: ";
    std::array<Plot, 3> panels = {
        {{figure + "step", "iteration", "step", false, true},
         {figure + "estimate", "iteration", "estimate", false, true},
         {figure + "sample size", "iteration", "calls per point", false,
          true}}};
    for (const size_t dimension : {10, 20, 30}) {
      for (const bool fitted : {false, true}) {
        GddsOptions options =
            HaoDecrease(sufficient, fitted ? HaoFittedOptions() : HaoOptions());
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

}  // namespace

GddsOptions HaoDecrease(bool sufficient, GddsOptions options) {
  if (!sufficient) {
    options.decrease = 0;
    options.expand = 1;
  }
  return options;
}

void ReproduceHaoSchedules(int64_t threads, Page& page) {
  AddTable({threads}, /*sufficient=*/false, page);
  AddTable({threads}, /*sufficient=*/true, page);
  AddWatson(page);
}

}  // namespace stratopt
