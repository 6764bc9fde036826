// The subproblem under constraints, by sequential quadratic programming on the
// models.

#ifndef STRATOPT_SOLVERS_AUTO_SUBPROBLEM_SQP_STEP_H_
#define STRATOPT_SOLVERS_AUTO_SUBPROBLEM_SQP_STEP_H_

#include <optional>
#include <vector>

#include "stratopt/solvers/auto/subproblem/subproblem.h"

namespace stratopt::internal {

// The trust region enters as a damping of the step, as in Levenberg and
// Marquardt's method.
class SqpStep {
 public:
  // The arguments must outlive it.
  SqpStep(const Responses& responses, const Frame& frame,
          const Caution& caution)
      : responses_(responses),
        frame_(frame),
        caution_(caution),
        merit_(responses),
        multipliers_(Vector::Unit(std::ssize(responses), 0)) {}

  // From `u`, within `radius` of the centre. It ignores that coordinates must
  // be integers, and leaves the predicted reduction to the caller.
  Step Minimize(const Region& region, Vector u, double radius);
  // The best point of the lattice for the last quadratic program.
  std::optional<Vector> Round(const Region& region) const;

 private:
  void Expand(const Vector& u);
  void ChooseWorkingSet();
  Region::Query Program(double damping) const;
  std::optional<Region::Solution> SolveWithin(const Region& region,
                                              double radius);
  Matrix Forces(const Matrix& of_faces) const;

  const Responses& responses_;
  const Frame& frame_;
  const Caution& caution_;
  Merit merit_;
  Eigen::ArrayXd multipliers_;
  double damping_ = 1;

  // The expansion about `u_`: each response's slope and value, and the
  // Lagrangian's Hessian with its principal axes.
  Vector u_;
  Matrix slopes_;
  Eigen::ArrayXd values_;
  Matrix hessian_;
  Matrix directions_;
  Eigen::ArrayXd curvatures_;
  // The responses that the programs have as constraints.
  std::vector<Eigen::Index> working_set_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SUBPROBLEM_SQP_STEP_H_
