#include "stratopt/solvers/auto/local/replication.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "stratopt/solvers/auto/local/batch_fill.h"

namespace stratopt::internal {

using Eigen::Index;

Replication::Replication(const Context& context, const LocalModels& models)
    : context_(context),
      // The budget must have room for a few designs.
      wanted_(std::clamp(static_cast<double>(context.search.remaining()) /
                             static_cast<double>(context.Sweeps(8)),
                         1.0, models.points().usual_calls())) {}

int64_t Replication::Calls(const LocalModels& models) const {
  const Search& search = context_.search;
  const int64_t for_batch =
      1 + (search.batch() - 1) / MostInBatch(models.frame());
  double calls = std::max(
      wanted_, static_cast<double>(std::max(context_.LeastCalls(), for_batch)));
  for (Index i = 1; i < models.size(); ++i) {
    if (!models[i].by_odds() || !models[i].traits().noisy) continue;
    // A point says little of a rare event unless it has a fair chance of one.
    calls = std::max(
        calls, std::min(1 / (settings_.points_per_event * models[i].rarity()),
                        static_cast<double>(search.search_budget()) /
                            static_cast<double>(
                                context_.Sweeps(settings_.least_designs))));
  }
  // Powers of two keep the sampler's balance.
  if (context_.noise.common() && search.stratified()) {
    return static_cast<int64_t>(
        std::bit_floor(static_cast<uint64_t>(1.4 * calls)));
  }
  return std::llround(calls);
}

Index Replication::Window(const LocalModels& models, bool exact) const {
  const Index size = models.frame().freedom();
  const Index window = WindowSize(
      size, exact ? settings_.spare_points : settings_.noisy_spare_points);
  if (exact || !context_.noise.common()) return window;
  // Shared scenarios come in whole designs, with one fit for each.
  const Index design = 2 * size + 2;
  if (!context_.limited && !context_.goal.composite() &&
      !context_.region.integer.any()) {
    return std::max(window, 2 * design);
  }
  return std::max(
      {window, 2 * design,
       std::min<Index>(settings_.remembered_designs * design,
                       std::max<Index>(settings_.largest_window,
                                       std::min<Index>(400, 6 * design)))});
}

void Replication::Forget(const Plan& plan, bool exact, LocalModels& models) {
  const auto count = static_cast<double>(models.points().size());
  const Index excess = models.points().size() - Window(models, exact);
  for (Index oldest = 0; oldest < excess; ++oldest) {
    const Design& design = models.points().design();
    Index place = exact && design[0].x == models.center() ? 1 : 0;
    if (context_.goal.calibrates()) {
      double most = settings_.furthest_residuals;
      for (Index i = 0; i < std::ssize(design); ++i) {
        const double length = models.frame().UnitsOf(design[i].x).norm();
        if (length > most) place = i;
        most = std::max(most, length);
      }
    }
    models.Forget(place);
    if (exact || !context_.options.anneal) continue;
    double loss = 0;
    for (Index i = 0; i < models.size(); ++i) {
      const Surrogate* surrogate = models[i].surrogate();
      if (surrogate == nullptr || plan.error_ratios[i] == 0 ||
          oldest + place >= surrogate->own_variances().size()) {
        continue;
      }
      loss += (plan.error_ratios[i] * plan.weights.transpose() *
               surrogate->Influence(oldest + place))
                  .squaredNorm() /
              2;
    }
    // A point says little on its own of what its design's scenarios taught.
    const double share = loss * count / (plan.regret - plan.level_regret);
    const double growth =
        context_.noise.common()
            ? std::fmin(1.0, settings_.shared_influence * share)
            : std::fmin(1.0, share) - settings_.forgotten_share;
    wanted_ = std::max(
        1.0, wanted_ * (1 + settings_.replication_rate * growth / count));
  }
}

}  // namespace stratopt::internal
