// How large each variable is, and so how far probes may reach. It also brings
// back a variable that has wandered off without any effect on the objective.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_VARIABLE_SCALING_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_VARIABLE_SCALING_H_

#include <vector>

#include "stratopt/solvers/auto/common/oracle.h"
#include "stratopt/solvers/auto/settings/settings.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt::internal {

// A variable's magnitude at the start or at `x`, or the width of bounds that
// are not far wider.
Vector SizesAt(const SearchSpace& space, const Vector& x);

class VariableScaling {
 public:
  VariableScaling(const SearchSpace& space, Oracle& oracle,
                  const AutoSettings& settings);

  const Vector& sizes() const { return sizes_; }
  // For a variable whose start only stood for "about zero". Returns false if it
  // is not small enough for that to be likely.
  bool Enlarge(Eigen::Index variable);

  // For a variable whose size the first calls have shown to be wrong.
  void Multiply(Eigen::Index variable, double factor) {
    sizes_[variable] *= factor;
  }

  // The furthest that a probe from `x` may go along each variable: `factor`
  // times its size plus the distance that it has gone.
  Vector Extents(const Vector& x, double factor = 1) const;

  // `x`, with any variable that is far from its start put back there, unless
  // calls show that it matters.
  Task<Vector> Pull(Vector x);

 private:
  Task<bool> Matters(const Vector& x, Eigen::Index variable);

  const SearchSpace& space_;
  const AutoSettings& settings_;
  Oracle& oracle_;
  NoiseModel& noise_ = oracle_.noise();
  Vector sizes_;

  std::vector<bool> matters_;
  std::vector<int> tests_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_VARIABLE_SCALING_H_
