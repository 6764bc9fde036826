#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_BATCH_FILL_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_BATCH_FILL_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/common/frame.h"

namespace stratopt::internal {

// The most points of one batch that a model takes in, so that they do not push
// out all the rest.
inline int64_t MostInBatch(const Frame& frame) {
  return std::max<int64_t>(16, 2 * frame.freedom());
}

// Brings `points` up to `count`, for workers that would otherwise idle. If
// `exact`, some are longer and shorter versions of `step`. The rest are probes
// of about `length` radii.
void AddBatchFill(Context& context, const Frame& frame, const Vector& step,
                  double length, bool exact, int64_t count,
                  std::vector<Vector>& points);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_BATCH_FILL_H_
