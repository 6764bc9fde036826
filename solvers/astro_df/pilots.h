#ifndef STRATOPT_SOLVERS_ASTRO_DF_PILOTS_H_
#define STRATOPT_SOLVERS_ASTRO_DF_PILOTS_H_

#include <memory>
#include <optional>

#include "stratopt/solvers/astro_df/options.h"
#include "stratopt/solvers/astro_df/trust_region.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt {

struct PilotOutcome {
  // It carries on, since a restart would only repeat its calls.
  std::unique_ptr<TrustRegion> winner;
  // Set instead if the whole run is over.
  std::optional<Ending> ending;
};

// Ha's short runs from three first radii round `middle_radius`. `options` must
// have its defaults set, and outlive the winner.
PilotOutcome RunPilots(const AstroDfOptions& options, double middle_radius,
                       Search& search);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_PILOTS_H_
