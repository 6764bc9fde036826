// That each iteration of ASTRO-DF is its listing's, and ends.

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "stratopt/models/box.h"
#include "stratopt/models/dq_spim.h"
#include "stratopt/models/spim.h"
#include "stratopt/models/trust_region_step.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/listing.h"
#include "stratopt/verification/suite/objectives.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

bool Near(double actual, double expected, double tolerance = 1e-9) {
  return std::abs(actual - expected) <= tolerance * std::abs(expected);
}

double Distance(Point from, Point to) {
  return (Vector::Map(from.data(), std::ssize(from)) -
          Vector::Map(to.data(), std::ssize(to)))
      .norm();
}

struct ListedRun {
  AstroDfOptions options;
  Problem problem;
};

// No constant is 1, the noise differs from point to point, and half the time
// bounds stand between the start and the minimum.
ListedRun DrawInstance() {
  AstroDfOptions options = Listing((*rc::gen::elementOf(kModels)).second);
  options.initial_radius = *Real(0.5, 1);
  options.max_radius = *Real(1, 2);
  options.accept_ratio = *Real(0.05, 0.6);
  options.expand_ratio = *Real(0.6, 0.9);
  options.mu = std::exp(*Real(-1, 3));
  options.kappa = *Real(0.3, 3);
  options.candidate_kappa = *Real(0.3, 3);
  const Landscape landscape = *RandomLandscape(1, 5, Landscape::kRippled);
  Problem problem = {
      .objective =
          [mean = Remembering(landscape)](Point x, Scenario& scenario) {
            return mean(x) + 0.05 * std::exp(std::sin(5 * x.back())) *
                                 scenario.stream().Normal();
          },
      .start = landscape.start,
      .noise = Noise::kIndependent};
  if (*rc::gen::element(false, true)) {
    for (const double start : landscape.start) {
      problem.lower.push_back(start - *Real(0.5, 5));
      problem.upper.push_back(start + *Real(0.5, 5));
    }
  }
  return {options, problem};
}

// The model through the points' means, so that no check takes the solver's word
// for what its model says.
Quadratic Refit(const ListedRun& instance, const Pass::Model& model) {
  std::vector<double> increases;
  increases.reserve(model.estimates.size());
  for (const Estimate& estimate : model.estimates) {
    increases.push_back(estimate.mean - model.estimates[0].mean);
  }
  if (instance.options.model != AstroDfModel::kDiagonal) {
    return FitSpim(model.points, increases).value();
  }
  const DiagonalQuadratic fit = FitDqSpim(model.points, increases).value();
  Quadratic dense = {fit.center, 0, fit.gradient};
  for (size_t i = 0; i < fit.center.size(); ++i) {
    dense.hessian.emplace_back(fit.center.size())[i] = fit.curvature[i];
  }
  return dense;
}

// The gradient's length, without what the bounds block.
double Slope(const Problem& problem, const Quadratic& model) {
  double length = 0;
  for (size_t i = 0; i < model.center.size(); ++i) {
    const double bound =
        model.gradient[i] > 0 ? LowerBound(problem, i) : UpperBound(problem, i);
    if (model.center[i] != bound) {
      length = std::hypot(length, model.gradient[i]);
    }
  }
  return length;
}

void AssertContraction(const ListedRun& instance, const Pass& pass) {
  const AstroDfOptions& options = instance.options;
  double radius = pass.radius;
  for (const Pass::Model& model : pass.models) {
    RC_ASSERT(Near(model.radius, radius));
    for (const std::vector<double>& point : model.points) {
      RC_ASSERT(Distance(point, pass.x) <= radius * (1 + 1e-9));
    }
    RC_ASSERT(Near(model.slope, Slope(instance.problem, Refit(instance, model)),
                   1e-6));
    const bool last = &model == &pass.models.back();
    RC_ASSERT((model.radius <= *options.mu * model.slope) == last);
    radius *= options.contraction;
  }
  const Pass::Model& model = pass.models.back();
  const double beta = options.beta_share * *options.mu;
  RC_ASSERT(
      Near(pass.step_radius,
           std::min(pass.radius, std::max(beta * model.slope, model.radius))));
}

void AssertSampling(const ListedRun& instance, const Pass& pass) {
  const AstroDfOptions& options = instance.options;
  const double lambda = LeastSize(options, pass.iteration);
  const auto assert_rule = [&](const Estimate& estimate, double tolerance) {
    RC_ASSERT(static_cast<double>(estimate.count) >= lambda * (1 - 1e-9));
    RC_ASSERT(estimate.standard_error() <=
              tolerance / std::sqrt(lambda) * (1 + 1e-9));
  };
  for (const Pass::Model& model : pass.models) {
    for (const Estimate& estimate : model.estimates) {
      assert_rule(estimate, *options.kappa * std::pow(model.radius, 2));
    }
  }
  assert_rule(pass.at_candidate,
              *options.candidate_kappa * std::pow(pass.step_radius, 2));
}

void AssertStep(const ListedRun& instance, const Pass& pass) {
  const Quadratic model = Refit(instance, pass.models.back());
  const Neighborhood region = {pass.x, pass.step_radius, instance.problem.lower,
                               instance.problem.upper};
  RC_ASSERT(Distance(pass.candidate, pass.x) <= region.radius * (1 + 1e-9));
  RC_ASSERT(-Predict(model, pass.candidate).value() >=
            (1 - 1e-6) * CauchyStep(model, region)->predicted_decrease);
}

void AssertUpdate(const ListedRun& instance, const Pass& pass) {
  const AstroDfOptions& options = instance.options;
  const double ratio =
      (pass.at_candidate.mean - pass.at_x.mean) /
      Predict(Refit(instance, pass.models.back()), pass.candidate).value();
  RC_ASSERT(pass.moved == (ratio >= options.accept_ratio));
  double factor = pass.moved ? 1 : *options.shrink;
  if (ratio >= options.expand_ratio) factor = *options.expand;
  RC_ASSERT(Near(pass.next_radius,
                 std::min(factor * pass.step_radius, *options.max_radius)));
}

void AstroDfFollowsListing(Trial& trial) {
  const auto check = [&](const char* name, auto assert_step) {
    trial.CheckAlways(name, [&] {
      const ListedRun instance = DrawInstance();
      const std::vector<Pass> passes =
          Watch(instance.problem, instance.options,
                {.budget = 100'000, .seed = *rc::gen::arbitrary<uint64_t>()},
                [](const Pass& pass) { return pass.calls > 800; });
      RC_PRE(!passes.empty());
      for (const Pass& pass : passes) assert_step(instance, pass);
    });
  };
  check("steps 2 to 8, the contraction loop", AssertContraction);
  check("steps 5 and 10, the sampling rule at every point", AssertSampling);
  check("step 9, a Cauchy decrease within the radius", AssertStep);
  check("step 11, acceptance and the next radius", AssertUpdate);
}

void ContractionEnds(Trial& trial) {
  trial.CheckAlways("at most κ_clu models, and 2 d κ_clu + 2 calls", [] {
    const Landscape landscape = *RandomLandscape(1, 6, Landscape::kRippled);
    AstroDfOptions options = Listing(AstroDfModel::kDiagonal);
    options.mu = std::exp(*Real(-4, 2));
    options.contraction = *Real(0.3, 0.9);
    const auto dimension = static_cast<double>(landscape.start.size());
    // Theorem 1's, where the model curves no more than the objective.
    const double kappa = 5 * std::sqrt(2 * dimension) * landscape.Lipschitz();
    int64_t calls = 1;
    for (const Pass& pass : Watch(WithAdditiveNoise(landscape, 0, 0), options,
                                  {.budget = 100'000}, [](const Pass& seen) {
                                    return seen.iteration == 20 ||
                                           seen.next_radius < 1e-5;
                                  })) {
      const double epsilon = landscape.Gradient(pass.x).norm();
      const double most = std::max(
          1.0, std::ceil(std::log(*options.mu * epsilon /
                                  ((*options.mu * kappa + 1) * pass.radius)) /
                             std::log(options.contraction) +
                         1));
      RC_ASSERT(static_cast<double>(pass.models.size()) <= most);
      // The centre is called in the first iteration only.
      RC_ASSERT(static_cast<double>(pass.calls - calls) <=
                2 * dimension * most + 2);
      calls = pass.calls;
    }
    RC_ASSERT(calls > 1);
  });
}

constexpr double kMu = 0.05;
constexpr double kSteepest = 1;

// The first iteration, from a start at which the true gradient is `epsilon`
// long. It is empty if that never ends.
std::vector<Pass> FirstPass(Trial& trial, const Landscape& landscape,
                            AstroDfOptions options, double epsilon,
                            int64_t budget) {
  const Vector gradient = landscape.Gradient(landscape.start);
  const Vector tilt = epsilon * gradient.normalized() - gradient;
  const auto mean = [=](Point x) {
    return landscape.Value(x) + tilt.dot(Vector::Map(x.data(), tilt.size()));
  };
  options.mu = kMu;
  // At the steepest start, the last samples have about 9 λ values.
  const double deviation = 3 * std::pow(kMu * kSteepest, 2);
  return Watch(WithAdditiveNoise(mean, landscape.start, 1, deviation), options,
               {.budget = budget, .seed = trial.NewSeed()},
               [](const Pass&) { return true; });
}

// The proof has the model's gradient tend to the true one as the loop goes on.
// So the loop ends at a radius of about μ times the true gradient.
void ContractionEndsInNoise(Trial& trial) {
  const auto convex = RandomLandscape(1, 3, Landscape::kConvex);
  const auto slope = [&](const AstroDfOptions& options) {
    return MeasureMean(trial.Scaled(100), [&](int) {
      const Landscape landscape = trial.Draw(convex);
      // Spreading them evens out the rounding of radii to powers of w.
      const std::vector<double> gradients = Geometric(
          kSteepest * std::pow(options.contraction, trial.Draw(Real(-1, 0))),
          0.6, 4);
      std::vector<double> radii;
      for (const double epsilon : gradients) {
        const auto passes =
            FirstPass(trial, landscape, options, epsilon, 10'000'000);
        radii.push_back(passes.empty() ? NAN : passes[0].models.back().radius);
      }
      return LogLogSlope(gradients, radii);
    });
  };
  const auto late = [&](const AstroDfOptions& options, double epsilon,
                        int runs) {
    return MeasureMean(trial.Scaled(runs), [&](int) {
      // Lemma 2.8's bias is under a tenth of the gradient there, so only noise
      // of four tenths of it could take the loop on.
      const double least = options.contraction * kMu * kSteepest / 2;
      const auto passes =
          FirstPass(trial, trial.Draw(convex), options, epsilon, 100'000);
      return passes.empty() || passes[0].models.back().radius < least ? 1 : 0;
    });
  };
  const AstroDfOptions linear = Listing(AstroDfModel::kLinear);
  const Control fixed = {"samples of two", slope(WithFixedSample(linear))};
  const Control critical = {"a start with no gradient", late(linear, 0, 200)};
  for (const auto& [name, model] : std::span(kModels).last(2)) {
    AstroDfOptions options = Listing(model);
    // The lemma is for a late iteration. With the first one's λ of 2, a sample
    // often stops at two values that happen to agree.
    options.lambda = 6;
    trial.Check(absl::StrCat(name, ": share that go on past half of μ ‖∇f‖"),
                late(options, kSteepest, 500), {0, Relation::kAtMost},
                critical);
    // The first samples stop a few percent early, and the third derivative's
    // share is μ times the largest radius.
    trial.Check(absl::StrCat(name, ": the last radius against ‖∇f‖"),
                slope(options), {1, Relation::kEqual, 0.01}, fixed);
  }
}

}  // namespace

std::vector<Claim> ListingClaims() {
  return {{"astro_df_follows_its_listing", "Ha, Algorithm 1",
           AstroDfFollowsListing},
          {"contraction_loop_ends", "Ha, Theorem 4", ContractionEnds},
          {"contraction_loop_ends_in_noise", "Shashaani, Lemma C.1",
           ContractionEndsInNoise}};
}

}  // namespace stratopt
