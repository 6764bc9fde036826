#ifndef STRATOPT_SOLVERS_RESULT_H_
#define STRATOPT_SOLVERS_RESULT_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace stratopt {

enum class Termination {
  kBudget,      // Too few calls were left for another step.
  kConverged,   // The steps became negligible, or there was nothing to vary.
  kFailures,    // Failed calls left no way forward.
  kStopped,     // The observer asked to stop.
  kCancelled,   // The cancel flag was set.
  kTimeLimit,   // max_seconds ran out.
  kInfeasible,  // The result breaks a constraint, and is the nearest found.
  kTarget,      // Fresh calls showed that the target is reached.
  kTolerance,   // More calls were unlikely to gain the tolerance.
};

// "budget", "converged", "failures", "stopped", "cancelled", "time_limit",
// "infeasible", "target" or "tolerance".
const char* Name(Termination termination);

// Whether a run with a larger budget would do usefully better.
enum class MoreBudget {
  kUnknown,  // The solver cannot say.
  kLikelyToHelp,
  kUnlikelyToHelp,
};

// "unknown", "likely_to_help" or "unlikely_to_help".
const char* Name(MoreBudget outlook);

// What the run's calls showed of the objective's randomness.
enum class NoiseFound {
  kUnknown,      // No point was called on two scenarios.
  kNone,         // Every scenario gave a point the same outputs.
  kCommon,       // The scenario fixes it, so points can share it.
  kIndependent,  // It does not, or the problem says so.
};

// "unknown", "none", "common" or "independent".
const char* Name(NoiseFound noise);

// It holds the truth with the confidence asked for, allowing for few calls and
// for skew. Its ends are NaN if there were too few fresh calls, and an end is
// infinite if they set no bound on that side.
struct ConfidenceInterval {
  double low = std::numeric_limits<double>::quiet_NaN();
  double high = std::numeric_limits<double>::quiet_NaN();
};

// How much better the result's mean is than the start's, so positive is good in
// either sense. All is NaN if there were no calls to measure it with.
struct Improvement {
  double estimate = std::numeric_limits<double>::quiet_NaN();
  double standard_error = std::numeric_limits<double>::quiet_NaN();
  ConfidenceInterval interval;
};

struct OutputMean {
  std::string name;
  double estimate = std::numeric_limits<double>::quiet_NaN();
  double standard_error = std::numeric_limits<double>::quiet_NaN();
  ConfidenceInterval interval;
  // How many calls worked but left it NaN. The figures are of the others.
  int64_t missing = 0;
};

// What fresh calls show of a constraint, at the stated confidence.
enum class Compliance {
  kMet,
  kBroken,
  kUnsure,  // The mean is too near the limit for those calls to tell.
};

// "met", "broken" or "unsure".
const char* Name(Compliance compliance);

struct ConstraintCheck {
  std::string text;
  // Of the left side, once every name is moved there and every number to the
  // right. If it is not linear and one side is a number, of the other side.
  double estimate = std::numeric_limits<double>::quiet_NaN();
  double standard_error = std::numeric_limits<double>::quiet_NaN();
  Compliance verdict = Compliance::kUnsure;
  ConfidenceInterval interval;
};

// The objective at one point.
struct Evaluation {
  double estimate = 0;
  // NaN if fewer than two calls succeeded.
  double standard_error = 0;
  // Every call made, the failed ones too.
  int64_t oracle_calls = 0;
  int64_t failed_calls = 0;
  // What the first failed call said.
  std::string first_failure;
  // How many of the calls were replayed from a journal, and how many it held.
  int64_t replayed_calls = 0;
  int64_t stored_calls = 0;
  // Their means, in the problem's order.
  std::vector<OutputMean> outputs;
  std::vector<ConstraintCheck> constraints;
  // How many of the replayed calls were failures.
  int64_t replayed_failures = 0;
  ConfidenceInterval interval;
  // Reasons to doubt a figure, such as a rare tail or a simulator that drifts.
  std::vector<std::string> notes;
  // An event on less than this share of calls could have been missed by all the
  // calls behind these figures. It is 0 if they are exact.
  double unseen_share = std::numeric_limits<double>::quiet_NaN();
  // The share of scenarios that fail at the point, against
  // Problem::failure_share. The other figures are of those that work.
  ConstraintCheck failure_share;
};

// Where another local search ended, away from the result.
struct Minimum {
  std::vector<double> x;
  // The search's own, so in noise it may be optimistic.
  double estimate = std::numeric_limits<double>::quiet_NaN();
};

// How well a calibration has determined one variable. Errors are standard
// errors. They are infinite if it is part of an undetermined combination, and
// NaN if they could not be measured.
struct Parameter {
  std::string name;
  double estimate = std::numeric_limits<double>::quiet_NaN();
  // From the simulation's noise, and from a search that has not finished.
  double simulation_error = std::numeric_limits<double>::quiet_NaN();
  // From the observations' sigmas. NaN if there are none.
  double data_error = std::numeric_limits<double>::quiet_NaN();
  // These allow for both.
  double standard_error = std::numeric_limits<double>::quiet_NaN();
  ConfidenceInterval interval;
};

// The result's estimate is the misfit, and its outputs are the fitted values.
struct Calibration {
  // Those that are not missing.
  int64_t observations = 0;
  // Of the outputs' means about the observations, in their own units.
  double rms_error = std::numeric_limits<double>::quiet_NaN();
  std::vector<Parameter> parameters;
  // Each has a change for every variable. Together they leave the fit as it is,
  // as far as the calls and the sigmas show.
  std::vector<std::vector<double>> undetermined;
  // The names of the parameters that ended on a bound.
  std::vector<std::string> at_bounds;
  // The observations' standard error as the residuals show it, if the problem
  // gave none.
  double residual_sigma = std::numeric_limits<double>::quiet_NaN();
};

// The calls of a run in their order, with a row of each list for each call.
// Past kMostNumbers it drops the earliest; a journal keeps them all.
struct CallHistory {
  static constexpr size_t kMostNumbers = size_t{1} << 22;

  size_t size() const { return seeds.size(); }
  std::span<const double> x(size_t call) const { return Row(points, call); }
  // In the problem's order. They are NaN if the call failed.
  std::span<const double> outputs(size_t call) const {
    return Row(values, call);
  }

  // How many were dropped.
  int64_t dropped = 0;
  // Calls on one scenario have one seed.
  std::vector<int32_t> seeds;
  std::vector<double> points;
  std::vector<double> values;

 private:
  std::span<const double> Row(std::span<const double> all, size_t call) const {
    return all.subspan(call * (all.size() / size()), all.size() / size());
  }
};

// How much higher something would be. All is NaN if the calls cannot tell.
struct Change {
  double estimate = std::numeric_limits<double>::quiet_NaN();
  double standard_error = std::numeric_limits<double>::quiet_NaN();
  ConfidenceInterval interval;
};

// What giving one variable another value would do.
struct Move {
  double value = 0;
  // The whole point, if an equality makes other variables give way.
  std::vector<double> x;
  Change objective;
  // Of the means of the first few outputs.
  std::vector<Change> outputs;
  // Of all the constraints there.
  Compliance verdict = Compliance::kUnsure;
  // Whether calls fail there, so that it has no figures.
  bool fails = false;
};

struct VariableEffects {
  std::string name;
  // One step down and one up, or to each other category. Those that are not
  // allowed, or of which the calls tell nothing, are left out.
  std::vector<Move> steps;
  // Evenly spaced values, with the objective alone.
  std::vector<Move> slice;
  // Between these it surely costs less than Explanation::little_loss, and seems
  // to keep the constraints. They are NaN if the calls show no such range.
  ConfidenceInterval range;
  // Every step that is allowed, with no figures.
  std::vector<Move> neighbours;
};

struct ConstraintEffects {
  std::string text;
  // Whether it keeps the objective from being better. Empty if the calls cannot
  // tell.
  std::optional<bool> binds;
  // What the objective would gain for each unit by which the limit is relaxed,
  // once the continuous variables have followed it.
  Change shadow_price;
  // If it blocks a step in a discrete variable: how far it would have to be
  // relaxed for that, and what the objective would gain.
  Change relax_by;
  Change step_gain;
};

// What a run's calls show around its result, at no further calls.
struct Explanation {
  // The start, and what fresh calls showed there. Those figures are NaN if
  // there were none.
  std::vector<double> start_x;
  Evaluation start;
  // A twentieth of the improvement, or NaN if there is none.
  double little_loss = std::numeric_limits<double>::quiet_NaN();
  std::vector<VariableEffects> variables;
  std::vector<ConstraintEffects> constraints;
};

// The estimate comes from fresh calls made after x was chosen, so it is not
// flattered by the choice. Where that was impossible, as after a cancellation,
// it comes from the search and `message` says so.
struct Result : Evaluation {
  // `x`, and then each allowed point that is one step from it, ready for
  // Select. It has `x` alone without an explanation, or past 500 variables.
  std::vector<std::vector<double>> Neighbours() const;

  std::vector<double> x;
  int64_t iterations = 0;
  Termination termination = Termination::kBudget;
  std::string message;
  std::string solver;
  // From fresh calls too, paired scenario by scenario if the noise is common.
  Improvement improvement;
  MoreBudget more_budget = MoreBudget::kUnknown;
  // Whether it stopped early, with kFailures, because a call that had worked
  // began to fail.
  bool outage = false;
  NoiseFound noise = NoiseFound::kUnknown;
  // How many of `replayed_calls` lay on another path than the solver's, so that
  // it went on from them as from a warm start.
  int64_t inherited_calls = 0;
  // Up to five that are better than the start, the best first.
  std::vector<Minimum> other_minima;
  // The names of variables that had no effect on any output when they were
  // moved away from x.
  std::vector<std::string> flat_variables;
  // For a problem with observations.
  std::optional<Calibration> calibration;
  // These are empty without Options::explain.
  std::optional<Explanation> explanation;
  CallHistory history;
};

// The state of a run at its start, after each iteration and at its end.
struct IterationRecord {
  int64_t iteration = 0;
  int64_t oracle_calls = 0;
  std::vector<double> x;
  // As the solver sees them, so usually optimistic. NaN if it has none.
  double estimate = 0;
  double standard_error = 0;
  // The trust-region radius, or the solver's step length.
  double radius = 0;
  // Calls per point.
  int64_t sample_size = 0;
  // The last record, which repeats the result.
  bool is_final = false;
  // The outputs that are not the objective, at the nearest point that was
  // lately called; none in a calibration. One that a constraint bounds alone
  // has the solver's own estimate.
  std::vector<OutputMean> outputs;
  // The solver's estimates of the constraints' left sides.
  std::vector<double> constraints;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RESULT_H_
