#ifndef STRATOPT_PROBLEMS_PROBLEM_H_
#define STRATOPT_PROBLEMS_PROBLEM_H_

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/problems/scenario.h"
#include "stratopt/sampling/input_map.h"

namespace stratopt {

// What two calls with the same scenario have in common.
enum class Noise {
  // Their randomness, so points can be compared on common random numbers.
  kCommon,
  // Nothing. Every call gets a scenario of its own.
  kIndependent,
  // Find out, by making the first call twice.
  kDetect,
  // Everything: the objective has no randomness beyond its declared inputs.
  kInputsOnly,
};

enum class Sense { kMinimize, kMaximize };

// One call of a batch objective, which sets `value`.
struct Call {
  std::span<const double> x;
  Scenario scenario;
  double value;
  // Optional to call, from any thread, once `value` is set. A journal then
  // records it at once rather than when the batch returns.
  std::function<void()> finish;
};

struct Variable {
  // Letters, digits, "_" and ".", starting with a letter or "_". If it is empty
  // the variable is x1, x2, and so on.
  std::string name;

  // Only whole numbers are tried. Bounds of 0 and 1 make it binary.
  bool integer = false;

  // It is searched by factors rather than by amounts, for a value whose order
  // of magnitude is unknown. It needs a lower bound above 0.
  bool log = false;

  // If above 0, only multiples of this are tried.
  double step = 0;

  // If there are any, the variable is one of these categories, which have no
  // order. Its value is the index of one, and its bounds are not read.
  std::vector<std::string> choices;
};

// Optimise the mean of objective(x, scenario), or an expression of the outputs,
// over lower <= x <= upper and subject to any constraints.
struct Problem {
  static constexpr size_t kMaxVariables = 10000;
  static constexpr size_t kMaxOutputs = 10000;
  static constexpr size_t kMaxConstraints = 1000;
  static constexpr size_t kMaxChoices = 10000;
  // A point at which most calls fail has no estimate.
  static constexpr double kMaxFailureShare = 0.5;

  // One run of the simulation. With several threads it is called from all of
  // them at once. An exception reaches the solver's caller unchanged.
  std::function<double(std::span<const double> x, Scenario& scenario)>
      objective;

  std::vector<double> start;

  // Empty for no bound, one value for every variable, or one value each. A
  // variable whose bounds are equal is held fixed.
  std::vector<double> lower;
  std::vector<double> upper;

  // Random inputs that stratopt draws, and so can stratify.
  InputMap inputs;

  Noise noise = Noise::kCommon;
  Sense sense = Sense::kMinimize;

  // Used instead of `objective` if set, and always from the caller's thread:
  // for an objective that is vectorised or schedules its own work.
  std::function<void(std::span<Call> calls)> batch_objective;

  // Empty, or one for each variable.
  std::vector<Variable> variables;

  // The names of what a call gives. It returns the first, and passes the rest
  // to Scenario::SetOutputs.
  std::vector<std::string> outputs;

  // Expressions in those names, with <=, >= or ==.
  //
  //   "2*nurses + beds <= 50"  On variables alone: no call ever breaks it.
  //   "wait <= 15"             On an output: it binds the mean.
  //   "prob(wait > 60) <= 0.1" Or any other statistic of the outputs.
  //
  // docs/goals.md has the language.
  std::vector<std::string> constraints;

  // Outputs for which a simulator may answer with text, which counts as
  // missing. None may be the objective or in a constraint. Any output that
  // those do not read may be NaN, and its mean is over the calls that gave it.
  std::vector<std::string> optional_outputs;

  // To calibrate: a value for each output, or NaN where there is none. The
  // objective is then the sum of ((the output's mean - observed) / sigma)^2,
  // and the outputs are y1, y2, ... unless they are named.
  std::vector<double> observed;
  // The observations' standard errors: none, one for all, or one each.
  std::vector<double> sigma;

  // What to optimise in place of the first output's mean, such as
  // "cvar(cost, 0.95)" or "cost / served".
  std::string objective_expression;

  // The answer is a point where at most this share of scenarios fail, or else
  // the fewest found. A failure that does not repeat on its scenario does not
  // count.
  double failure_share = 0.05;
};

// As given, or else x1, x2, ... and "objective".
std::vector<std::string> VariableNames(const Problem& problem, size_t count);
std::vector<std::string> OutputNames(const Problem& problem);

// For each of OutputNames, whether it is optional, as it is if its observation
// is missing.
std::vector<bool> OptionalOutputs(const Problem& problem);

// Empty unless the variable is categorical.
std::span<const std::string> Categories(const Problem& problem,
                                        size_t variable);

// The spacing of a variable's values: 1 for an integer or a category's index,
// and 0 if it is continuous.
double Step(const Problem& problem, size_t variable);

// The bounds of one variable, infinite if there are none.
double LowerBound(const Problem& problem, size_t variable);
double UpperBound(const Problem& problem, size_t variable);

// An error that names the field and the variable.
absl::Status Validate(const Problem& problem);

// As Validate, for the point `x` in place of the start.
absl::Status ValidateAt(const Problem& problem, std::span<const double> x,
                        absl::string_view name);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_PROBLEM_H_
