#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "stratopt/base/option_table.h"
#include "stratopt/benchmarks/reproduction/papers.h"
#include "stratopt/benchmarks/reproduction/repeat.h"
#include "stratopt/experiments/bootstrap.h"
#include "stratopt/problems/quartic.h"
#include "stratopt/problems/rosenbrock.h"
#include "stratopt/problems/schittkowski.h"
#include "stratopt/sampling/cor_cfd.h"
#include "stratopt/solvers/adadfo/adadfo.h"
#include "stratopt/solvers/baselines/stochastic_approximation.h"
#include "stratopt/solvers/evaluation/thread_pool.h"

namespace stratopt {
namespace {

constexpr std::array<double, 3> kSigmas = {0.1, 1, 10};
// By sigma, then by column.
using Published = std::array<std::array<double, 3>, 3>;

constexpr const char* kAuthors = "AdaDFO, preset=authors";
constexpr const char* kPaper = "AdaDFO, preset=paper";

// Additive noise cancels between two calls on one scenario.
double Gap(std::span<const double> x, const TestProblem& test) {
  Scenario here(0, 0);
  Scenario there(0, 0);
  return test.problem.objective(x, here) -
         test.problem.objective(test.best_known, there);
}

std::vector<double> Gaps(const std::vector<Result>& results,
                         const TestProblem& test) {
  return Measure(results,
                 [&](const Result& result) { return Gap(result.x, test); });
}

Series DistributionFunction(const char* name, size_t style,
                            std::vector<double> values) {
  std::ranges::sort(values);
  Series series = {name, style, values};
  for (size_t i = 1; i <= values.size(); ++i) {
    series.y.push_back(
        {static_cast<double>(i) / static_cast<double>(values.size()), NAN,
         NAN});
  }
  return series;
}

// `noise` has a variance of 1.
Plot Quotients(const std::string& law,
               absl::FunctionRef<double(Stream&)> noise) {
  constexpr size_t kPairs = 100;
  Stream stream(0);
  const auto quotient = [&](double step) {
    const double below = 10 * std::sin(-step) + noise(stream);
    return (10 * std::sin(step) + noise(stream) - below) / (2 * step);
  };
  const std::vector<double> steps = RandomPilotSteps(10, 1, stream);
  CorCfd slope = CorCfd::Create(0, steps, {.extrapolate = true}).value();
  std::vector<double> pilots(kPairs);
  for (size_t i = 0; i < kPairs; ++i) {
    const size_t k = i % steps.size();
    pilots[i] = quotient(steps[k]);
    slope.Add(k, 0, 2 * steps[k] * pilots[i]);
  }
  const CorCfdEstimate fit = slope.estimate();
  const auto bias = [&](double step) {
    return fit.bias_coefficient * step * step;
  };
  double intercept = 0;
  for (size_t i = 0; i < kPairs; ++i) {
    intercept += (pilots[i] - bias(steps[i % steps.size()])) / kPairs;
  }
  std::vector<double> transformed(kPairs);
  std::vector<double> optimal(kPairs);
  for (size_t i = 0; i < kPairs; ++i) {
    const double step = steps[i % steps.size()];
    transformed[i] = step / fit.step * (pilots[i] - intercept - bias(step)) +
                     intercept + bias(fit.step);
    // B is -10 / 6.
    optimal[i] = quotient(std::pow(0.36 / (4 * kPairs), 1.0 / 6));
  }
  return {.title = "Liang, Figure 1: " + law + " noise",
          .x_label = "difference quotient",
          .y_label = "share at or below",
          .series = {DistributionFunction("pilot", 0, pilots),
                     DistributionFunction("transformed", 1, transformed),
                     DistributionFunction("at the best step", 2, optimal)}};
}

void AddFigure1(Page& page) {
  page.AddHeading("Liang, Figure 1: the transformed quotients");
  page.AddParagraph(
      "100 quotients of 10 sin(x) at 0, taken at ten pilot steps; the same "
      "after (2.4); and 100 new ones at the best step. The paper finds the "
      "last two alike.");
  page.AddPlots(
      {Quotients("normal", [](Stream& stream) { return stream.Normal(); }),
       Quotients("uniform", [](Stream& stream) {
         return std::numbers::sqrt3 * stream.Uniform(-1, 1);
       })});
}

// In each run, the number of iterations that go from one bound to the other.
std::vector<double> Oscillations(const Repeater& repeat, const Problem& problem,
                                 const Solver& solver) {
  std::vector<double> counts(200);
  ThreadPool(repeat.threads)
      .ForEach(counts.size(), 1, [&](size_t seed, size_t) {
        double previous = 0;
        for (const IterationRecord& record :
             Repeater::Records(problem, solver, 20000, seed)) {
          if (std::abs(record.x[0]) == 50 && record.x[0] == -previous) {
            ++counts[seed];
          }
          previous = record.x[0];
        }
      });
  return counts;
}

void AddTable1(const Repeater& repeat, Page& page) {
  constexpr Published kAdaDfo = {
      {{0.18, 0.12, 0.10}, {0.23, 0.20, 0.14}, {0.35, 0.38, 0.33}}};
  constexpr Published kKw = {{{50, 50, 0.42}, {50, 50, 0.42}, {50, 50, 0.38}}};
  constexpr Published kKwOscillations = {
      {{5000, 5000, 5000}, {4999, 5000, 5000}, {4999, 4999, 5000}}};
  constexpr std::array<double, 3> kLevels = {0.05, 0.5, 0.95};
  TextTable table = {{"method", "sigma", "100 pairs", "1,000 pairs",
                      "10,000 pairs", "oscillations, 5%", "median", "95%"}};
  const Choices<Solver> solvers = {{kAuthors, AdaDfo(LiangCodeOptions())},
                                   {kPaper, AdaDfo(LiangOptions())},
                                   {"KW", KieferWolfowitz(LiangKwOptions())}};
  for (const auto& [name, solver] : solvers) {
    const bool kw = name == solvers.back().first;
    for (size_t row = 0; row < kSigmas.size(); ++row) {
      const TestProblem test = Quartic(kSigmas[row]);
      table.push_back({name, Brief(kSigmas[row])});
      for (int64_t column = 0, pairs = 100; column < 3; ++column, pairs *= 10) {
        table.back().push_back(Beside(
            Mean(Distances(repeat.Results(test.problem, solver, 2 * pairs, 200),
                           test)),
            (kw ? kKw : kAdaDfo)[row][column]));
      }
      const std::vector<double> counts =
          Oscillations(repeat, test.problem, solver);
      for (size_t column = 0; column < kLevels.size(); ++column) {
        table.back().push_back(Beside(Quantile(counts, kLevels[column]),
                                      kw ? kKwOscillations[row][column] : 0));
      }
    }
  }
  page.AddHeading("Liang, Table 1: quartic");
  page.AddParagraph(
      "The mean solution error of 200 runs, and quantiles of their numbers of "
      "jumps between the bounds.");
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

// Appendix C's smaller perturbations for the 64 variables.
AdaDfoOptions ForSchittkowski(AdaDfoOptions options) {
  options.perturbation_scale = options.perturbation_scale.value_or(1) / 10;
  return options;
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
  const ApproximationOptions spsa = TunedSpsa(repeat, Schittkowski(), 2);
  TextTable table = {{"method", "sigma", "error, 1,000 d", "5,000 d",
                      "10,000 d", "gap, 1,000 d", "5,000 d", "10,000 d"}};
  const Choices<Solver> solvers = {
      {kAuthors, AdaDfo(ForSchittkowski(LiangCodeOptions()))},
      {kPaper, AdaDfo(ForSchittkowski(LiangOptions()))},
      {"SPSA", Spsa(spsa)}};
  for (const auto& [name, solver] : solvers) {
    const bool is_spsa = name == solvers.back().first;
    for (size_t row = 0; row < kSigmas.size(); ++row) {
      const TestProblem test = Schittkowski(kSigmas[row]);
      table.push_back({name, Brief(kSigmas[row]), "", "", "", "", "", ""});
      for (size_t column = 0; column < kPairs.size(); ++column) {
        const auto results = repeat.Results(
            test.problem, solver, 128 * kPairs[column], is_spsa ? 2 : 20);
        table.back()[2 + column] = Beside(Mean(Distances(results, test)),
                                          kErrors[is_spsa][row][column]);
        table.back()[5 + column] =
            Beside(Mean(Gaps(results, test)), kGaps[is_spsa][row][column]);
      }
    }
  }
  page.AddHeading("Liang, Table 2: schittkowski");
  page.AddParagraph(
      "Means of 20 AdaDFO runs and 2 SPSA runs, by the number of pairs. As in "
      "Appendix C, perturbation_scale is a tenth of each preset's. " +
      Describe(spsa));
  page.AddTable(table);
}

// Which of the differences between the two presets matters.
void AddTable2Causes(const Repeater& repeat, Page& page) {
  AdaDfoOptions variance = LiangOptions();
  variance.perturbation_scale = std::sqrt(0.1);
  variance.perturbation_decay = 0.1;
  const Choices<AdaDfoOptions> pilots = {
      {"Appendix C's, as a deviation (preset=paper)",
       ForSchittkowski(LiangOptions())},
      {"Appendix C's, as a variance", variance},
      {"the authors' code's (preset=authors)",
       ForSchittkowski(LiangCodeOptions())}};
  const TestProblem test = Schittkowski(1);
  TextTable table = {{"pilot perturbations", "equal weights", "weighted fit"}};
  for (auto [name, options] : pilots) {
    table.push_back({name});
    for (const bool weighted : {false, true}) {
      options.weighted_fit = weighted;
      table.back().push_back(Brief(BootstrapMean(Gaps(
          repeat.Results(test.problem, AdaDfo(options), 640'000, 20), test))));
    }
  }
  page.AddHeading("Liang, Table 2: one difference at a time");
  page.AddParagraph(
      "AdaDFO's mean gap in 20 runs, with a 95% interval, at a sigma of 1 and "
      "5,000 d pairs. The paper has 1.01.");
  page.AddTable(table);
}

void AddFigure2(const Repeater& repeat, Page& page) {
  const TestProblem test = RosenbrockAdditive();
  const ApproximationOptions spsa = TunedSpsa(repeat, test, 20);
  const auto gap = [&](std::span<const double> x) { return Gap(x, test); };
  const Choices<Solver> solvers = {{kAuthors, AdaDfo(LiangCodeOptions())},
                                   {kPaper, AdaDfo(LiangOptions())},
                                   {"SPSA", Spsa(spsa)}};
  TextTable table = {{"method", "runs that beat the start", "their mean gap"}};
  Plot plot = AgainstCalls("Liang, Figure 2", "mean gap");
  for (const auto& [name, solver] : solvers) {
    Traces traces = repeat.Follow(test.problem, solver, 20000, 1000);
    std::erase_if(traces.runs, [&](const Trace& trace) {
      return !(gap(trace.result.x) < gap(test.problem.start));
    });
    plot.series.push_back(
        Curve(name, plot.series.size(), traces, gap, BootstrapMean));
    table.push_back({name, absl::StrCat(traces.runs.size(), " of 1000"),
                     Brief(plot.series.back().y.back())});
  }
  page.AddHeading("Liang, Figure 2: rosenbrock_additive");
  page.AddParagraph(
      "After 20,000 calls, with 95% intervals. The paper's text gives no "
      "numbers; it says that AdaDFO never fails and ends lower. " +
      Describe(spsa));
  page.AddTable(table);
  page.AddPlots({plot});
}

}  // namespace

void ReproduceLiang(int64_t threads, Page& page) {
  AddFigure1(page);
  AddTable1({threads}, page);
  AddTable2({threads}, page);
  AddTable2Causes({threads}, page);
  AddFigure2({threads}, page);
}

}  // namespace stratopt
