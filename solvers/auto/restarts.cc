#include "stratopt/solvers/auto/restarts.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/auto/averaging.h"
#include "stratopt/solvers/auto/descent.h"
#include "stratopt/solvers/auto/minima.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// In calls over d + 1: the search for a plateau's edge, and the same where each
// scenario may have a plateau of its own.
constexpr int64_t kSurveySweeps = 250;
constexpr int64_t kNoisySurveySweeps = 8;
constexpr int kExactingNudges = 3;

// Within `spread` sizes of `center`, or anywhere between bounds that are not
// far wider than that.
Vector RandomPoint(Context& context, const Vector& center, double spread) {
  const Box& box = context.box();
  Vector x(center.size());
  for (Index i = 0; i < x.size(); ++i) {
    double reach = spread * context.leash.sizes()[i];
    if (spread >= 1 && box.upper[i] - box.lower[i] < 100 * reach) {
      reach = HUGE_VAL;
    }
    x[i] = context.search.stream().Uniform(
        std::max(box.lower[i], center[i] - reach),
        std::min(box.upper[i], center[i] + reach));
  }
  return box.Project(x);
}

// Calls ever more distant points until one is below the plateau, and descends
// from there.
Handover LeavePlateau(Context& context, const Handover& plateau) {
  Oracle& oracle = context.oracle;
  const int64_t sweep = plateau.x.size() + 1;
  for (int64_t i = 0;
       i < sweep * (oracle.noisy() ? kNoisySurveySweeps : kSurveySweeps); ++i) {
    const Vector x = RandomPoint(
        context, plateau.x, std::ldexp(1, static_cast<int>(i / sweep % 12)));
    double value = plateau.value;
    if (oracle.noise() != NoiseKind::kUnseen) {
      value = oracle.Value(x);
    } else {
      // On a plateau, new points on new scenarios look for noise as well.
      const double fresh = oracle.FreshValue(x);
      if (fresh != plateau.value) value = oracle.Value(x);
      oracle.Compare(value, fresh);
    }
    const bool lower =
        value < plateau.value && oracle.noise() != NoiseKind::kIndependent;
    context.incumbent.Offer(
        {.x = lower && !oracle.noisy() ? x : plateau.x,
         .estimate = {.mean = lower ? value : plateau.value},
         .radius = (x - plateau.x).norm(),
         .sample_size = 1,
         .headroom = NAN});
    if (!context.running()) return {Next::kInterrupted};
    if (lower) return Descend(context, x);
    if (oracle.noise() == NoiseKind::kIndependent) break;
  }
  if (oracle.noise() == NoiseKind::kNone) {
    return {Next::kConverged, plateau.x, plateau.value};
  }
  return RunAveraging(context, {Next::kAveraging, plateau.x});
}

Handover PassPlateaus(Context& context, Handover end) {
  while (end.next == Next::kFlat) end = LeavePlateau(context, end);
  return end;
}

}  // namespace

Ending DescendWithRestarts(Context& context) {
  Search& search = context.search;
  Incumbent& incumbent = context.incumbent;
  Handover best =
      PassPlateaus(context, search.precedents().empty()
                                ? Descend(context, search.space().start())
                                : DescendFromEarlierCalls(context));
  Minima minima;
  minima.Add(best.value, 0);
  // A descent from close by escapes a saddle, or a stop that came too soon. It
  // confirms the minimum only by coming back to the same value.
  bool confirmed = false;
  int nudges = 0;
  for (int restart = 0; context.running() && !(confirmed && minima.Exhausted());
       ++restart) {
    incumbent.Defend();
    const bool exact = !context.oracle.noisy();
    const double descent = context.oracle.FromStart(best.value);
    const bool distant = confirmed || (restart % 4 == 3 && !minima.Exhausted());
    context.distant_restart = distant;
    const Handover end =
        distant ? Descend(context, RandomPoint(context, best.x, 2))
                : PassPlateaus(
                      context,
                      Descend(context,
                              RandomPoint(context, best.x,
                                          std::pow(0.1, 1 + nudges++ % 3))));
    incumbent.Settle();
    if (!incumbent.defending()) {
      confirmed = false;
      nudges = 0;
      best = end;
      incumbent.Offer(incumbent.best());
    } else if (exact && context.oracle.noisy()) {
      // The answer was taken for exact, and may have been luck.
      confirmed = false;
    } else if (!distant && context.running()) {
      // On a kink no two searches stop at quite the same value.
      const double allowance = nudges > kExactingNudges ? 1e-6 * descent : 0;
      confirmed =
          incumbent.tied(allowance) || (exact && end.value == best.value);
    }
    if (distant && context.running()) minima.Add(end.value, descent);
  }
  Ending interruption = search.Interruption();
  if (!confirmed || (!context.running() &&
                     interruption.termination != Termination::kBudget)) {
    return interruption;
  }
  if (best.next == Next::kBlocked) return Search::Stalled(/*blocked=*/true, 0);
  return {Termination::kConverged,
          minima.restarts() == 0
              ? "a second search, from nearby, found nothing better"
              : absl::StrCat("searches from nearby, and ", minima.restarts(),
                             " from further away, found nothing better")};
}

}  // namespace stratopt::internal
