#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_BATCH_FILL_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_BATCH_FILL_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/point_set.h"

namespace stratopt::internal {

// The most points of one batch that a model takes in, so that they do not push
// out all the rest.
inline int64_t MostInBatch(const PointSet& model) {
  return std::max<int64_t>(16, 2 * model.center().size());
}

// Brings `points` up to `count`, for workers that would otherwise idle. If
// `exact`, some are longer and shorter versions of `step`. The rest are probes
// of about `length` radii.
void AddBatchFill(Context& context, const PointSet& model, const Vector& step,
                  double length, bool exact, int64_t count,
                  std::vector<Vector>& points);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_BATCH_FILL_H_
