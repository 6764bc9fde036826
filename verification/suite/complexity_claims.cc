// ASTRO-DF's work until the true gradient is below ε. The papers give upper
// bounds, which a bowl meets with so much to spare that no fault would show. On
// the tail |x|^-p / p they are nearly attained: the gradient is |x|^-(p + 1)
// and each step is μ times that, so the iterations are of order
// ε^-(p + 2)/(p + 1), which tends to ε^-2 as p falls.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/listing.h"
#include "stratopt/verification/suite/objectives.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

constexpr double kPower = 0.25;
constexpr double kIterationOrder = (kPower + 2) / (kPower + 1);
// A step is up to 4% of |x|, over a range in which ε falls only twofold.
constexpr double kIterationAllowance = 0.06;
// The first samples, of about 30, stop a few percent early too.
constexpr double kCallAllowance = 0.15;

double Length(Point x) {
  return std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0));
}

// 1 / ε.
double Precision(const Pass& pass) {
  return std::pow(Length(pass.moved ? pass.candidate : pass.x), kPower + 1);
}

// λ is fixed, since its growth adds only logarithms to the work.
AstroDfOptions TailListing(AstroDfModel model = AstroDfModel::kDiagonal) {
  AstroDfOptions options = Listing(model);
  options.initial_radius = 0.04;
  options.mu = 0.05;
  options.contraction = 0.8;
  options.lambda = 4;
  options.lambda_growth = 0;
  return options;
}

AstroDfOptions WithoutContraction() {
  AstroDfOptions options = TailListing();
  options.mu = 1e30;
  options.expand = 1;
  return options;
}

struct Setting {
  AstroDfOptions options = TailListing();
  size_t q = 0;  // No noise.
  Sampler sampler = Sampler::kIid;
};

std::vector<Pass> Descend(Trial& trial, const Setting& setting,
                          size_t dimension, double precision) {
  std::vector<double> start = trial.Draw(SignedReals(dimension, 0.2, 1));
  const double length = Length(start);
  for (double& value : start) value /= length;

  // The noise that makes the first samples about this large. Spreading them
  // evens out the rounding of sizes to powers of two.
  const AstroDfOptions& options = setting.options;
  const auto q = static_cast<double>(setting.q);
  const double size = 24 * std::exp2(trial.Draw(Real(0, q)));
  const double gain =
      setting.sampler == Sampler::kIid ? 1 : std::pow(size / 2, 2 / q);
  const double deviation =
      *options.kappa *
      std::pow(*options.initial_radius, *options.radius_power) *
      std::sqrt(size * gain / options.lambda);
  return Watch(
      WithAdditiveNoise(
          [](Point x) { return std::pow(Length(x), -kPower) / kPower; }, start,
          setting.q, deviation),
      options,
      {.budget = 3'000'000,
       .seed = trial.NewSeed(),
       .sampler = setting.sampler},
      [=](const Pass& pass) {
        return Precision(pass) > precision || pass.iteration == 500;
      });
}

// NaN if the run never got there.
double WorkUntil(const std::vector<Pass>& passes, double precision,
                 int64_t Pass::* work) {
  const auto after = std::ranges::find_if(
      passes, [=](const Pass& pass) { return Precision(pass) > precision; });
  if (after == passes.begin() || after == passes.end()) return NAN;
  const Pass& before = *(after - 1);
  return std::lerp(static_cast<double>(before.*work),
                   static_cast<double>((*after).*work),
                   (precision - Precision(before)) /
                       (Precision(*after) - Precision(before)));
}

// Against 1 / ε. It is the slope of the work between one ε and the next, which
// has the same order and owes nothing to the start.
Estimate WorkSlope(Trial& trial, const Setting& setting, int64_t Pass::* work,
                   int batches) {
  return MeasureMean(trial.Scaled(batches), [&](int) {
    constexpr double kRatio = 1.4;
    const std::vector<double> precisions =
        Geometric(trial.Draw(Real(1.1, 1.2)), kRatio, 3);
    const std::vector<Pass> passes =
        Descend(trial, setting, trial.Draw(rc::gen::element<size_t>(2, 3)),
                kRatio * precisions.back());
    std::vector<double> amounts;
    amounts.reserve(precisions.size());
    for (const double precision : precisions) {
      amounts.push_back(WorkUntil(passes, kRatio * precision, work) -
                        WorkUntil(passes, precision, work));
    }
    return LogLogSlope(precisions, amounts);
  });
}

template <size_t kInputs>
void Iterations(Trial& trial) {
  trial.Check(
      "against 1/ε, where the bound is 2",
      WorkSlope(trial, {.q = kInputs}, &Pass::iteration, 20),
      {kIterationOrder, Relation::kEqual, kIterationAllowance},
      {"a fixed radius", WorkSlope(trial, {WithoutContraction(), kInputs},
                                   &Pass::iteration, 20)});
}

void ExactCalls(Trial& trial) {
  trial.Check("against 1/ε, where the bound is 2",
              WorkSlope(trial, {}, &Pass::calls, 20),
              {kIterationOrder, Relation::kEqual, kIterationAllowance},
              {"a fixed radius",
               WorkSlope(trial, {WithoutContraction()}, &Pass::calls, 20)});
  const auto in_dimension = [&](AstroDfModel model) {
    return MeasureSlope({4, 8, 16}, trial.Scaled(20), [&](double size, int) {
      constexpr double kPrecision = 1.25;
      return WorkUntil(Descend(trial, {TailListing(model)},
                               static_cast<size_t>(size), kPrecision),
                       kPrecision, &Pass::calls);
    });
  };
  // The candidate's call lowers it by at most log(36 / 33) / log 4.
  trial.Check("against the dimension", in_dimension(AstroDfModel::kDiagonal),
              {1, Relation::kEqual, 0.07},
              {"a full quadratic", in_dimension(AstroDfModel::kQuadratic)});
}

void Calls(Trial& trial) {
  AstroDfOptions lax = TailListing();
  lax.radius_power = 1.5;
  trial.Check(
      "against 1/ε, where the bound is 6",
      WorkSlope(trial, {.q = 1}, &Pass::calls, 50),
      {kIterationOrder + 4, Relation::kEqual, kCallAllowance},
      {"Δ^1.5 in place of Δ²", WorkSlope(trial, {lax, 1}, &Pass::calls, 50)});
}

void StratifiedCalls(Trial& trial) {
  const Control control = {"iid points in its place",
                           WorkSlope(trial, {.q = 1}, &Pass::calls, 10)};
  for (const size_t q : {1, 2}) {
    const double size_order =
        4.0 * static_cast<double>(q) / static_cast<double>(q + 2);
    trial.Check(
        absl::StrCat("q = ", q, ", against 1/ε, where the bound is ",
                     q == 1 ? "3.33" : "4"),
        WorkSlope(trial, {.q = q, .sampler = Sampler::kStratified},
                  &Pass::calls, 40),
        {kIterationOrder + size_order, Relation::kEqual, kCallAllowance},
        control);
  }
}

}  // namespace

std::vector<Claim> ComplexityClaims() {
  return {{"noise_free_iteration_complexity", "Ha, Theorem 5", Iterations<0>},
          {"noise_free_call_complexity", "Ha, Corollary 6", ExactCalls},
          {"astro_df_iteration_complexity", "Ha, Theorem 9", Iterations<1>},
          {"astro_df_call_complexity", "Ha, Theorem 9 with rule (4)", Calls},
          {"stratified_astro_df_call_complexity",
           "the same with the stratified order", StratifiedCalls}};
}

}  // namespace stratopt
