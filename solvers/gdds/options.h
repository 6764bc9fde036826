#ifndef STRATOPT_SOLVERS_GDDS_OPTIONS_H_
#define STRATOPT_SOLVERS_GDDS_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <vector>

namespace stratopt {

enum class GddsSchedule {
  kFixed,     // FNSP: N_k = N₀.
  kLinear,    // VNSP1: N_k = k N₀.
  kAdaptive,  // VNSP2: after a failure, N_k = max(N₀, β_k log k / Δ_k²).
};

// Comments give the paper's symbols; L is the typical size of a variable.
struct GddsOptions {
  // Δ₀. Unset, L / 4.
  std::optional<double> initial_step;
  // Δ_tol: the run has converged when the step falls below it. Unset, 1e-8 L.
  std::optional<double> min_step;
  // φ and θ: the step's factors after a success and a failure.
  double expand = 2;
  double shrink = 0.5;
  // c in ρ(Δ) = c Δ²; 0 is simple decrease. Unset, ρ(Δ₀) is 1e-4 of the typical
  // change in the objective over the first poll.
  std::optional<double> decrease;

  GddsSchedule schedule = GddsSchedule::kAdaptive;
  // N₀. Unset, it lets the budget cover max(200, 30 d) (d + 1) points.
  std::optional<int64_t> sample_size;
  // β_k = beta (1 + (log k)^beta_power). Unset, beta is 0.02 Δ₀².
  std::optional<double> beta;
  double beta_power = 0.1;
  // The largest share of the remaining budget that one poll may take.
  double poll_share = 0.25;

  // Whether each iteration extends the last one's sample or draws a fresh one.
  bool cumulative = true;
  // Whether an iteration's points share one sample, where the noise allows.
  bool shared_sample = true;
  // Whether to keep the incumbent's values where the sample is the same.
  bool keep_values = true;
  // Undo progress on a cumulative sample that a larger one does not confirm.
  bool recheck = true;

  // 𝒟, which must span the space positively. Empty for the coordinate
  // directions.
  std::vector<std::vector<double>> directions;

  bool rescale = true;

  // Whether VNSP2's sample may get smaller, as it does in equation (6).
  bool shrink_sample = true;
  // Whether a sample that is not cumulative is drawn afresh in every iteration,
  // rather than only when its size changes.
  bool always_redraw = true;
  // Whether each poll draws its own directions, as StoMADS does. `directions`
  // must then be empty.
  bool random_directions = false;
};

// Section 5.1's sufficient decrease with VNSP2 on fresh samples. Its simple
// decrease has `expand` 1 and `decrease` 0.
inline GddsOptions HaoOptions() {
  return {.initial_step = 1,
          .min_step = 0.001,
          .decrease = 0.5,
          .sample_size = 5,
          .beta = 0.001,
          .poll_share = 1,
          .cumulative = false,
          .keep_values = false,
          .recheck = false,
          .rescale = false};
}

// The same with another row of Table 1. FNSP draws 200 scenarios, once.
inline GddsOptions HaoOptionsFor(GddsSchedule schedule) {
  GddsOptions options = HaoOptions();
  options.schedule = schedule;
  if (schedule == GddsSchedule::kFixed) {
    options.sample_size = 200;
    options.cumulative = true;
  }
  return options;
}

// Not what the paper says, but a reading fitted to the call counts of its
// Tables 2 and 3: N₀ = 10, and N_k = max(N_(k-1), 1e-4 log k / Δ_k²) after a
// failure.
inline GddsOptions HaoFittedOptions() {
  GddsOptions options = HaoOptions();
  options.sample_size = 10;
  options.beta = 0.5e-4;
  options.beta_power = 0;
  options.shrink_sample = false;
  options.always_redraw = false;
  return options;
}

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_GDDS_OPTIONS_H_
