#include "stratopt/solvers/auto/auto.h"

#include "stratopt/solvers/auto/with_constants.h"

namespace stratopt {

Solver Auto(const AutoOptions& options) {
  return internal::AutoWithConstants(options, {});
}

}  // namespace stratopt
