#include "stratopt/solvers/common/checkpoint.h"

#include <algorithm>
#include <utility>

#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {

bool Checkpoint::Review(Sample& incumbent, double& step) {
  Evaluator& evaluator = search_.evaluator();
  const SearchSpace& space = search_.space();
  if (!evaluator.noise().common()) return true;
  if (!saved_.scenarios) {
    saved_ = evaluator.NewSample(space.start(), incumbent.scenarios);
    saved_step_ = step;
  }
  const double slack =
      std::max(space.length(), (saved_.x - space.start()).norm());
  const int64_t size = incumbent.scenarios->SizeAtLeast(8 * incumbent.size());
  if ((incumbent.x - saved_.x).norm() <= slack ||
      8 * size > evaluator.remaining()) {
    return true;
  }

  // A copy, so that the solver's sample size stays its own affair.
  Sample challenger = incumbent;
  if (!evaluator.Grow({{{&challenger, size}, {&saved_, size}}})) return false;
  if (Difference(challenger, saved_).mean <= 0) {
    saved_ = std::move(challenger);
    saved_step_ = step;
  } else {
    least_size_ = incumbent.scenarios->SizeAtLeast(2 * incumbent.size());
    incumbent = evaluator.NewSample(saved_.x, saved_.scenarios);
    step = saved_step_;
  }
  return true;
}

}  // namespace stratopt
