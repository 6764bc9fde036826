#include "stratopt/solvers/auto/auto.h"

#include "stratopt/solvers/auto/with_settings.h"

namespace stratopt {

Solver Auto(const AutoOptions& options) {
  return internal::AutoWithSettings(options, {});
}

}  // namespace stratopt
