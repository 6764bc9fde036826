// The fitted constants of the search under constraints. None has a unit. It
// also uses five of those in ../constants.h.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_CONSTANTS_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_CONSTANTS_H_

namespace stratopt::internal {

// The first radii over the variables' sizes, and the factor for them after a
// good step.
inline constexpr double kFirstRadius = 0.3;
inline constexpr double kRadiusFactor = 1.5;
// In radii, the most that a margin may move a step.
inline constexpr double kMarginReach = 0.15;

// In noise.
// A step is taken at once if it promises this many times both its regret and
// its error.
inline constexpr double kClearStep = 1.4;
// Otherwise the centre goes this share of the way, before each round.
inline constexpr double kDrift = 0.4;
// Calls per site grow by the exponential of this while the models' window is
// renewed.
inline constexpr double kCallGrowth = 1.6;
// The answer gets up to this many times a round's other calls, times the share
// of the budget that is spent to this power.
inline constexpr double kMostAtAnswer = 4.5;
inline constexpr double kLateness = 1.8;
// A probe's squared bend should be these multiples of a call's own noise, of
// the noise that a scenario shares, and for log-odds of 1.
inline constexpr double kOwnLevel = 2.5;
inline constexpr double kSharedLevel = 0.7;
inline constexpr double kOddsLevel = 1.15;
// In a round, a radius is multiplied by the bend that it should have over the
// one that it has, to this power.
inline constexpr double kRadiusRate = 0.25;
// A step covers at most this share of the room to a bound, beyond a zone of
// this share of the variable's size.
inline constexpr double kRoomShare = 0.33;
inline constexpr double kBoundZone = 0.04;
// How much a far site is doubted, over the model's curvature.
inline constexpr double kFarDoubt = 0.08;

// For log-odds, in radii.
// The prior variances of the slopes, and of the round, quadratic and cubic
// terms; the last two are over the number of variables.
inline constexpr double kOddsSlope = 6.7;
inline constexpr double kOddsRound = 0.9;
inline constexpr double kOddsQuadratic = 1.2;
inline constexpr double kOddsCubic = 0.08;
// How far a site's weight leans from the model's chance to its own share.
inline constexpr double kOddsDamping = 0.11;
// How much their curvature counts as a bend, since much of it is noise.
inline constexpr double kOddsBend = 0.72;
// How much their slope counts as one, along it and along each variable.
inline constexpr double kOddsAlong = 0.75;
inline constexpr double kOddsAcross = 0.52;
// How fast two sites on the same scenarios part, per unit of log-odds.
inline constexpr double kOddsParting = 0.7;

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_CONSTANTS_H_
