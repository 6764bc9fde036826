// Under common noise, a local search first minimises one scenario. A second
// scenario is held out, to check that this still lowers the mean.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_HOLD_OUT_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_HOLD_OUT_H_

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/first_design.h"
#include "stratopt/solvers/auto/local/plan.h"

namespace stratopt::internal {

// The fits between two calls on another scenario. With batches a fit has
// several calls.
inline Eigen::Index ValidationPeriod(const Context& context) {
  const Eigen::Index calls = context.search.space().dimension() + 3;
  return std::min(calls, 1 + 4 * calls / context.search.batch());
}

class HoldOut {
 public:
  // Where to go on from, with more scenarios.
  struct Exit {
    Vector x;
    // Empty unless the first scenario's ellipsoid suits the mean.
    Matrix radii;
    // Whether the scenarios are smooth and differ, so that pooling them pays.
    bool pools = false;
  };

  explicit HoldOut(Context& context) : context_(context) {}

  // Repeats part of a design on the second scenario. Returns false if the two
  // differ too much, and are too rough, for one to be worth minimising.
  Task<bool> Open(const FirstDesign& design, const LocalModels& models);

  // Compares the progress to `center` on the two scenarios.
  Task<> Check(const Observation& center, const LocalModels& models);

  // For each fit in turn. Checks when that is due, and returns false once the
  // first scenario has no more to teach.
  Task<bool> Review(const Observation& center, const LocalModels& models,
                    const Plan& plan, int64_t fits);

  // Goes back to the trusted point.
  Task<Exit> Leave(const LocalModels& models) const;

  // The last point to which both scenarios agreed that progress was made.
  const Observation& trusted() const { return trusted_.first; }
  bool passing() const { return ever_passed_ && failures_in_a_row_ == 0; }

 private:
  struct Trusted {
    Observation first;
    double second_value = NAN;
    Matrix radii;
  };

  Task<> TestSynchrony(double mismatch) const;
  // The value on the second scenario.
  Task<double> SecondValue(const Vector& x);
  void Judge(const Observation& center, double second_value,
             const LocalModels& models);
  Task<bool> LooksSmooth(const FirstDesign& design, const Observation& probe,
                         double mismatch);

  Context& context_;
  const LocalSettings& settings_ = context_.settings.local;
  Scenarios second_;
  Trusted trusted_;
  Vector checked_;
  // How far the scenarios last disagreed on a change.
  double mismatch_ = 0;
  bool disagreed_ = false;
  bool rough_ = false;
  bool ever_passed_ = false;
  int failures_in_a_row_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_HOLD_OUT_H_
