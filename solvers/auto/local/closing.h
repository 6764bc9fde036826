// Decides when a trust-region search turns from improving its answer to making
// sure of it.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_CLOSING_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_CLOSING_H_

#include <cstdint>

#include "stratopt/solvers/auto/local/descent.h"

namespace stratopt::internal {

class Closing {
 public:
  explicit Closing(Descent& descent) : descent_(descent) {}

  // Notes what the search has left to gain.
  void Follow(const Plan& plan);
  // Whether the calls that are left should now validate the answer.
  bool ValidationDue(const Plan& plan) const;
  // Makes the calls that are due in place of an iteration, if any are. Returns
  // whether it made some.
  Task<bool> RunIfDue(const Plan& plan);
  // Makes sure of the constraints that have no noise, by a call just inside
  // them.
  Task<> StepInside(const Plan& plan);
  // Whether it has supplied the answer for the present budget.
  bool done() const { return validated_ == context_.search.search_budget(); }

 private:
  bool StepDue(const Plan& plan);

  Descent& descent_;
  Context& context_ = descent_.context();
  // What the search has left to gain, smoothed over some fits.
  double gap_ = 0;
  int64_t next_step_ = 0;
  int64_t next_validation_ = 0;
  // The budgets for which it has validated the answer, and made a last step.
  int64_t validated_ = -1;
  int64_t stepped_ = -1;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_CLOSING_H_
