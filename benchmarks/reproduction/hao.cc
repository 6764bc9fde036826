#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/benchmarks/experiment/metrics.h"
#include "stratopt/benchmarks/report/comparison_page.h"
#include "stratopt/benchmarks/reproduction/papers.h"
#include "stratopt/benchmarks/reproduction/repeat.h"
#include "stratopt/problems/rosenbrock.h"
#include "stratopt/problems/watson.h"
#include "stratopt/solvers/baselines/stomads.h"
#include "stratopt/solvers/gdds/gdds.h"

namespace stratopt {
namespace {

GddsOptions Criterion(bool sufficient) {
  GddsOptions options = HaoOptions();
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
                      "distance, reread", "calls, reread"}};
  for (const Row& row : kRows) {
    table.push_back({row.name});
    for (const bool reread : {false, true}) {
      GddsOptions options = Criterion(sufficient);
      options.schedule = row.schedule;
      options.cumulative = row.cumulative;
      options.sample_size = row.schedule == GddsSchedule::kFixed ? 200
                            : reread                             ? 10
                                                                 : 5;
      if (reread) options.beta = *options.beta / (4 * std::log(10));
      // The paper's counts pass its limit of a million, so it is not applied.
      const auto results =
          repeat.Results(test.problem, Gdds(options), 3'000'000, 100);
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
      "Means of 100 runs on rosenbrock_multiplicative. \"Reread\" takes N_0 = "
      "5 d, as section 5.2 does, and in equation (6) a base-10 logarithm and "
      "the step before it is halved.");
  page.AddTable(table);
}

void AddWatson(Page& page) {
  TextTable table = {{"decrease", "variables", "iterations", "calls",
                      "last estimate", "last sample size"}};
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
      GddsOptions options = Criterion(sufficient);
      options.sample_size = 5 * dimension;
      const auto records = Repeater::Records(Watson(dimension).problem,
                                             Gdds(options), 5'000'000, 0);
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
      const IterationRecord& last = records.back();
      table.push_back({criterion, absl::StrCat(dimension),
                       absl::StrCat(last.iteration),
                       absl::StrCat(last.oracle_calls), Brief(last.estimate),
                       absl::StrCat(last.sample_size)});
    }
    plots.insert(plots.end(), panels.begin(), panels.end());
  }
  page.AddHeading("Hao, Figures 3 and 4: watson");
  page.AddParagraph(
      "One run each, of at most 5 million calls. The paper's text gives no "
      "numbers; it says that iterations grow with the dimension and that the "
      "sample stays small at first.");
  page.AddTable(table);
  page.AddPlots(plots);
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
      .problems = {subject("additive, separate", RosenbrockUniform(),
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
                 ProgressPlot(metrics, 2)});
}

}  // namespace

void ReproduceHao(int64_t threads, Page& page) {
  AddTable({threads}, /*sufficient=*/false, page);
  AddTable({threads}, /*sufficient=*/true, page);
  AddWatson(page);
  AddStoMads(threads, page);
}

}  // namespace stratopt
