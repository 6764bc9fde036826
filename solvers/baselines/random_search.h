// Random search on sample means. See docs/solvers/baselines.md.

#ifndef STRATOPT_SOLVERS_BASELINES_RANDOM_SEARCH_H_
#define STRATOPT_SOLVERS_BASELINES_RANDOM_SEARCH_H_

#include <cstdint>
#include <optional>

#include "stratopt/solvers/solver.h"

namespace stratopt {

struct RandomSearchOptions {
  // Calls per point. Unset, the budget covers 100 (d + 1) points.
  std::optional<int64_t> sample_size;
  // Points drawn at a time.
  int64_t batch_size = 8;
  // The share of points drawn from the whole region: uniformly between finite
  // bounds, and otherwise normally around the start, with a variable's typical
  // size as the deviation. The rest are normal around the best point, with
  // deviations spread over two decades.
  double global_share = 0.2;
  // Undo progress on a common sample that a larger one does not confirm.
  bool recheck = true;
  bool rescale = true;
};

// Pure random search, as Ha, Shashaani and Tran-Dinh (2021) describe it.
inline RandomSearchOptions PureRandomSearchOptions() {
  return {.global_share = 1, .recheck = false};
}

Solver RandomSearch(const RandomSearchOptions& options = {});

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_BASELINES_RANDOM_SEARCH_H_
