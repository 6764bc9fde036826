// Reads the cache file that a run of NOMAD 4 has left.

#ifndef STRATOPT_TOOLS_NOMAD_CACHE_H_
#define STRATOPT_TOOLS_NOMAD_CACHE_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace stratopt::nomad {

// A call that worked.
struct CachedCall {
  std::vector<double> x;
  // In the black box's order, and NaN where one is no number.
  std::vector<double> outputs;
};

// Reads lines such as "( 1 2 ) BB_EVAL_OK ( 0.5 -3 )". An error names the line.
absl::StatusOr<std::vector<CachedCall>> ParseCache(absl::string_view text,
                                                   size_t variables,
                                                   size_t outputs);

}  // namespace stratopt::nomad

#endif  // STRATOPT_TOOLS_NOMAD_CACHE_H_
