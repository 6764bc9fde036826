#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/sampling/marginal.h"
#include "stratopt/solvers/astro_df/astro_df.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/objectives.h"
#include "stratopt/verification/suite/runs.h"

namespace stratopt {
namespace {

// The listing, with constants that suit a bowl of unit curvature.
Solver Listing(AstroDfModel model) {
  AstroDfOptions options = model == AstroDfModel::kDiagonal
                               ? Ha2021Options()
                               : Shashaani2018Options();
  options.model = model;
  options.initial_radius = 1;
  options.mu = 2;
  options.contraction = 0.7;
  options.lambda = 2;
  options.kappa = 1;
  options.sample_growth = 1.2;
  return AstroDf(options);
}

// The noise is a Lipschitz function of q uniforms, and no two points share it.
Problem Noisy(const ConvexBowl& bowl, size_t q) {
  const double width = 0.1 / std::sqrt(q);  // The same variance for every q.
  return {.objective =
              [bowl](std::span<const double> x, Scenario& scenario) {
                double noise = 0;
                for (const double input : scenario.inputs()) noise += input;
                return bowl.Value(x) + noise;
              },
          .start = bowl.start,
          .inputs = Independent(std::vector(q, Uniform(-width, width))),
          .noise = Noise::kIndependent};
}

void Converges(Trial& trial) {
  const std::vector<double> calls = Geometric(100, 10, 4);
  for (const auto& [name, model] :
       {std::pair("diagonal", AstroDfModel::kDiagonal),
        std::pair("quadratic", AstroDfModel::kQuadratic),
        std::pair("linear", AstroDfModel::kLinear)}) {
    RunningMoments radii;
    RunningMoments slopes;
    for (int batch = 0; batch < trial.Scaled(200); ++batch) {
      const ConvexBowl bowl = trial.Draw(RandomBowl(2, 1));
      const auto records = Trace(Noisy(bowl, 1), Listing(model),
                                 {.budget = static_cast<int64_t>(calls.back()),
                                  .seed = trial.NewSeed()});
      radii.Add(SlopeInCalls(records, calls, [](const IterationRecord& record) {
        return record.radius;
      }));
      slopes.Add(SlopeInCalls(
          records, calls,
          [&](const IterationRecord& record) { return bowl.Slope(record.x); }));
    }
    trial.CheckOrder(absl::StrCat(name, ": radius against calls"),
                     radii.estimate(), {0, Relation::kBelow}, -1);
    trial.CheckOrder(absl::StrCat(name, ": true gradient against calls"),
                     slopes.estimate(), {0, Relation::kBelow}, -1);
  }
}

struct Complexity {
  double iterations;
  double calls;
};

// The slopes, against 1 / epsilon, of the work until the true gradient is first
// below epsilon. A run that ends before that counts all of its budget, a
// thousand times the usual need, so it can only count against a claim.
Complexity MeasureComplexity(const ConvexBowl& bowl, size_t q, Sampler sampler,
                             uint64_t seed) {
  constexpr int64_t kBudget = 100'000'000;
  const std::vector<double> precisions = Geometric(4, 2, 5);
  const auto records =
      Trace(Noisy(bowl, q), Listing(AstroDfModel::kDiagonal),
            {.budget = kBudget, .seed = seed, .sampler = sampler},
            [&](const IterationRecord& record) {
              return bowl.Slope(record.x) * precisions.back() <= 1;
            });
  std::vector<double> iterations;
  std::vector<double> calls;
  for (const double precision : precisions) {
    const auto hit =
        std::ranges::find_if(records, [&](const IterationRecord& record) {
          return bowl.Slope(record.x) * precision <= 1;
        });
    iterations.push_back(
        hit == records.end() ? kBudget : static_cast<double>(hit->iteration));
    calls.push_back(hit == records.end()
                        ? kBudget
                        : static_cast<double>(hit->oracle_calls));
  }
  return {LogLogSlope(precisions, iterations), LogLogSlope(precisions, calls)};
}

Estimate Work(Trial& trial, size_t q, Sampler sampler,
              double Complexity::* part, int batches = 200) {
  return MeasureMean(trial.Scaled(batches), [&](int) {
    return MeasureComplexity(trial.Draw(RandomBowl(2, 1)), q, sampler,
                             trial.NewSeed()).*
           part;
  });
}

void Iterations(Trial& trial) {
  trial.CheckOrder(
      "against 1/ε",
      Work(trial, 1, Sampler::kIid, &Complexity::iterations, /*batches=*/80),
      {2, Relation::kAtMost}, 0);
}

void Calls(Trial& trial) {
  trial.CheckOrder(
      "iid, against 1/ε",
      Work(trial, 1, Sampler::kIid, &Complexity::calls, /*batches=*/80),
      {6, Relation::kAtMost}, 0.5);
}

void StratifiedCalls(Trial& trial) {
  const Estimate plain = Work(trial, 1, Sampler::kIid, &Complexity::calls);
  const Estimate plain_again =
      Work(trial, 2, Sampler::kIid, &Complexity::calls, /*batches=*/40);
  for (const size_t q : {1, 2}) {
    const Estimate stratified =
        Work(trial, q, Sampler::kStratified, &Complexity::calls);
    const auto less_plain = [&](const Estimate& other) {
      return Estimate{other.mean - plain.mean, other.variance + plain.variance,
                      plain.degrees_of_freedom};
    };
    trial.CheckOrder(
        absl::StrCat("q = ", q, ", against 1/ε"), stratified,
        {2 + 4.0 * static_cast<double>(q) / static_cast<double>(q + 2),
         Relation::kAtMost},
        0);
    trial.Check(absl::StrCat("q = ", q, ", less the iid slope"),
                less_plain(stratified), {0, Relation::kBelow},
                {"iid points in its place", less_plain(plain_again)});
  }
}

}  // namespace

std::vector<Claim> AstroDfClaims() {
  return {{"astro_df_converges", "Shashaani, Theorems 5.2 and 5.6", Converges},
          {"astro_df_iteration_complexity", "Ha, Theorem 9", Iterations},
          {"astro_df_call_complexity", "Ha, Theorem 9 with rule (4)", Calls},
          {"stratified_astro_df_call_complexity",
           "the same with the stratified order", StratifiedCalls}};
}

}  // namespace stratopt
