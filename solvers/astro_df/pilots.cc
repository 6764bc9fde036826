#include "stratopt/solvers/astro_df/pilots.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "stratopt/solvers/astro_df/setup.h"

namespace stratopt {
namespace {

// The calls for each pilot run.
double Share(const AstroDfOptions& options, Search& search) {
  return options.pilot_share *
         static_cast<double>(options.pilot_overrun ? search.evaluator().budget()
                                                   : search.budget());
}

// The paper's three radii, or just one if there can be no pilot runs. The first
// wins a tie.
std::vector<double> FirstRadii(const AstroDfOptions& options, double middle,
                               Search& search) {
  if (options.initial_radius) return {*options.initial_radius};
  if (options.pilot_share == 0) return {middle};
  const auto dimension = static_cast<double>(search.space().dimension());
  const double ratio = std::pow(0.5, std::log(dimension + 1));
  // If no pilot run can pay for a step, the wildest probes are the likely
  // cause.
  if (!options.pilot_overrun) return {middle * ratio, middle, middle / ratio};
  if (options.lambda * (DesignSize(*options.model, dimension) + 1) >
      4 * Share(options, search)) {
    return {middle};
  }
  return {middle, middle * ratio, middle / ratio};
}

bool Leads(const AstroDfOptions& options, const TrustRegion& pilot,
           const TrustRegion* best) {
  if (best == nullptr) return true;
  // Two estimates of one point differ by noise alone.
  if (!options.pilot_overrun && pilot.incumbent().x == best->incumbent().x) {
    return false;
  }
  // A pilot run that could pay for no call has no estimate to beat.
  return best->incumbent().size() == 0 ||
         Difference(pilot.incumbent(), best->incumbent()).mean < 0;
}

// Returns an ending only if it is the whole run's.
std::optional<Ending> RunPilot(const AstroDfOptions& options, int64_t calls,
                               TrustRegion& pilot, const TrustRegion* best,
                               Search& search) {
  Evaluator& evaluator = search.evaluator();
  if (!options.pilot_overrun) evaluator.Allow(calls);
  for (const int64_t end = evaluator.calls() + calls;
       evaluator.calls() < end;) {
    if (std::optional<Ending> ending = pilot.Iterate()) {
      if (best == nullptr && !evaluator.allowance_spent()) return ending;
      break;
    }
    const TrustRegion& leader = Leads(options, pilot, best) ? pilot : *best;
    if (!search.Report(leader.incumbent(), leader.radius())) {
      return search.Interruption();
    }
  }
  return std::nullopt;
}

}  // namespace

PilotOutcome RunPilots(const AstroDfOptions& options, double middle_radius,
                       Search& search) {
  Evaluator& evaluator = search.evaluator();
  const Sample start = evaluator.NewSample(search.space().start());
  const std::vector<double> radii = FirstRadii(options, middle_radius, search);
  const int64_t calls =
      radii.size() == 1
          ? 0
          : static_cast<int64_t>(std::ceil(Share(options, search)));
  PilotOutcome outcome;
  for (const double radius : radii) {
    auto pilot = std::make_unique<TrustRegion>(
        options, search, MakeModel(options),
        evaluator.NewSample(start.x, start.scenarios),
        std::clamp(radius, *options.min_radius, *options.max_radius));
    outcome.ending =
        RunPilot(options, calls, *pilot, outcome.winner.get(), search);
    evaluator.AllowAll();
    if (outcome.ending) break;
    if (Leads(options, *pilot, outcome.winner.get())) {
      outcome.winner = std::move(pilot);
    }
  }
  return outcome;
}

}  // namespace stratopt
