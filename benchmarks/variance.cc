// Prints how much each sampler and map reduces variance, and how Cor-CFD
// compares with the best central difference.

#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "stratopt/problems/model_fit.h"
#include "stratopt/problems/portfolio.h"
#include "stratopt/problems/san.h"
#include "stratopt/sampling/cor_cfd.h"
#include "stratopt/solvers/evaluate.h"

namespace stratopt {
namespace {

constexpr int kRuns = 1000;
constexpr int64_t kSampleSize = 1024;

// Measured over seeds, not taken from the sampler's own estimate.
double VarianceOfMean(const Problem& problem, const std::vector<double>& x,
                      Sampler sampler) {
  RunningMoments means;
  for (uint64_t seed = 0; seed < kRuns; ++seed) {
    means.Add(
        Evaluate(
            problem, x,
            {.replications = kSampleSize, .seed = seed, .sampler = sampler})
            ->estimate);
  }
  return means.variance();
}

void PrintReduction(const std::string& name, const Problem& problem,
                    const std::vector<double>& x) {
  const double plain = VarianceOfMean(problem, x, Sampler::kIid);
  absl::PrintF("| %s ", name);
  for (const Sampler sampler :
       {Sampler::kStratified, Sampler::kLatinHypercube, Sampler::kSobol}) {
    absl::PrintF("| %.1f ", plain / VarianceOfMean(problem, x, sampler));
  }
  absl::PrintF("|\n");
}

void PrintReductions() {
  absl::PrintF(
      "Variance of an iid mean over that of each sampler; %d calls, %d "
      "seeds\n\n"
      "| problem and map | stratified | lhs | sobol |\n| --- | --- | --- | --- "
      "|\n",
      kSampleSize, kRuns);
  PrintReduction("`san`, independent", San().problem, San().best_known);
  for (const auto& [name, order] :
       {std::pair("Cholesky", FactorOrder::kCholesky),
        std::pair("principal", FactorOrder::kPrincipal)}) {
    const TestProblem test = Portfolio(2, order);
    PrintReduction(absl::StrFormat("`portfolio`, %s order", name), test.problem,
                   test.best_known);
  }
  for (const size_t components : {1, 2, 4}) {
    const TestProblem test = ModelFit(components);
    PrintReduction(
        absl::StrFormat("`model_fit` at the start, PCA r = %d", components),
        test.problem, test.problem.start);
    PrintReduction(
        absl::StrFormat("`model_fit` at the optimum, PCA r = %d", components),
        test.problem, test.best_known);
  }
}

void PrintDerivativeErrors() {
  constexpr int kDerivativeRuns = 4000;
  absl::PrintF(
      "\nMean squared error of the slope of 10 sin(x) + N(0, 1) at 0; %d "
      "seeds\n\n"
      "| pairs | CFD at the true best step | Cor-CFD, PilotSteps(1) | Cor-CFD, "
      "PilotSteps(2) |\n| --- | --- | --- | --- |\n",
      kDerivativeRuns);
  for (const int pairs : {20, 100, 1000, 10000}) {
    std::vector<RunningMoments> errors(3);
    for (uint64_t seed = 0; seed < kDerivativeRuns; ++seed) {
      Stream noise(seed);
      const auto function = [&](double x) {
        return 10 * std::sin(x) + noise.Normal();
      };
      const double best_step =
          std::pow(4 * pairs * std::pow(10.0 / 6, 2), -1.0 / 6);
      errors[0].Add(std::pow(
          CentralDifference(function, 0, best_step, pairs)->mean - 10, 2));
      for (const int scale : {1, 2}) {
        CorCfd slope = *CorCfd::Create(0, PilotSteps(scale, pairs));
        slope.AddPairs(function, pairs);
        errors[scale].Add(std::pow(slope.estimate().derivative - 10, 2));
      }
    }
    absl::PrintF("| %d | %.3g | %.3g | %.3g |\n", pairs, errors[0].mean(),
                 errors[1].mean(), errors[2].mean());
  }
}

}  // namespace
}  // namespace stratopt

int main() {
  stratopt::PrintReductions();
  stratopt::PrintDerivativeErrors();
}
