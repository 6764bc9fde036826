// An evolution strategy that adapts its covariance, as CMA-ES does. It uses
// only the order of the values, so it goes on where no quadratic fits them.

#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_EVOLUTION_STRATEGY_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_EVOLUTION_STRATEGY_H_

#include <cmath>
#include <cstdint>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/common/ellipsoid.h"

namespace stratopt::internal {

class EvolutionStrategy {
 public:
  // `radii` are the first points' standard deviations.
  EvolutionStrategy(const Context& context, const Vector& x,
                    const Vector& radii);

  // Runs generations for about this many calls.
  Task<> Advance(int64_t calls);

  // The best point so far if there is no noise, and otherwise the mean.
  const Vector& best() const { return best_; }
  Vector Extents() const { return ellipsoid_.Extents(); }

 private:
  Matrix Draw();
  // From the draws, best first.
  void Adapt(const Matrix& draws);

  const Context& context_;
  Vector mean_;
  Vector best_;
  double lowest_ = HUGE_VAL;
  Ellipsoid ellipsoid_;
  // By rank. Those of the better half sum to 1, and the others to -1.
  Vector weights_;
  // The steps of late, in radii, summed with fading weights.
  Vector path_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_EVOLUTION_STRATEGY_H_
