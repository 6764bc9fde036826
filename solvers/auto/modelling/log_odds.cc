#include "stratopt/solvers/auto/modelling/log_odds.h"

#include <algorithm>
#include <cmath>

namespace stratopt::internal {

double RecastRareLoss(const ModelSettings& settings, Observed& observed) {
  NoiseProfile& profile = observed.profile;
  // An indicator's two values are 1 apart.
  const double range = profile.high - profile.low;
  const bool indicator = !profile.between && std::abs(range - 1) < 1e-9;
  if (!profile.noisy || !(profile.low < 0) || !profile.mostly_low() ||
      indicator) {
    return 1;
  }
  const double chance =
      std::min((profile.calls - profile.at_low + 1) / (profile.calls + 1), 0.1);
  profile.high = profile.low - profile.low / chance / settings.event_share;
  profile.between = false;
  observed.means = observed.means.min(profile.high);
  observed.calls /= settings.event_share;
  return settings.event_share;
}

void WeighOdds(const ModelSettings& settings, const Observed& observed,
               const Eigen::ArrayXd& foreseen, double slope, bool shared,
               Evidence& evidence) {
  const NoiseProfile& profile = observed.profile;
  const Eigen::Index count = evidence.values.size();
  const Eigen::ArrayXd shares =
      (observed.means - profile.low) / (profile.high - profile.low);
  if (!profile.noisy) evidence.calls.setOnes();
  // Calls that all agree still leave room for half an event.
  const double least = 1 / (2 * evidence.calls.sum() + 2);

  Eigen::ArrayXd deviations(count);
  for (Eigen::Index i = 0; i < count; ++i) {
    // Leaning towards the point's own share damps the iteration.
    const double chance = std::clamp(
        foreseen.size() > 0
            ? std::lerp(Logistic(foreseen[i]), shares[i], settings.odds_damping)
            : std::lerp(0.5, shares[i], settings.first_odds_damping),
        least, 1 - least);
    const double weight = chance * (1 - chance);
    evidence.values[i] = Logit(chance) + (shares[i] - chance) / weight;
    deviations[i] =
        std::isnan(shares[i]) ? 0 : 1 / std::sqrt(weight * evidence.calls[i]);
  }

  // Where one event implies the other, shared scenarios correlate two points by
  // exp(-|difference in log-odds| / 2). Other directions are taken to be no
  // better, and a twentieth of the noise to be unshared.
  evidence.covariance = deviations.square().matrix().asDiagonal();
  for (Eigen::Index j = 0; shared && j < count; ++j) {
    for (Eigen::Index i = j + 1; i < count; ++i) {
      if (evidence.blocks[i] != evidence.blocks[j]) continue;
      const double distance =
          (evidence.points.col(i) - evidence.points.col(j)).norm();
      evidence.covariance(i, j) =
          settings.odds_shared * deviations[i] * deviations[j] *
          std::exp(-distance * std::max(0.3, slope) * settings.odds_parting);
    }
  }
  evidence.slope_precision = 1 / settings.odds_slope;
}

}  // namespace stratopt::internal
