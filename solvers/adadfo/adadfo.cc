#include "stratopt/solvers/adadfo/adadfo.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/adadfo/gradient.h"
#include "stratopt/solvers/adadfo/line_search.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

// Iterations in a row that may get nowhere by chance.
constexpr int kPatience = 5;

void Describe(AdaDfoOptions& options, OptionTable& table) {
  const Range positive = Range::Above(0);
  table.Add("initial_pairs", &options.initial_pairs, Range::Closed(1, 1e9),
            "n_0: sample pairs per coordinate, at least twice `perturbations`");
  table.Add("theta", &options.theta, positive,
            "the gradient's largest error, relative to its length");
  table.Add("max_growth", &options.max_growth, Range::AtLeast(1),
            "the most that the pairs multiply by in one iteration");
  table.Add("line_search", &options.line_search,
            "Algorithm 3.2; if false, Algorithm 3.1 with a constant `step`");
  table.Add("step", &options.step, positive,
            "where each line search starts, or the constant step; auto: from "
            "the last search");
  table.Add("armijo", &options.armijo, Range::Between(0, 1),
            "l_1: the share of the linear decrease to ask for");
  table.Add("backtrack", &options.backtrack, Range::Between(0, 1),
            "l_2: the step's factor when it fails");
  table.Add(
      "min_step", &options.min_step, Range::AtLeast(0),
      "the least step; auto: a quarter of the first that is not clearly bad");
  table.Add("confirmations", &options.confirmations, Range::AtLeast(1),
            "N_0: the most replications to confirm a decrease");
  table.Add("noise_deviation", &options.noise_deviation, Range::AtLeast(0),
            "sigma_f; auto: estimated");
  table.Add("perturbations", &options.perturbations, Range::Closed(2, 1000),
            "K: pilot perturbations per coordinate");
  table.Add("perturbation_scale", &options.perturbation_scale, positive,
            "their deviation is this over n^perturbation_decay; auto: from the "
            "last best perturbation");
  table.Add("perturbation_decay", &options.perturbation_decay,
            Range::Closed(0, 1), "see perturbation_scale");
  table.Add("extrapolate", &options.extrapolate,
            "let the estimated best perturbation exceed those tried");
  table.Add("resamples", &options.resamples, Range::Closed(0, 1e6),
            "I: bootstrap resamples, or 0 for the closed form");
  table.Add("limit_residuals", &options.limit_residuals,
            "count a perturbation's residual for at most 5 standard errors");
  table.Add("shared_sample", &options.shared_sample,
            "compare points on the same scenarios, where the noise allows");
  table.Add("weighted_fit", &options.weighted_fit,
            "weight each perturbation's mean by the inverse of its variance");
  table.Add("perturbation_cutoff", &options.perturbation_cutoff,
            Range::Closed(0, 3),
            "the least pilot perturbation, as a share of their deviation");
}

absl::Status Check(const AdaDfoOptions& options, const SearchSpace& /*space*/) {
  if (!options.line_search && !options.step) {
    return Invalid("line_search=false needs a step");
  }
  if (options.resamples == 1) {
    return Invalid("resamples must be 0 or at least 2");
  }
  if (options.initial_pairs < 2 * options.perturbations) {
    return Invalid(
        "initial_pairs must be at least twice perturbations, to estimate the "
        "noise");
  }
  return absl::OkStatus();
}

// The most pairs, a multiple of K, that leave enough calls for a line search.
int64_t AffordablePairs(const AdaDfoOptions& options, Search& search) {
  const int64_t remaining = search.evaluator().remaining();
  const int64_t reserve =
      options.line_search ? std::min(remaining / 4, 8 * options.confirmations)
                          : 1;
  return (remaining - reserve) /
         (2 * search.space().dimension() * options.perturbations) *
         options.perturbations;
}

double PilotDeviation(const AdaDfoOptions& options, const SearchSpace& space,
                      int64_t pairs, double last_best_step) {
  if (!options.perturbation_scale) {
    return std::clamp(1.5 * last_best_step, space.length() / 100,
                      space.length() / 10);
  }
  return *options.perturbation_scale *
         std::pow(static_cast<double>(pairs), -options.perturbation_decay);
}

// The pairs to add so that the norm condition (3.2) holds.
int64_t MissingPairs(const AdaDfoOptions& options,
                     const CorCfdGradient& gradient, int64_t pairs,
                     int64_t affordable) {
  const auto current = static_cast<double>(pairs);
  const double needed =
      gradient.total_variance() /
      std::pow(options.theta * gradient.value().stableNorm(), 2);
  if (!(needed > current)) return 0;
  const double missing = std::min({std::floor(needed) + 1 - current,
                                   (options.max_growth - 1) * current,
                                   static_cast<double>(affordable)});
  return static_cast<int64_t>(
             std::ceil(missing / static_cast<double>(options.perturbations))) *
         options.perturbations;
}

// Algorithm 3.1's step. One call checks that it is feasible.
std::optional<Sample> ConstantStep(double step, const Vector& x,
                                   const Vector& gradient, Search& search) {
  Sample next = search.evaluator().NewSample(x - step * gradient);
  if (!search.evaluator().Grow(next, 1)) return std::nullopt;
  return next;
}

Ending Run(const AdaDfoOptions& options, Search& search) {
  StochasticLineSearch line_search(options, search);
  Vector x = search.space().start();
  const int64_t fewest_pairs =
      (options.initial_pairs + options.perturbations - 1) /
      options.perturbations * options.perturbations;
  int64_t pairs = fewest_pairs;
  double best_step = HUGE_VAL;
  for (int idle = 0;;) {
    // The last iteration makes do with what is left.
    pairs = std::max(fewest_pairs,
                     std::min(pairs, AffordablePairs(options, search)));
    CorCfdGradient gradient(
        options, search, x,
        PilotDeviation(options, search.space(), pairs, best_step));
    if (!gradient.AddPairs(pairs)) return search.Interruption();
    if (const int64_t missing = MissingPairs(options, gradient, pairs,
                                             AffordablePairs(options, search));
        missing > 0) {
      if (!gradient.AddPairs(missing)) return search.Interruption();
      pairs += missing;
    }
    best_step = gradient.best_step();

    const std::optional<Sample> next =
        options.line_search
            ? line_search.Run(
                  x, gradient.value(),
                  options.noise_deviation.value_or(gradient.noise_deviation()))
            : ConstantStep(*options.step, x, gradient.value(), search);
    if (!next) return search.Interruption();
    const double moved = next->mostly_worked() ? (next->x - x).norm() : 0;
    if (next->mostly_worked()) x = next->x;
    if (!search.Report({x, next->estimate(), moved, pairs})) {
      return search.Interruption();
    }

    // While the gradient is noisy, standing still proves nothing.
    const bool blocked =
        gradient.blocked() || line_search.blocked() || !next->mostly_worked();
    const bool settled = blocked || gradient.total_variance() == 0;
    idle = settled && moved <= search.space().shortest_step() ? idle + 1 : 0;
    if (idle == kPatience) {
      return Search::Stalled(blocked, search.space().shortest_step());
    }
  }
}

}  // namespace

Solver AdaDfo(const AdaDfoOptions& options) {
  return DefineSolver<AdaDfoOptions>(
      {.name = "adadfo",
       .summary = "descent on Cor-CFD gradients with adaptive batches",
       .describe = Describe,
       .run = Run,
       .check = Check,
       .presets = {{"paper", LiangOptions()}, {"authors", LiangCodeOptions()}}},
      options);
}

}  // namespace stratopt
