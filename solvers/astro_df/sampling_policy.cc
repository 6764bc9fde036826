#include "stratopt/solvers/astro_df/sampling_policy.h"

#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {

bool IsWild(const Sample& point, const Sample& center,
            const Estimate& increase) {
  constexpr double kVarianceRatio = 25;
  return point.moments.variance() >
             kVarianceRatio * center.moments.variance() &&
         increase.mean > increase.standard_error();
}

int64_t AffordableSize(const Design& design, double share,
                       const Evaluator& evaluator) {
  const auto calls =
      static_cast<int64_t>(share * static_cast<double>(evaluator.remaining()));
  return design.center.scenarios->SizeAtMost(calls /
                                             (std::ssize(design.points) + 2));
}

}  // namespace stratopt
