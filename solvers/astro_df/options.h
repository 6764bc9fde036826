#ifndef STRATOPT_SOLVERS_ASTRO_DF_OPTIONS_H_
#define STRATOPT_SOLVERS_ASTRO_DF_OPTIONS_H_

#include <optional>

namespace stratopt {

enum class AstroDfModel {
  kDiagonal,
  kLinear,
  kQuadratic,
  // Ha's "lin+quad": linear while the radius is large, and then quadratic.
  kLinearThenQuadratic,
};

enum class LambdaSchedule {
  kLogarithmic,  // λ_k = lambda (1 + lambda_growth (log k)^lambda_power), as in
                 // 2021.
  kPolynomial,   // λ_k = lambda (1 + lambda_growth (k^lambda_power - 1)), as in
                 // 2018.
  // λ_k = lambda max(1, lambda_growth (log k)^lambda_power), as in the authors'
  // code.
  kFloored,
};

// Comments give the symbols of Ha et al. (2021). An unset value is scaled from
// the problem; L is the typical size of a variable (see
// docs/solvers/README.md).
struct AstroDfOptions {
  // Unset, it is the one that the solver is named for.
  std::optional<AstroDfModel> model;
  // The radius at which lin+quad turns quadratic. Unset, it is an eighth of the
  // middle pilot radius, which is the paper's Δ_max / 100.
  std::optional<double> quadratic_radius;
  // Λ: the bound on the Lagrange polynomials of a linear or quadratic model.
  double poisedness = 4;

  // Δ₀. Unset, pilot runs choose among three radii.
  std::optional<double> initial_radius;
  // Δ_max. Unset, it is 1000 L.
  std::optional<double> max_radius;
  // The run has converged when the radius falls below this. Unset, 1e-8 L.
  std::optional<double> min_radius;
  // The share of the budget for each pilot run. With 0 there are none.
  double pilot_share = 0.01;

  // η₁ and η₂: the success ratios that accept a step and expand the radius.
  double accept_ratio = 0;
  double expand_ratio = 0.5;
  // γ₂ and γ₁. Unset, they are the paper's 1.25^(2/d) and its inverse.
  std::optional<double> expand = 1.5;
  std::optional<double> shrink = 0.65;

  // μ: the model is rebuilt until its radius is at most μ times its slope.
  // Unset, until its own step is at least a twentieth of the radius.
  std::optional<double> mu;
  // β / μ.
  double beta_share = 0.5;
  // w: the radius's factor at each rebuild.
  double contraction = 0.4;

  // λ_k: the least sample size in iteration k, counted from 1.
  LambdaSchedule schedule = LambdaSchedule::kLogarithmic;
  double lambda = 3;
  double lambda_growth = 0.05;
  double lambda_power = 1.5;

  // κ_ias. If set, each point is sampled by the paper's rule (4). Unset, all
  // points share one sample size, which grows until the error of the model's
  // predicted decrease is at most `precision` times that decrease.
  std::optional<double> kappa;
  // κ_oas, for the candidate. Unset, it equals `kappa`.
  std::optional<double> candidate_kappa;
  // The power of the radius in rule (4). Unset, it is the paper's 2 for
  // independent noise and 1 for common noise.
  std::optional<double> radius_power;
  double precision = 3;
  // The most that a sample grows between looks at its error. 1 adds one value.
  double sample_growth = 2;
  // The largest share of the remaining budget that one model may take.
  double model_share = 0.5;

  // The share of the way to a bound that one iteration may go, until it is
  // near. Simulations often blow up at their bounds, and one such value ruins a
  // model.
  double bound_share = 0.5;
  // Stop sampling a point that is clearly worse and far noisier than the
  // incumbent, and shrink the radius.
  bool drop_wild_points = true;
  // Undo progress on a common sample that a larger one does not confirm.
  bool recheck = true;
  // Move to the best design point if it beats the candidate.
  bool accept_best_point = false;
  // Take design points from all recent ones, not just the last design. The
  // diagonal model does so by turning its axes to pass through one.
  bool reuse_points = false;
  bool rescale = true;

  // Whether a pilot run goes beyond its share to finish an iteration. There are
  // then no pilot runs if one iteration would take over four shares.
  bool pilot_overrun = true;
  // Without `kappa`, under independent noise: the sample also grows until the
  // design points differ from the centre by this many standard errors.
  double signal = 2;
};

// The values of the paper's section 4, and none of the departures.
inline AstroDfOptions Ha2021Options() {
  return {.max_radius = 100,
          .accept_ratio = 0.1,
          .expand = std::nullopt,
          .shrink = std::nullopt,
          .mu = 100,
          .contraction = 0.9,
          .lambda = 10,
          .lambda_growth = 1,
          .kappa = 100,
          .radius_power = 2,
          .sample_growth = 1,
          .model_share = 1,
          .bound_share = 1,
          .drop_wild_points = false,
          .recheck = false,
          .rescale = false,
          .pilot_overrun = false};
}

// Algorithms 1 and 2 of Shashaani et al. (2018): one threshold, and λ_k growing
// just faster than k. That paper gives no values, so the rest are as above.
inline AstroDfOptions Shashaani2018Options() {
  AstroDfOptions options = Ha2021Options();
  options.expand_ratio = options.accept_ratio;
  options.schedule = LambdaSchedule::kPolynomial;
  options.lambda_power = 1.01;
  return options;
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_OPTIONS_H_
