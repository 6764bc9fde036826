// The interval of one statistic, such as a quantile, from fresh calls.

#ifndef STRATOPT_SOLVERS_ESTIMATION_INTERVALS_OF_STATISTICS_H_
#define STRATOPT_SOLVERS_ESTIMATION_INTERVALS_OF_STATISTICS_H_

#include <vector>

#include "Eigen/Core"
#include "stratopt/problems/expression.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/estimation/intervals.h"
#include "stratopt/solvers/goal/statistics.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// The fresh calls that worked. Its functions take a value for each of them.
struct WorkedCalls {
  double count() const { return static_cast<double>(places.size()); }
  bool independent() const { return sample.scenarios->IsPlain(sample.size()); }

  Summary OfMean(const Eigen::ArrayXd& values,
                 const internal::Variation& seen = {}) const;
  Estimate Plain(const Eigen::ArrayXd& values) const;
  // As LinearizeEach(), which takes the calls for independent.
  std::vector<Linearization> Linearize(const internal::Expression& expression,
                                       const Eigen::ArrayXXd& terms) const;

  const Sample& sample;
  std::vector<Eigen::Index> places;
  double confidence;
};

// `figure` is the statistic of the `values`, and `spread` the widest difference
// between two such values that the run has met at one point.
Summary SummarizeStatistic(const WorkedCalls& calls,
                           const internal::Statistic& statistic,
                           const Eigen::ArrayXd& values,
                           const Linearization& figure, double spread);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_INTERVALS_OF_STATISTICS_H_
