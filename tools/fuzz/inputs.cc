#include <cmath>
#include <cstdlib>

#include "stratopt/readers/input_spec.h"
#include "stratopt/tools/fuzz/fuzz.h"

namespace stratopt {

void Fuzz(absl::string_view text) {
  const absl::StatusOr<std::vector<Marginal>> marginals = ParseInputSpec(text);
  if (!marginals.ok()) return;
  for (const double u : {0x1p-53, 0.3, 1 - 0x1p-53}) {
    if (!std::isfinite(marginals->back().Quantile(u))) std::abort();
  }
}

}  // namespace stratopt
