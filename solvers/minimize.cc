#include "stratopt/solvers/minimize.h"

#include "stratopt/solvers/astro_df/astro_df.h"

namespace stratopt {

absl::StatusOr<Result> Minimize(const Problem& problem,
                                const Options& options) {
  return Minimize(problem, StratifiedAstroDf(), options);
}

}  // namespace stratopt
