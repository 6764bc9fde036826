#ifndef STRATOPT_SOLVERS_ADADFO_LINE_SEARCH_H_
#define STRATOPT_SOLVERS_ADADFO_LINE_SEARCH_H_

#include <optional>

#include "stratopt/models/box.h"
#include "stratopt/solvers/adadfo/options.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt {

// The two-stage stochastic line search of Algorithm 3.2.
class StochasticLineSearch {
 public:
  StochasticLineSearch(const AdaDfoOptions& options, Search& search)
      : options_(options), search_(search) {}

  // The next iterate, with the calls made there; it is `x` itself if no step is
  // long enough to matter. Empty if the evaluator refuses.
  std::optional<Sample> Run(const Vector& x, const Vector& gradient,
                            double noise_deviation);

  // Whether the last search met an infeasible point.
  bool blocked() const { return blocked_; }

 private:
  // Under common noise the error of a difference grows with the step, so no one
  // sigma_f will do. Each step then gets N0 pairs and their own standard error.
  bool Paired() const {
    return options_.shared_sample && search_.evaluator().noise().common() &&
           !options_.noise_deviation;
  }
  double FirstStep(const Vector& gradient) const;
  // The change that a step must stay below: -l1 a |g|^2, allowing for
  // projection.
  double ArmijoChange(const Sample& trial, const Sample& base,
                      const Vector& gradient) const;
  // Whether (3.5) holds for some N <= N0; empty if the evaluator refuses.
  std::optional<bool> Confirm(Sample& trial, Sample& base, double armijo_change,
                              double noise_deviation);

  const AdaDfoOptions& options_;
  Search& search_;
  std::optional<double> last_safe_step_;
  bool blocked_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ADADFO_LINE_SEARCH_H_
