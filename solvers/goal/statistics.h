// Estimates of the statistics that an expression is made of.

#ifndef STRATOPT_SOLVERS_GOAL_STATISTICS_H_
#define STRATOPT_SOLVERS_GOAL_STATISTICS_H_

#include <cmath>
#include <span>
#include <vector>

#include "Eigen/Core"
#include "stratopt/problems/expression.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// A figure of some calls, and each call's *influence* on it. To first order its
// error is the mean of those, so its value plus an influence can stand for a
// call wherever means are compared.
struct Linearization {
  double value = NAN;
  Eigen::ArrayXd influence;
};

// The places of the calls that worked.
std::vector<Eigen::Index> Worked(const Sample& sample);

// The least of the sorted values that at least this share do not exceed.
double Quantile(std::span<const double> sorted, double level);

// These take the terms of one or more calls that worked.
Linearization Linearize(const internal::Statistic& statistic,
                        const Eigen::Ref<const Eigen::ArrayXXd>& terms);
std::vector<Linearization> LinearizeEach(
    const internal::Expression& expression,
    const Eigen::Ref<const Eigen::ArrayXXd>& terms);

// By the chain rule. The value is NaN where the expression is undefined.
Linearization Compose(const internal::Expression& expression,
                      std::span<const double> x,
                      const std::vector<Linearization>& statistics);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_GOAL_STATISTICS_H_
