#ifndef STRATOPT_SAMPLING_PCA_MAP_H_
#define STRATOPT_SAMPLING_PCA_MAP_H_

#include <cstddef>
#include <vector>

#include "stratopt/sampling/input_map.h"

namespace stratopt {

inline constexpr size_t kMaxPcaComponents = 16;

// Draws one of N rows of data, each with probability exactly 1/N, so that
// nearby uniforms give similar rows. Stratifying the uniforms then stratifies
// the data, with q equal to `components` however wide the data is.
//
// With one component, u picks the row of rank ceil(uN) by first principal
// score. With more, the rows are halved by count along each component in turn,
// and the matching uniform picks a half.
//
// `values` holds the rows one after another; move it in to avoid a copy. The
// map has no inverse.
InputMap PcaMap(std::vector<double> values, size_t columns,
                size_t components = 1);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_PCA_MAP_H_
