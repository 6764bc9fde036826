#include "stratopt/solvers/astro_df/option_list.h"

namespace stratopt {

void DescribeAstroDf(AstroDfOptions& options, OptionTable& table) {
  const Range positive = Range::Above(0);
  const Range fraction = Range::Between(0, 1);
  table.Add("model", &options.model,
            {{"auto", std::nullopt},
             {"diagonal", AstroDfModel::kDiagonal},
             {"linear", AstroDfModel::kLinear},
             {"quadratic", AstroDfModel::kQuadratic},
             {"lin+quad", AstroDfModel::kLinearThenQuadratic}},
            "auto: quadratic for astro-df, else diagonal");
  table.Add("quadratic_radius", &options.quadratic_radius, positive,
            "where lin+quad turns quadratic; auto: an eighth of the middle "
            "pilot radius");
  table.Add("poisedness", &options.poisedness, Range::AtLeast(1.1),
            "Lambda: the bound on the Lagrange polynomials");
  table.Add("initial_radius", &options.initial_radius, positive,
            "Delta_0; auto: chosen by pilot runs");
  table.Add("max_radius", &options.max_radius, positive,
            "Delta_max; auto: 1000 times a variable's size");
  table.Add("min_radius", &options.min_radius, positive,
            "the radius that ends the run; auto: 1e-8 times a variable's size");
  table.Add("pilot_share", &options.pilot_share, Range::Closed(0, 0.3),
            "share of the budget for each of three pilot runs");
  table.Add("accept_ratio", &options.accept_ratio, Range::Closed(0, 1),
            "eta_1: the success ratio that accepts a step");
  table.Add("expand_ratio", &options.expand_ratio, Range::AtLeast(0),
            "eta_2: the success ratio that expands the radius");
  table.Add("expand", &options.expand, Range::AtLeast(1),
            "the radius's factor after a good step; auto: 1.25^(2/d)");
  table.Add("shrink", &options.shrink, fraction,
            "the radius's factor after a failed step; auto: 0.8^(2/d)");
  table.Add("mu", &options.mu, positive,
            "largest ratio of radius to model slope; auto: compare the radius "
            "with the model's step");
  table.Add("beta_share", &options.beta_share, fraction, "beta / mu");
  table.Add("contraction", &options.contraction, fraction,
            "w: the radius's factor when the model is rebuilt");
  table.Add("schedule", &options.schedule,
            {{"logarithmic", LambdaSchedule::kLogarithmic},
             {"polynomial", LambdaSchedule::kPolynomial},
             {"floored", LambdaSchedule::kFloored}},
            "lambda_k = lambda (1 + lambda_growth s), where s is (log "
            "k)^lambda_power or k^lambda_power - 1; floored: lambda max(1, "
            "lambda_growth (log k)^lambda_power)");
  table.Add("lambda", &options.lambda, Range::AtLeast(1),
            "lambda_1: the least sample size");
  table.Add("lambda_growth", &options.lambda_growth, Range::AtLeast(0),
            "see schedule");
  table.Add("lambda_power", &options.lambda_power, Range::Closed(0, 10),
            "see schedule");
  table.Add(
      "kappa", &options.kappa, positive,
      "kappa_ias of the paper's sampling rule; auto: sample by `precision`");
  table.Add("candidate_kappa", &options.candidate_kappa, positive,
            "kappa_oas; auto: kappa");
  table.Add(
      "radius_power", &options.radius_power, Range::Closed(0, 4),
      "the radius's power in that rule; auto: 1 for common noise, else 2");
  table.Add("precision", &options.precision, positive,
            "largest error of the predicted decrease, relative to it");
  table.Add("signal", &options.signal, Range::AtLeast(0),
            "under independent noise, the standard errors by which design "
            "points must differ from the centre");
  table.Add("sample_growth", &options.sample_growth, Range::AtLeast(1),
            "the most a sample grows between looks at its error");
  table.Add("model_share", &options.model_share, Range::Closed(0, 1),
            "largest share of the remaining budget for one model");
  table.Add("bound_share", &options.bound_share, Range::Closed(0.1, 1),
            "share of the way to a bound that one iteration may go");
  table.Add("drop_wild_points", &options.drop_wild_points,
            "stop sampling a clearly worse, far noisier point, and shrink");
  table.Add("recheck", &options.recheck,
            "undo progress that a larger common sample does not confirm");
  table.Add("accept_best_point", &options.accept_best_point,
            "move to the best design point if it beats the candidate");
  table.Add("reuse_points", &options.reuse_points,
            "take design points from all recent ones");
  table.Add("pilot_overrun", &options.pilot_overrun,
            "let a pilot run finish its iteration, and have none if that would "
            "take over four shares");
}

}  // namespace stratopt
