#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/benchmarks/reproduction/papers.h"
#include "stratopt/benchmarks/reproduction/repeat.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/problems/quartic.h"
#include "stratopt/problems/rosenbrock.h"
#include "stratopt/problems/schittkowski.h"
#include "stratopt/reports/comparison_page.h"
#include "stratopt/solvers/adadfo/adadfo.h"
#include "stratopt/solvers/baselines/stochastic_approximation.h"

namespace stratopt {
namespace {

constexpr std::array<double, 3> kSigmas = {0.1, 1, 10};
using Published = std::array<std::array<double, 3>, 3>;

// Additive noise cancels between two calls on one scenario.
std::vector<double> Gaps(const std::vector<Result>& results,
                         const TestProblem& test) {
  return Measure(results, [&](const Result& result) {
    Scenario here(0, 0);
    Scenario there(0, 0);
    return test.problem.objective(result.x, here) -
           test.problem.objective(test.best_known, there);
  });
}

// The number of iterations that go from one bound to the other.
double Oscillations(const Problem& problem, const Solver& solver) {
  std::vector<double> counts(21);
  for (size_t seed = 0; seed < counts.size(); ++seed) {
    double previous = 0;
    for (const IterationRecord& record :
         Repeater::Records(problem, solver, 20000, seed)) {
      if (std::abs(record.x[0]) == 50 && record.x[0] == -previous) {
        ++counts[seed];
      }
      previous = record.x[0];
    }
  }
  return Median(counts);
}

void AddTable1(const Repeater& repeat, Page& page) {
  constexpr Published kAdaDfo = {
      {{0.18, 0.12, 0.10}, {0.23, 0.20, 0.14}, {0.35, 0.38, 0.33}}};
  constexpr Published kKw = {{{50, 50, 0.42}, {50, 50, 0.42}, {50, 50, 0.38}}};
  TextTable table = {{"method", "sigma", "100 pairs", "1,000 pairs",
                      "10,000 pairs", "oscillations"}};
  for (const bool kw : {false, true}) {
    const Solver solver =
        kw ? KieferWolfowitz(LiangKwOptions()) : AdaDfo(LiangOptions());
    for (size_t row = 0; row < kSigmas.size(); ++row) {
      const TestProblem test = Quartic(kSigmas[row]);
      table.push_back({kw ? "KW" : "AdaDFO", Brief(kSigmas[row])});
      for (int64_t column = 0, pairs = 100; column < 3; ++column, pairs *= 10) {
        table.back().push_back(Beside(
            Mean(Distances(repeat.Results(test.problem, solver, 2 * pairs, 200),
                           test)),
            (kw ? kKw : kAdaDfo)[row][column]));
      }
      table.back().push_back(
          Beside(Oscillations(test.problem, solver), kw ? 5000 : 0));
    }
  }
  page.AddHeading("Liang, Table 1: quartic");
  page.AddParagraph(
      "Mean solution error of 200 runs, and the median number of jumps between "
      "the bounds in 21.");
  page.AddTable(table);
}

// Section 5.3's grid search.
ApproximationOptions TunedSpsa(const Repeater& repeat, const TestProblem& test,
                               int64_t runs) {
  ApproximationOptions best = LiangSpsaOptions();
  double least = HUGE_VAL;
  for (int gain = -9; gain <= 2; ++gain) {
    for (int perturbation = -4; perturbation <= 2; ++perturbation) {
      ApproximationOptions options = LiangSpsaOptions();
      options.gain = std::pow(10, gain);
      options.perturbation = std::pow(10, perturbation);
      const double gap =
          Mean(Gaps(repeat.Results(test.problem, Spsa(options),
                                   2000 * std::ssize(test.problem.start), runs),
                    test));
      if (gap < least) best = options;
      least = std::min(least, gap);
    }
  }
  return best;
}

std::string Describe(const ApproximationOptions& spsa) {
  return absl::StrCat("The grid search gave SPSA a gain of ", *spsa.gain,
                      " and a perturbation of ", *spsa.perturbation, ".");
}

void AddTable2(const Repeater& repeat, Page& page) {
  constexpr std::array<Published, 2> kErrors = {
      {{{{4.42, 3.49, 3.09}, {5.84, 4.40, 3.68}, {6.70, 5.64, 4.90}}},
       {{{8.98, 8.86, 8.84}, {8.98, 8.86, 8.84}, {8.98, 8.86, 8.84}}}}};
  constexpr std::array<Published, 2> kGaps = {
      {{{{0.37, 0.11, 0.07}, {3.59, 1.01, 0.62}, {18.19, 10.26, 7.48}}},
       {{{2.17e5, 1.12e5, 8.53e4},
         {2.17e5, 1.11e5, 8.50e4},
         {2.17e5, 1.11e5, 8.50e4}}}}};
  constexpr std::array<int64_t, 3> kPairs = {1000, 5000, 10000};
  AdaDfoOptions adadfo = LiangOptions();
  adadfo.perturbation_scale = 0.1;
  const ApproximationOptions spsa = TunedSpsa(repeat, Schittkowski(), 2);
  TextTable table = {{"method", "sigma", "error, 1,000 d", "5,000 d",
                      "10,000 d", "gap, 1,000 d", "5,000 d", "10,000 d"}};
  for (const size_t method : {0, 1}) {
    for (size_t row = 0; row < kSigmas.size(); ++row) {
      const TestProblem test = Schittkowski(kSigmas[row]);
      table.push_back({method == 0 ? "AdaDFO" : "SPSA", Brief(kSigmas[row]), "",
                       "", "", "", "", ""});
      for (size_t column = 0; column < kPairs.size(); ++column) {
        const auto results = repeat.Results(
            test.problem, method == 0 ? AdaDfo(adadfo) : Spsa(spsa),
            128 * kPairs[column], method == 0 ? 20 : 2);
        table.back()[2 + column] = Beside(Mean(Distances(results, test)),
                                          kErrors[method][row][column]);
        table.back()[5 + column] =
            Beside(Mean(Gaps(results, test)), kGaps[method][row][column]);
      }
    }
  }
  page.AddHeading("Liang, Table 2: schittkowski");
  page.AddParagraph(
      "Means of 20 AdaDFO runs and 2 SPSA runs, by the number of pairs. " +
      Describe(spsa));
  page.AddTable(table);
}

void AddFigure2(const Repeater& repeat, Page& page) {
  const TestProblem test = RosenbrockAdditive();
  const ApproximationOptions spsa = TunedSpsa(repeat, test, 20);
  const Experiment experiment = {
      .problems = {{"rosenbrock_additive", test, 8}},
      .solvers = {{"AdaDFO", AdaDfo(LiangOptions())}, {"SPSA", Spsa(spsa)}},
      .macroreplications = 100,
      .estimate_calls = 0,
      .threads = repeat.threads};
  const Outcome outcome = RunExperiment(experiment).value();
  const Metrics metrics(experiment, outcome);
  TextTable table = {{"method", "runs that beat the start", "their mean gap"}};
  for (size_t solver = 0; solver < 2; ++solver) {
    std::vector<double> gaps = metrics.Gaps(0, solver);
    std::erase_if(gaps, [start = metrics.Gaps(0, solver, 0)[0]](double gap) {
      return gap >= start;
    });
    table.push_back({experiment.solvers[solver].name,
                     absl::StrCat(gaps.size(), " of 100"), Brief(Mean(gaps))});
  }
  page.AddHeading("Liang, Figure 2: rosenbrock_additive");
  page.AddParagraph(
      "After 20,000 calls. The paper's text gives no numbers; it says that "
      "AdaDFO never fails and ends lower. " +
      Describe(spsa));
  page.AddTable(table);
  page.AddPlots({ProgressPlot(metrics, 0)});
}

}  // namespace

void ReproduceLiang(int64_t threads, Page& page) {
  AddTable1({threads}, page);
  AddTable2({threads}, page);
  AddFigure2({threads}, page);
}

}  // namespace stratopt
