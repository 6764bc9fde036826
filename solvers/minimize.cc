#include "stratopt/solvers/minimize.h"

#include "stratopt/solvers/auto/auto.h"

namespace stratopt {

absl::StatusOr<Result> Minimize(const Problem& problem,
                                const Options& options) {
  return Minimize(problem, Auto(), options);
}

}  // namespace stratopt
