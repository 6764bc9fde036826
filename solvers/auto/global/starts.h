// Points from which a search might find another basin.

#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_STARTS_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_STARTS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "stratopt/solvers/auto/race/local_search.h"

namespace stratopt::internal {

using Wanted = std::function<bool(const DesignPoint&)>;

// The best `count` of the archive's points, best first, that have no better one
// within `distance` of the box. None is among `used`. Each reaches part of the
// way to the nearest better one. It looks no further than the last `wanted`.
std::vector<Start> BestFarApart(const Oracle& oracle, const Vector& widths,
                                double distance, size_t count,
                                const std::vector<Vector>& used = {},
                                const Wanted& wanted = {});

// As many of the lowest points as a selection of `calls` calls can tell apart.
std::vector<Start> Contenders(const Oracle& oracle, const Vector& widths,
                              int64_t calls, const Wanted& wanted = {});

// Calls points anywhere in `box`, and changes a few variables of the best ones
// by steps of all sizes.
Task<> SampleWidely(const Context& context, const Box& box, int64_t calls);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_STARTS_H_
