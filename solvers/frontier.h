// The trade-off between objectives.
//
//   absl::StatusOr<stratopt::Frontier> frontier = stratopt::FindFrontier(
//       problem, {.objectives = {"cost", "wait"}}, {.budget = 800});

#ifndef STRATOPT_SOLVERS_FRONTIER_H_
#define STRATOPT_SOLVERS_FRONTIER_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

struct TradeOff {
  // Two or three outputs or expressions, each in the problem's sense. Put a
  // minus before one that is to go the other way.
  std::vector<std::string> objectives;
  // The most to return, from 2 to kMaxFrontierPoints.
  int64_t points = 8;
};

// Its figures come from fresh calls. The estimate is of the first objective.
struct FrontierPoint : Result {
  std::vector<OutputMean> objectives;
};

struct Frontier {
  // From the best in the first objective to the worst.
  std::vector<FrontierPoint> points;
  // The counts, the ending, the notes and the history. It has no point.
  Result run;
};

// Finds points at which no objective can be made better without another getting
// worse. The problem must have no objective of its own but its outputs. It
// takes no target, tolerance or sampler.
absl::StatusOr<Frontier> FindFrontier(const Problem& problem,
                                      const TradeOff& trade_off,
                                      const Options& options);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_FRONTIER_H_
