#include "stratopt/solvers/auto/incumbent.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stratopt::internal {
namespace {

// A comparison takes this many scenarios at least, about a tenth of the
// restart's calls, and this many standard errors to win.
constexpr int64_t kLeastScenarios = 8;
constexpr double kWinningErrors = 3;

}  // namespace

void Incumbent::Offer(Iterate iterate) {
  if (oracle_.interrupted()) return;
  const int64_t calls = search_.evaluator().calls();
  while (!progress_.empty() && 2 * progress_.front().first < calls) {
    progress_.pop_front();
  }
  for (const auto& [when, decrease] : progress_) iterate.headroom += decrease;
  if (defending_) {
    challenger_ = std::move(iterate);
    const int64_t waited = calls - compared_at_;
    if (exact() || waited > std::max(20 * kLeastScenarios,
                                     compared_at_ - defended_since_)) {
      Settle();
    }
  } else {
    best_ = std::move(iterate);
  }
  if (!search_.Report(best_)) oracle_.Interrupt();
}

void Incumbent::Defend() {
  defending_ = true;
  shortfall_ = HUGE_VAL;
  challenger_ = {};
  best_.headroom = 0;
  defended_since_ = compared_at_ = search_.evaluator().calls();
}

void Incumbent::Settle() {
  if (!defending_ || challenger_.x.size() == 0) return;
  Iterate challenger = std::exchange(challenger_, {});
  if (Beats(challenger)) {
    best_ = std::move(challenger);
    defending_ = false;
  }
  compared_at_ = search_.evaluator().calls();
}

bool Incumbent::Beats(const Iterate& challenger) {
  const double value = best_.estimate.mean;
  const double descent = oracle_.FromStart(value);
  // Polishing the same minimum is not a win.
  const double margin = 1e-9 * std::min(std::abs(value), descent) +
                        1e-15 * std::abs(value) + 1e-18 * descent;
  const double tie = margin + 1e-13 * descent;
  if (exact()) {
    shortfall_ = challenger.estimate.mean - value - tie;
    return challenger.estimate.mean < value - margin;
  }
  shortfall_ = HUGE_VAL;
  const int64_t count = std::max(
      kLeastScenarios, (search_.evaluator().calls() - compared_at_) / 20);
  const std::vector<Sample> samples = oracle_.Samples(
      std::array{challenger.x, best_.x}, oracle_.NextScenarios(count), count);
  if (oracle_.interrupted()) return false;
  // Accidents can make a few calls look infeasible.
  if (!samples[1].mostly_worked()) {
    return 4 * samples[1].moments.count() < samples[0].moments.count() &&
           samples[0].mostly_worked();
  }
  if (3 * samples[0].moments.count() < 2 * samples[1].moments.count()) {
    return false;
  }
  const Estimate rise = Difference(samples[0], samples[1]);
  const double doubt = kWinningErrors * rise.standard_error();
  shortfall_ = rise.mean - doubt - tie;
  return rise.mean + doubt < -margin;
}

void Incumbent::NoteProgress(double decrease) {
  // Merging neighbours keeps the list short.
  const int64_t calls = search_.evaluator().calls();
  if (progress_.empty() || calls > progress_.back().first + calls / 16) {
    progress_.emplace_back(calls, 0);
  }
  progress_.back().second += decrease;
}

}  // namespace stratopt::internal
