// What the phases of `auto` share, and what one hands to the next.

#ifndef STRATOPT_SOLVERS_AUTO_PHASE_H_
#define STRATOPT_SOLVERS_AUTO_PHASE_H_

#include <algorithm>
#include <cmath>

#include "stratopt/solvers/auto/constants.h"
#include "stratopt/solvers/auto/incumbent.h"
#include "stratopt/solvers/auto/leash.h"
#include "stratopt/solvers/auto/options.h"
#include "stratopt/solvers/auto/oracle.h"
#include "stratopt/solvers/core/search.h"

namespace stratopt::internal {

struct Context {
  const Box& box() const { return search.space().box(); }
  bool running() const { return !oracle.interrupted(); }

  Vector FirstProbes() const { return FirstProbes(constants.first_probe); }
  Vector FirstProbes(double share) const {
    return options.initial_step
               ? Vector::Constant(leash.sizes().size(), *options.initial_step)
                     .eval()
               : share * leash.sizes();
  }

  // Whether probes that reach only this far along the variables from `first`
  // have nothing left to find. A restart that is behind need not be polished.
  bool Negligible(const Vector& extents, Eigen::Index first = 0) const {
    const double share =
        incumbent.defending() && (distant_restart || incumbent.tied()) ? 1e-4
                                                                       : 1e-8;
    return (extents.array() <
            share * leash.sizes().segment(first, extents.size()).array())
        .all();
  }

  Search& search;
  const AutoOptions& options;
  const Constants& constants;
  Oracle oracle{search};
  Leash leash{search.space(), oracle};
  Incumbent incumbent{search, oracle};
  bool distant_restart = false;
};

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

enum class Next {
  kPooling,
  kAveraging,
  kInterrupted,
  kConverged,
  kBlocked,       // Converged against points where calls fail.
  kFlat,          // No probe changed the value.
  kContradicted,  // New calls disagree with those of a warm start.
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
  bool hearsay = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_PHASE_H_
