// What the methods of one local search share, and what one hands to the next.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_CONTEXT_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_CONTEXT_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/common/frame.h"
#include "stratopt/solvers/auto/common/oracle.h"
#include "stratopt/solvers/auto/common/variable_scaling.h"
#include "stratopt/solvers/auto/options.h"
#include "stratopt/solvers/auto/settings/settings.h"
#include "stratopt/solvers/goal/sensitivity.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt::internal {

// The point that a search would return if it were stopped now.
struct Candidate {
  // Its means are the search's own estimates.
  DesignPoint point;
  // How far the search's probes reach, along each variable if it can say.
  double radius = NAN;
  Vector extents;
  // How much lower the objective may yet go in this basin.
  double estimated_gap = NAN;
  // The deviation of one call's noise there, if that is independent.
  double noise = NAN;
  // Whether calls show that it meets the constraints that have noise.
  bool supported = true;

  std::shared_ptr<const Sensitivity> sensitivity;
};

struct Context {
  const Box& box() const { return search.space().box(); }
  bool running() const { return !oracle.interrupted(); }
  int64_t calls() const { return search.calls(); }

  bool Bounded() const { return box().Widths().allFinite(); }
  // Whether the run may look for other basins. Screening categories does that
  // already.
  bool Explores() const {
    constexpr Eigen::Index kMostVariables = 100;
    return options.search == SearchScope::kGlobal &&
           box().lower.size() <= kMostVariables &&
           !search.space().categorical().any();
  }

  // Whether a call or two say how good a point is. In noise they say little of
  // a composite goal, or of a share of failures.
  bool RanksByCalls() const {
    return (!goal.composite() || !noise.any()) && !goal.limits_failures();
  }

  // Whether stochastic Newton can take the goal and the variables.
  bool NewtonSuits() const {
    return !goal.composite() && !goal.limits_failures() &&
           !(region.integer && Movable(region)).any() &&
           !search.space().proportional().any();
  }
  // The fewest calls that say anything of a point. One scenario shows nothing
  // of a tail or a deviation.
  int64_t LeastCalls() const {
    const bool spread =
        goal.least_calls() > 2 || search.space().question().RarestTail() < 1;
    return noise.any()
               ? std::max(options.scenarios, spread ? goal.least_calls() : 1)
               : 1;
  }
  // Whether the models can use a point whose objective has this value, as
  // Oracle::Values gives it. In noise, they go by a composite goal's terms.
  bool Admits(const DesignPoint& point, double value) const {
    return std::isfinite(value) || (goal.limits_failures() && running()) ||
           (point.worked() && !RanksByCalls());
  }
  // In standard errors, the lead that makes a search change its course. It
  // grows with the calls that would be thrown away, and the tests so far.
  double ClearLead() const {
    const double periods = static_cast<double>(calls()) /
                           static_cast<double>(Sweeps(settings.common.period));
    return std::sqrt(
        std::max(settings.common.least_lead_squared, 2 * std::log(periods)));
  }

  // That many times d + 1 calls.
  int64_t Sweeps(double count) const {
    return std::llround(count * static_cast<double>(box().lower.size() + 1));
  }

  Vector FirstProbes() const {
    return FirstProbes(settings.common.first_probe);
  }
  Vector FirstProbes(double share) const {
    return first_radii.value_or(share * scaling.sizes());
  }

  // The furthest that a probe from `x` may go along each variable.
  Vector Extents(const Vector& x, double factor = 1) const {
    const Vector extents = scaling.Extents(x, factor).cwiseMin(longest_probes);
    return search.space().proportional().select(
        (x / 2).cwiseMax(region.integer.cast<double>().matrix()), extents);
  }

  // Whether probes that reach only this far along the variables from `first`
  // have nothing left to find.
  bool Negligible(const Vector& extents, Eigen::Index first = 0) const {
    return (extents.array() <
            tolerance * scaling.sizes().segment(first, extents.size()).array())
        .all();
  }

  // `x`, with any variable that has no effect brought back: as `shift` asks, or
  // else by VariableScaling::Pull.
  Task<Vector> Pull(const Vector& x) {
    const Vector wanted = std::exchange(shift, {});
    if (wanted.size() > 0) co_return wanted.array().isNaN().select(x, wanted);
    // A variable may matter only to a constraint, or too little for a few calls
    // of
    // a composite goal to show.
    if (!anchored || limited || !RanksByCalls()) co_return x;
    co_return co_await scaling.Pull(x);
  }

  Search& search;
  const AutoOptions& options;
  const AutoSettings& settings;
  Oracle& oracle;
  VariableScaling& scaling;
  const Goal& goal = search.goal();
  const Archive& archive = search.archive();
  NoiseModel& noise = search.noise();

  // Where the search may call: the whole region, or a part of it.
  Region region = search.space().region();
  // Whether it supplies the run's answer.
  bool leading = false;
  // Whether it has had to deal with more than bounds.
  bool limited = false;
  // Unless they follow from the variables' sizes.
  std::optional<Vector> first_radii;
  // The search stops at this share of the sizes.
  double tolerance = 1e-8;
  // Whether the search began at the user's start.
  bool anchored = true;
  // Empty, or NaN for the variables that are to stay.
  Vector shift;
  Vector longest_probes = Vector::Constant(box().lower.size(), HUGE_VAL);
  // Ends an iteration with the point that the method's evidence supports.
  std::function<void(Candidate)> offer;
  // By how much the steps so far have lowered the objective, in all.
  double decrease = 0;
};

inline TermVariances::Rules LearningRules(const AutoSettings& settings) {
  const CommonSettings& common = settings.common;
  return {common.variance_inertia, common.higher_order_lean,
          common.hessian_error};
}

// The median of some sizes, or the largest if that is 0.
inline double Typical(Eigen::ArrayXd sizes) {
  std::sort(sizes.begin(), sizes.end());
  const double median = sizes[sizes.size() / 2];
  return median > 0 ? median : sizes.maxCoeff();
}

// Whether changes of this size are lost in the rounding of `value`.
inline bool BelowRounding(double change, double value) {
  return change < 1e-15 * std::abs(value);
}

// The usual thresholds on a step's actual over its predicted reduction.
inline constexpr double kPoorShare = 0.1;
inline constexpr double kGoodShare = 0.7;

// The methods come first, and then the ways to end.
enum class Next {
  kFirstDesign,
  kStochasticNewton,
  kConverged,
  kBlocked,  // Converged against points where calls fail.
  kFlat,     // No probe changed the value.
};

struct Handover {
  Next next;
  Vector x;
  double value = NAN;
  // The ellipsoid's radii, if they are worth keeping.
  Matrix radii;
  // How many scenarios `x` already rests on.
  double scenarios = 0;
  // Whether those were of a warm start, and so may be of another function.
  bool from_warm_start = false;
};

// One way to go downhill. It can be left between any two iterations.
class Method {
 public:
  virtual ~Method() = default;

  // Empty while it has more to do.
  virtual Task<std::optional<Handover>> Iterate() = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_CONTEXT_H_
