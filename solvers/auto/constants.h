#ifndef STRATOPT_SOLVERS_AUTO_CONSTANTS_H_
#define STRATOPT_SOLVERS_AUTO_CONSTANTS_H_

// The constants of `auto`. None has a unit, so none depends on a problem's
// scale. docs/solvers/auto.md says how they were fitted.
namespace stratopt::auto_constants {

// The first probes, over the search space's first step.
inline constexpr double kFirstProbeShare = 0.9;
// The least first level, over a probe's slope.
inline constexpr double kFirstLevelShare = 0.85;
// The longest probe, over a variable's size plus the distance it has gone.
inline constexpr double kLeash = 6;

// The schedule's first gain per scenario in a run of kTypicalScenarios, and the
// powers by which it falls with a longer run and with the budget spent.
inline constexpr double kTypicalScenarios = 400;
inline constexpr double kGain = 0.15;
inline constexpr double kGainDecay = 0.43;
inline constexpr double kAnnealPower = 1.4;
// A step takes more scenarios rather than have less gain than this.
inline constexpr double kLeastGain = 0.015;

// Squared slopes count as signal when they are this many times the noise. By
// the end of the budget they need 1 + kLateCaution times as much.
inline constexpr double kSignalOverNoise = 6.4;
inline constexpr double kLateCaution = 13;
// Above this gain the noise is too small to be worth measuring at every step.
inline constexpr double kNoiselessGain = 0.965;
// The weight of a new reading of the noise, per root of the number of probes.
inline constexpr double kNoiseWeight = 0.22;

// The prior variance of the bends' shape and mean, over gain * level^2.
inline constexpr double kShapeDoubt = 0.45;
inline constexpr double kSizeDoubt = 0.9;
// Probes lengthen slowly and shorten fast, since a long one is the risk.
inline constexpr double kLeastBendRatio = 0.53;
inline constexpr double kMostBendRatio = 100;

// Step lengths are in probes. A step past both thresholds gets a line search,
// which may also lengthen it if the signal's gain is above kBoldGain.
inline constexpr double kLongestStep = 1.33;
inline constexpr double kCheckedGain = 0.35;
inline constexpr double kCheckedStep = 0.3;
inline constexpr double kBoldGain = 0.67;
inline constexpr double kLongestMultiple = 4;
// The line search's allowance, in standard errors.
inline constexpr double kSlack = 1.5;

// The level aims at these shares of the noise's standard deviations,
inline constexpr double kSlopeNoiseShare = 0.06;
inline constexpr double kBendNoiseShare = 0.4;
inline constexpr double kCommonBendNoiseShare = 0.3;
// lowered by the share of the noise that common numbers leave,
inline constexpr double kNoiseKeptPower = 0.44;
inline constexpr double kLeastNoiseKept = 0.48;
// and scaled by the run's length, its progress and the number of probes.
inline constexpr double kLevelBudgetPower = 0.12;
inline constexpr double kLevelProgressPower = 0.25;
inline constexpr double kLevelSizePower = 0.3;
// How fast the probes' length follows that aim, and its limits per step.
inline constexpr double kZoomRate = 0.145;
inline constexpr double kLeastZoom = 0.63;
inline constexpr double kMostZoom = 1.15;
// Probes grow while steps are longer than kSteadyStep * size^power.
inline constexpr double kSteadyStep = 0.45;
inline constexpr double kSteadyStepSizePower = 0.3;

// Smoothness is tested while the bends' variance is this many levels squared.
inline constexpr double kTestedVariation = 0.5;
// The cap and the weight of one reading in the long average of that ratio.
inline constexpr double kMostVariation = 100;
inline constexpr double kVariationWeight = 0.03;
// On smooth scenarios the gain stays below 1 / (kStability * size * ratio), and
// the probes follow the steps that the noise causes.
inline constexpr double kStability = 2;
inline constexpr double kSmoothProbeOverStep = 2;
inline constexpr double kLeastSmoothGain = 0.01;
inline constexpr double kLongestSmoothStep = 2;

}  // namespace stratopt::auto_constants

#endif  // STRATOPT_SOLVERS_AUTO_CONSTANTS_H_
