// Weighs the objective against the constraints.

#ifndef STRATOPT_SOLVERS_AUTO_SUBPROBLEM_MERIT_H_
#define STRATOPT_SOLVERS_AUTO_SUBPROBLEM_MERIT_H_

#include <cmath>

#include "stratopt/models/region.h"
#include "stratopt/solvers/auto/modelling/response_model.h"

namespace stratopt::internal {

// How far to keep inside the constraints.
struct Caution {
  // The chance that may be left of breaking any.
  double risk = 0.05;
  // The most that a margin may move the point, in radii.
  double reach = HUGE_VAL;
};

// For each response, by how much its model at `u` must be under 0.
Eigen::ArrayXd Margins(const Responses& responses, const Vector& u,
                       const Caution& caution);

// Whether a constraint has noise, and may be broken at `u` for all it knows.
bool InQuestion(const ResponseModel& response, const Vector& u);

// Puts a price on breaking constraints, so that points can be ranked.
struct Merit {
  // With the least prices, and no margins.
  explicit Merit(const Responses& responses);

  // Of one value for each response.
  double operator()(const Eigen::ArrayXd& values) const {
    return values[0] + Penalty(values + margins) + Credit(values + margins);
  }
  // Of the constraints alone, with no margins.
  double Penalty(const Eigen::ArrayXd& values) const;
  // Room to spare in a constraint that binds is worth most of its multiplier,
  // since the next step can use it.
  double Credit(const Eigen::ArrayXd& values) const;
  // Raises the prices to what these multipliers call for.
  void Price(const Eigen::ArrayXd& multipliers);

  // For each response: the price, how far inside its limit a point should be,
  // whether it is an equality, and the worth of room to spare.
  Eigen::ArrayXd prices;
  Eigen::ArrayXd margins;
  Mask equal;
  Eigen::ArrayXd credits;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SUBPROBLEM_MERIT_H_
