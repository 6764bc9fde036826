// Every fitted constant of `auto`. None has a unit. //benchmarks:ablation shows
// what each is worth, and docs/solvers/auto.md uses their symbols.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_CONSTANTS_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_CONSTANTS_H_

#include <array>

#include "stratopt/models/term_variances.h"

namespace stratopt::internal {

struct Constants {
  TermVariances::Rules learning() const {
    return {variance_inertia, higher_order_lean, hessian_doubt};
  }

  // The first probes' length over a variable's size, for a model, and for
  // stochastic Newton or a search under constraints.
  double first_probe = 0.22;
  double wide_probe = 0.33;

  // The model.
  // It remembers twice a quadratic's coefficients and this many more points.
  double spare_points = 16;
  double noisy_spare_points = 58;
  // The least doubt in its Hessian, relative to the Hessian's size.
  double hessian_doubt = 0.45;
  // How many observations' worth a term's present variance counts for.
  double variance_inertia = 0.45;
  // In noise, the growth of a cubic or quartic variance that evidence does not
  // oppose.
  double higher_order_lean = 1.6;
  // How far the ellipsoid moves to the Hessian's shape in d calls.
  double reshape_rate = 0.22;

  // The sample-path search.
  // A step's predicted reduction must be this share of what the slope's error
  // costs.
  double least_reduction = 0.55;
  // The factor for the radius after a good step, and its inverse after a bad.
  double expansion = 1.33;
  // On a rough function, d bad steps shrink the radius as this many would
  // otherwise.
  double kink_shrinkage = 0.3;
  // How strongly probes are widened where noise explains the misfit.
  double width_bonus = 2.2;
  // Calls per point rise while the oldest point is worth this share of the
  // mean.
  double forgotten_share = 0.17;
  // Stochastic Newton takes over from the model at this many calls per point.
  double most_calls_per_point = 12;

  // Hold-out validation.
  // The share of a decrease that a second scenario must confirm.
  double confirmed_share = 0.25;
  // How many failed validations in a row end the sample-path search on a smooth
  // scenario.
  double patience = 3;
  // A scenario is solved once this share of the disagreement is left to gain.
  double solved_share = 4e-4;
  // A second difference that changes by this share at half the length is rough.
  double rough_curvature = 0.4;

  // Pooling's target curvature, over the deviation of one scenario's slope.
  double pooled_curvature = 0.5;

  // Stochastic Newton.
  // The gain falls as the scenarios used, over the delay, to this power.
  double gain_decay = 0.64;
  double gain_delay = 1.45;
  // Under common noise, what the iterate's wandering may cost, over the noise.
  double wandering = 0.37;
  // The answer weights each iterate by its number, to this power.
  double recency = 3;
  // Squared slopes are signal when they are this many times their noise.
  double signal_ratio = 13;
  // The first target curvature, over the typical slope or second difference.
  double first_curvature = 0.33;
  // The target, over the deviations of a slope and a second difference.
  double target_curvature = 0.17;
  // Its limit under common noise, over the deviation of a value.
  double common_curvature = 0.2;
  // It falls as the scenarios used, to this power.
  double curvature_decay = 0.2;
  // In one round it changes by at most this factor.
  double curvature_factor = 1.6;
  // The variance of a second difference's drift in one full step, over the
  // target squared.
  double curvature_drift = 0.47;
  // Probes lengthen while signal makes steps longer than this, in probes.
  double steady_step = 0.56;
  // How much worse a checked point may seem, in standard errors.
  double slack = 3;
  // Noise and second differences are measured once in this many rounds.
  double measuring_period = 6;
  // The longest probe, over a variable's size plus the distance it has gone.
  double longest_probe = 6;
  // A probe covers at most this share of the room to a bound,
  double room_share = 0.36;
  // beyond a zone of this share of the variable's size.
  double bound_zone = 0.066;

  // Under constraints.
  // In radii, the most that a margin may move a step.
  double margin_reach = 0.15;
  // In noise, a step is taken at once if its predicted reduction is this many
  // times both its regret and its error.
  double clear_step = 1.4;
  // Otherwise the centre goes this share of the way, before each round.
  double drift = 0.4;
  // Calls per point grow by the exponential of this while the models' window is
  // renewed.
  double call_growth = 1.6;
  // The answer gets up to this many times a round's other calls, times the
  // square of the budget's spent share.
  double most_at_answer = 4.5;
  // A probe's squared second difference should be these multiples of a call's
  // own noise, and of the noise that a scenario shares.
  double own_noise_ratio = 2.5;
  double shared_noise_ratio = 0.7;
  // How much a far point is doubted, over the model's curvature.
  double far_doubt = 0.08;

  // For log-odds, in radii.
  // The prior variances of the slopes and of the cubic terms.
  double odds_slope = 6.7;
  double odds_cubic = 0.08;
  // How far a point's weight leans from the model's chance to its own share.
  double odds_damping = 0.11;
  // How much their curvature and slope count as a second difference, and the
  // slope along each variable.
  double odds_curvature = 0.73;
  double odds_across = 0.52;
  // How fast two points on the same scenarios part, per unit of log-odds.
  double odds_parting = 0.7;

  // Exploring.
  // The share of the budget for the first sweep, with two variables in noise.
  double sweep_share = 0.1;
  // A model's noise over the pure error that shows ripples.
  double misfit_ratio = 2.3;
  // The shares of a round for the trend, for each spell of the line scan, and
  // for the leader; in noise it gets twice that.
  double trend_share = 0.3;
  double scan_share = 0.12;
  double polish_share = 0.21;
  // How fast the trend's ellipsoid narrows.
  double trend_shrinkage = 0.22;
  // The last review takes in points that are lower than this share of luck.
  double last_luck = 0.4;
};

struct NamedConstant {
  const char* name;
  double Constants::* member;
  // The value at which it would do nothing, if that is not 0.
  double origin = 0;
};

inline constexpr std::array<NamedConstant, 57> kNamedConstants = {{
    {"first_probe", &Constants::first_probe},
    {"wide_probe", &Constants::wide_probe},
    {"spare_points", &Constants::spare_points},
    {"noisy_spare_points", &Constants::noisy_spare_points},
    {"hessian_doubt", &Constants::hessian_doubt},
    {"variance_inertia", &Constants::variance_inertia},
    {"higher_order_lean", &Constants::higher_order_lean},
    {"reshape_rate", &Constants::reshape_rate},
    {"least_reduction", &Constants::least_reduction},
    {"expansion", &Constants::expansion, 1},
    {"kink_shrinkage", &Constants::kink_shrinkage},
    {"width_bonus", &Constants::width_bonus},
    {"forgotten_share", &Constants::forgotten_share},
    {"most_calls_per_point", &Constants::most_calls_per_point},
    {"confirmed_share", &Constants::confirmed_share},
    {"patience", &Constants::patience},
    {"solved_share", &Constants::solved_share},
    {"rough_curvature", &Constants::rough_curvature},
    {"pooled_curvature", &Constants::pooled_curvature},
    {"gain_decay", &Constants::gain_decay},
    {"gain_delay", &Constants::gain_delay},
    {"wandering", &Constants::wandering},
    {"recency", &Constants::recency},
    {"signal_ratio", &Constants::signal_ratio},
    {"first_curvature", &Constants::first_curvature},
    {"target_curvature", &Constants::target_curvature},
    {"common_curvature", &Constants::common_curvature},
    {"curvature_decay", &Constants::curvature_decay},
    {"curvature_factor", &Constants::curvature_factor, 1},
    {"curvature_drift", &Constants::curvature_drift},
    {"steady_step", &Constants::steady_step},
    {"slack", &Constants::slack},
    {"measuring_period", &Constants::measuring_period},
    {"longest_probe", &Constants::longest_probe},
    {"room_share", &Constants::room_share},
    {"bound_zone", &Constants::bound_zone},
    {"margin_reach", &Constants::margin_reach},
    {"clear_step", &Constants::clear_step},
    {"drift", &Constants::drift},
    {"call_growth", &Constants::call_growth},
    {"most_at_answer", &Constants::most_at_answer},
    {"own_noise_ratio", &Constants::own_noise_ratio},
    {"shared_noise_ratio", &Constants::shared_noise_ratio},
    {"far_doubt", &Constants::far_doubt},
    {"odds_slope", &Constants::odds_slope},
    {"odds_cubic", &Constants::odds_cubic},
    {"odds_damping", &Constants::odds_damping},
    {"odds_curvature", &Constants::odds_curvature},
    {"odds_across", &Constants::odds_across},
    {"odds_parting", &Constants::odds_parting},
    {"sweep_share", &Constants::sweep_share},
    {"misfit_ratio", &Constants::misfit_ratio},
    {"trend_share", &Constants::trend_share},
    {"scan_share", &Constants::scan_share},
    {"polish_share", &Constants::polish_share},
    {"trend_shrinkage", &Constants::trend_shrinkage},
    {"last_luck", &Constants::last_luck},

}};
static_assert(sizeof(Constants) == kNamedConstants.size() * sizeof(double));

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_CONSTANTS_H_
