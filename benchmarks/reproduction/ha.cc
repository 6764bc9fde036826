#include <array>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "stratopt/benchmarks/reproduction/papers.h"
#include "stratopt/experiments/experiment.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/experiments/variants.h"
#include "stratopt/problems/ambulance_square.h"
#include "stratopt/problems/facility_location.h"
#include "stratopt/problems/san.h"
#include "stratopt/reports/comparison_page.h"
#include "stratopt/solvers/evaluation/thread_pool.h"

namespace stratopt {
namespace {

constexpr int64_t kRunsOfHa = 40;
constexpr int64_t kCheckpoints = 5;

std::vector<Subject> Subjects() {
  return {{"san", San()},
          {"ambulance_square", AmbulanceSquare(), 1024},
          {"facility_location", FacilityLocation(), 512}};
}

// The paper's six. `settings` go to the three ASTRO-DFs.
std::vector<Contender> PaperSolvers(const std::string& settings) {
  return MakeContenders(
             absl::StrReplaceAll(
                 "astro-df-diagonal($),astro-df($),astro-df($,model=lin+quad),"
                 "nelder-mead(preset=classical),random-search(preset=paper),"
                 "spsa(stability=50,rescale=false)",
                 {{"$", "preset=ha2021" + settings}}))
      .value();
}

constexpr std::array<const char*, 6> kNames = {
    "ASTRO-DF, diagonal", "ASTRO-DF, full", "ASTRO-DF, lin+quad",
    "Nelder-Mead",        "random search",  "SPSA"};

// By problem, then solver, then run. Run r has the same start and scenarios for
// every solver.
using GapTable = std::vector<Groups>;

void AddRanking(const GapTable& gaps, Page& page) {
  TextTable medians = {{"solver"}};
  for (const Subject& subject : Subjects()) medians[0].push_back(subject.name);
  medians[0].emplace_back("runs that the diagonal model wins");
  for (size_t solver = 0; solver < kNames.size(); ++solver) {
    medians.push_back({kNames[solver]});
    Groups wins;
    for (const Groups& problem : gaps) {
      medians.back().push_back(Brief(BootstrapMedian(problem[solver])));
      std::vector<double>& won = wins.emplace_back();
      for (size_t run = 0; run < problem[solver].size(); ++run) {
        const double lead = problem[solver][run] - problem[0][run];
        won.push_back(lead > 0 ? 1 : lead == 0 ? 0.5 : 0);
      }
    }
    medians.back().push_back(solver == 0 ? ""
                                         : Brief(BootstrapMeanOfMeans(wins)));
  }
  page.AddTable(medians);
}

Plot Titled(Plot plot, const char* settings, const std::string& problem) {
  plot.title = absl::StrCat("Ha, Figure 1: ", problem, ", ", settings);
  for (size_t i = 0; i < kNames.size(); ++i) plot.series[i].name = kNames[i];
  return plot;
}

void AddFixedStarts(const char* settings, const std::vector<Contender>& solvers,
                    int64_t threads, Page& page) {
  const Experiment experiment = {.problems = Subjects(),
                                 .solvers = solvers,
                                 .macroreplications = kRunsOfHa,
                                 .checkpoints = kCheckpoints,
                                 .estimate_calls = 0,
                                 .threads = threads};
  const Outcome outcome = RunExperiment(experiment).value();
  const Metrics metrics(experiment, outcome);
  GapTable gaps(experiment.problems.size());
  std::vector<Plot> plots;
  for (size_t problem = 0; problem < gaps.size(); ++problem) {
    plots.push_back(Titled(ProgressPlot(metrics, problem), settings,
                           experiment.problems[problem].name));
    for (size_t solver = 0; solver < solvers.size(); ++solver) {
      gaps[problem].push_back(metrics.Gaps(problem, solver));
    }
  }
  AddRanking(gaps, page);
  page.AddPlots(plots);
}

// Each solver's gaps with the bounds, starts and settings of the authors' code,
// at the start and after each fifth of the budget.
std::vector<Groups> GapsAsInTheirCode(Subject& subject, int64_t threads) {
  const bool san = subject.name == "san";
  if (san) {
    subject.test.problem.upper = {100};
    subject.test.budget = 100000;
  }
  // 0.286 (log k)^1.5 is the base-10 logarithm to that power.
  const std::vector<Contender> solvers =
      PaperSolvers(absl::StrCat(",kappa=1000,pilot_share=0.03,schedule=floored,"
                                "lambda_growth=0.286,max_radius=",
                                san ? 99.99 : 1));
  std::vector<Groups> gaps(
      kCheckpoints + 1, Groups(solvers.size(), std::vector<double>(kRunsOfHa)));
  ThreadPool(threads).ForEach(kRunsOfHa, 1, [&](size_t run, size_t) {
    Experiment experiment = {.problems = {subject},
                             .solvers = solvers,
                             .macroreplications = 1,
                             .seed = run,
                             .checkpoints = kCheckpoints,
                             .estimate_calls = 0};
    Stream stream(run);
    for (double& x : experiment.problems[0].test.problem.start) {
      x = san ? stream.Uniform(0.5, 5) : stream.Uniform();
    }
    const Outcome outcome = RunExperiment(experiment).value();
    const Metrics metrics(experiment, outcome);
    for (size_t solver = 0; solver < solvers.size(); ++solver) {
      for (size_t i = 0; i < gaps.size(); ++i) {
        gaps[i][solver][run] = metrics.Gaps(0, solver, metrics.Times()[i])[0];
      }
    }
  });
  return gaps;
}

void AddTheirSettings(int64_t threads, Page& page) {
  GapTable last;
  std::vector<Plot> plots;
  for (Subject& subject : Subjects()) {
    const std::vector<Groups> gaps = GapsAsInTheirCode(subject, threads);
    last.push_back(gaps.back());
    Plot plot = {.x_label = "calls", .y_label = "median gap", .log_y = true};
    for (size_t solver = 0; solver < kNames.size(); ++solver) {
      Series& series = plot.series.emplace_back(Series{.style = solver});
      for (int64_t i = 0; i <= kCheckpoints; ++i) {
        series.x.push_back(static_cast<double>(subject.test.budget * i) /
                           kCheckpoints);
        series.y.push_back(BootstrapMedian(gaps[i][solver]));
      }
    }
    plots.push_back(Titled(plot, "authors", subject.name));
  }
  AddRanking(last, page);
  page.AddPlots(plots);
}

}  // namespace

void ReproduceHa(int64_t threads, Page& page) {
  page.AddHeading("Ha, Figure 1: with the paper's constants");
  page.AddParagraph(
      "Median gap of 40 runs, with 95% intervals. The last column pairs runs "
      "by their seed, over all three problems. The paper gives no numbers; it "
      "finds the diagonal model the fastest ASTRO-DF, Nelder-Mead good and "
      "SPSA poor. Its SPSA is SimOpt's; ours has Liang's schedule and a gain "
      "scaled by the gradients.");
  AddFixedStarts("paper", PaperSolvers(""), threads, page);

  page.AddHeading("Ha, Figure 1: with the settings of the authors' code");
  page.AddParagraph(
      "As above, but the largest radius is the width of the bounds, kappa is "
      "1,000, a pilot run has 3% of the budget, the least sample is max(10, 10 "
      "log10(k)^1.5), starts are random, and san has an upper bound of 100 and "
      "100,000 calls.");
  AddTheirSettings(threads, page);

  page.AddHeading("Ha, Figure 1: with this library's defaults");
  AddFixedStarts("defaults",
                 MakeContenders("astro-df-diagonal,astro-df,astro-df(model=lin+"
                                "quad),nelder-mead,random-search,spsa")
                     .value(),
                 threads, page);
}

}  // namespace stratopt
