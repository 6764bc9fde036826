// Under independent noise, a model that no longer fits takes its own errors for
// noise, and then trusts no call enough to correct it. This guard keeps what
// the calls showed before that happened.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_MODEL_GUARD_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_MODEL_GUARD_H_

#include <cmath>

namespace stratopt::internal {

class ModelGuard {
 public:
  // Takes each fit's deviation of the noise, and its degrees of freedom.
  void Track(double noise, double freedom);

  // Takes the factor by which the radius has changed. A model's own errors
  // shrink with it, so what outlasts a tenfold shrinking was noise after all,
  // and the first calls agreed by chance.
  void NoteRadiusFactor(double radius_factor);

  // The logarithm of how far the noise's variance seems to have grown.
  double Alarm() const;

  // Takes the mean of `calls` calls at a step's end. Returns false if that is
  // significantly above an earlier one.
  [[nodiscard]] bool Admits(double value, double calls);

 private:
  double noise_ = 0;
  // Upper confidence bounds, each the least so far.
  double least_noise_ = HUGE_VAL;
  double ceiling_ = HUGE_VAL;
  // The radius, over its greatest since the alarm began.
  double shrunk_ = 1;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_MODEL_GUARD_H_
