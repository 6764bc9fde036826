#ifndef STRATOPT_PROBLEMS_PROBLEM_H_
#define STRATOPT_PROBLEMS_PROBLEM_H_

#include <cstddef>
#include <functional>
#include <span>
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

// Optimise the mean of objective(x, scenario) over lower <= x <= upper.
struct Problem {
  static constexpr size_t kMaxVariables = 10000;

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
};

// The bounds of one variable, infinite if there are none.
double LowerBound(const Problem& problem, size_t variable);
double UpperBound(const Problem& problem, size_t variable);

// An error that names the field and the variable, counted from 1.
absl::Status Validate(const Problem& problem);

// As Validate, for the point `x` in place of the start.
absl::Status ValidateAt(const Problem& problem, std::span<const double> x,
                        absl::string_view name);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_PROBLEM_H_
