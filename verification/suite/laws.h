// Instances for the claims on input maps.

#ifndef STRATOPT_VERIFICATION_SUITE_LAWS_H_
#define STRATOPT_VERIFICATION_SUITE_LAWS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/sampling/covariance.h"
#include "stratopt/sampling/input_map.h"

namespace stratopt {

// No two of its means, variances or correlations are alike, so a map that
// transposes, reverses or skips something has another law.
struct NormalLaw {
  std::vector<double> mean;
  MatrixRows covariance;
  MatrixRows correlation;
};
// In from `fewest` to `most` variables.
rc::Gen<NormalLaw> RandomNormalLaw(size_t fewest, size_t most);

std::vector<double> Apply(const InputMap& map,
                          std::span<const double> uniforms);
// `count` independent draws, one after another.
std::vector<double> DrawPoints(const InputMap& map, size_t count,
                               uint64_t seed);

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_LAWS_H_
