// Every fitted constant of `auto`. None has a unit. //benchmarks:ablation shows
// what each is worth, and docs/solvers/auto.md uses their symbols.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTANTS_H_
#define STRATOPT_SOLVERS_AUTO_CONSTANTS_H_

#include <array>

namespace stratopt::internal {

struct Constants {
  // The first probes' length over a variable's size, for a model and for
  // averaging.
  double first_probe = 0.22;
  double averaging_probe = 0.33;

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

  // Stepping.
  // A step must promise this share of what the slope's error costs.
  double least_promise = 0.55;
  // The factor for the radius after a good step, and its inverse after a bad.
  double radius_factor = 1.33;
  // On a rough function, d bad steps shrink the radius as this many would
  // otherwise.
  double kink_shrinkage = 0.3;
  // How strongly probes are widened where noise explains the misfit.
  double width_bonus = 2.2;
  // Calls per point rise while the oldest point is worth this share of the
  // mean.
  double forgotten_share = 0.17;
  // Averaging takes over from the model at this many calls per point.
  double most_calls_per_point = 12;

  // Audits.
  // The share of a decrease that a second scenario must confirm.
  double confirmed_share = 0.25;
  // How many failed audits in a row end the stepping on a smooth scenario.
  double patience = 3;
  // A scenario is solved once this share of the disagreement is left to gain.
  double solved_share = 4e-4;
  // A bend that changes by this share at half the length is rough.
  double rough_bend = 0.4;

  // Pooling's level, over the deviation of one scenario's slope.
  double pooled_level = 0.5;

  // Averaging.
  // The gain falls as the scenarios used, over the delay, to this power.
  double gain_decay = 0.64;
  double gain_delay = 1.45;
  // Under common noise, what the iterate's wandering may cost, over the noise.
  double wandering = 0.37;
  // The answer weights each iterate by its number, to this power.
  double recency = 3;
  // Squared slopes are signal when they are this many times their noise.
  double signal_ratio = 13;
  // The first level, over the typical slope or bend.
  double first_level = 0.33;
  // The level, over the deviations of a slope and a bend.
  double level = 0.17;
  // Its limit under common noise, over the deviation of a value.
  double common_level = 0.2;
  // It falls as the scenarios used, to this power.
  double level_decay = 0.2;
  // In one round it changes by at most this factor.
  double level_factor = 1.6;
  // The variance of a bend's drift in one full step, over the level squared.
  double bend_drift = 0.47;
  // Probes lengthen while signal makes steps longer than this, in probes.
  double steady_step = 0.56;
  // How much worse a checked point may seem, in standard errors.
  double slack = 3;
  // Noise and bends are measured once in this many rounds.
  double measuring_period = 6;
  // The longest probe, over a variable's size plus the distance it has gone.
  double leash = 6;
  // A probe covers at most this share of the room to a bound,
  double room_share = 0.36;
  // beyond a zone of this share of the variable's size.
  double bound_zone = 0.066;
};

struct NamedConstant {
  const char* name;
  double Constants::* member;
  // The value at which it would do nothing, if that is not 0.
  double origin = 0;
};

inline constexpr std::array<NamedConstant, 36> kNamedConstants = {{
    {"first_probe", &Constants::first_probe},
    {"averaging_probe", &Constants::averaging_probe},
    {"spare_points", &Constants::spare_points},
    {"noisy_spare_points", &Constants::noisy_spare_points},
    {"hessian_doubt", &Constants::hessian_doubt},
    {"variance_inertia", &Constants::variance_inertia},
    {"higher_order_lean", &Constants::higher_order_lean},
    {"reshape_rate", &Constants::reshape_rate},
    {"least_promise", &Constants::least_promise},
    {"radius_factor", &Constants::radius_factor, 1},
    {"kink_shrinkage", &Constants::kink_shrinkage},
    {"width_bonus", &Constants::width_bonus},
    {"forgotten_share", &Constants::forgotten_share},
    {"most_calls_per_point", &Constants::most_calls_per_point},
    {"confirmed_share", &Constants::confirmed_share},
    {"patience", &Constants::patience},
    {"solved_share", &Constants::solved_share},
    {"rough_bend", &Constants::rough_bend},
    {"pooled_level", &Constants::pooled_level},
    {"gain_decay", &Constants::gain_decay},
    {"gain_delay", &Constants::gain_delay},
    {"wandering", &Constants::wandering},
    {"recency", &Constants::recency},
    {"signal_ratio", &Constants::signal_ratio},
    {"first_level", &Constants::first_level},
    {"level", &Constants::level},
    {"common_level", &Constants::common_level},
    {"level_decay", &Constants::level_decay},
    {"level_factor", &Constants::level_factor, 1},
    {"bend_drift", &Constants::bend_drift},
    {"steady_step", &Constants::steady_step},
    {"slack", &Constants::slack},
    {"measuring_period", &Constants::measuring_period},
    {"leash", &Constants::leash},
    {"room_share", &Constants::room_share},
    {"bound_zone", &Constants::bound_zone},
}};
static_assert(sizeof(Constants) == kNamedConstants.size() * sizeof(double));

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTANTS_H_
