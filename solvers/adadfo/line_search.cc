#include "stratopt/solvers/adadfo/line_search.h"

#include <algorithm>
#include <cmath>

namespace stratopt {

std::optional<Sample> StochasticLineSearch::Run(const Vector& x,
                                                const Vector& gradient,
                                                double noise_deviation) {
  Evaluator& evaluator = search_.evaluator();
  const double negligible_step =
      search_.space().shortest_step() / gradient.stableNorm();
  Sample base = evaluator.NewSample(x);
  const int64_t size =
      Paired() ? base.scenarios->Round(options_.confirmations) : 1;
  if (!evaluator.Grow(base, size)) return std::nullopt;
  blocked_ = !base.mostly_worked();
  if (blocked_ || std::isinf(negligible_step)) return base;
  double step = FirstStep(gradient);
  Sample trial;
  const auto try_step = [&] {
    trial = evaluator.NewSample(
        x - step * gradient, options_.shared_sample ? base.scenarios : nullptr);
    return evaluator.Grow(trial, size);
  };

  // (3.3): shrink while the step is clearly bad.
  for (;; step *= options_.backtrack) {
    if (step < negligible_step) return base;
    if (!try_step()) return std::nullopt;
    blocked_ |= !trial.mostly_worked();
    const double slack = Paired() ? 0 : 2 * noise_deviation;
    if (Difference(trial, base).mean <=
        ArmijoChange(trial, base, gradient) + slack) {
      break;
    }
  }
  last_safe_step_ = step;

  // (3.5): shrink until it is clearly good.
  const double min_step =
      std::max(negligible_step, options_.min_step.value_or(step / 4));
  while (step > min_step) {
    const std::optional<bool> confirmed = Confirm(
        trial, base, ArmijoChange(trial, base, gradient), noise_deviation);
    if (!confirmed) return std::nullopt;
    if (*confirmed) break;
    step *= options_.backtrack;
    // Fresh values: one unlucky draw here would otherwise veto every step.
    if (!Paired()) base = evaluator.NewSample(x);
    if (!try_step()) return std::nullopt;
  }
  return trial.mostly_worked() ? trial : base;
}

double StochasticLineSearch::FirstStep(const Vector& gradient) const {
  const double slope = gradient.stableNorm();
  if (options_.step) return *options_.step;
  if (!last_safe_step_) return search_.space().first_step() / slope;
  return std::clamp(2 * *last_safe_step_,
                    1e3 * search_.space().shortest_step() / slope,
                    search_.space().longest_step() / slope);
}

double StochasticLineSearch::ArmijoChange(const Sample& trial,
                                          const Sample& base,
                                          const Vector& gradient) const {
  return options_.armijo * gradient.dot(trial.x - base.x);
}

std::optional<bool> StochasticLineSearch::Confirm(Sample& trial, Sample& base,
                                                  double armijo_change,
                                                  double noise_deviation) {
  if (Paired()) {
    const Estimate increase = Difference(trial, base);
    return increase.mean <= armijo_change - 2 * increase.standard_error();
  }
  for (int64_t count = 1; count <= options_.confirmations; ++count) {
    if (!search_.evaluator().Grow({{{&trial, count}, {&base, count}}})) {
      return std::nullopt;
    }
    if (Difference(trial, base).mean <=
        armijo_change -
            2 * noise_deviation / std::sqrt(static_cast<double>(count))) {
      return true;
    }
  }
  return false;
}

}  // namespace stratopt
