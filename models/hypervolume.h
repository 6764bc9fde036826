#ifndef STRATOPT_MODELS_HYPERVOLUME_H_
#define STRATOPT_MODELS_HYPERVOLUME_H_

#include <cstddef>
#include <vector>

#include "Eigen/Core"

namespace stratopt::internal {

// These take a column for each point, and a row for each of two or three
// objectives to minimise.

// The volume that the points dominate, up to 1 in each objective.
double Hypervolume(const Eigen::ArrayXXd& points);

// The places of those that no other dominates. Of equal points it takes the
// first.
std::vector<Eigen::Index> Nondominated(const Eigen::ArrayXXd& points);

// Up to `count` of them with about the largest hypervolume together.
std::vector<Eigen::Index> BestSubset(const Eigen::ArrayXXd& points,
                                     size_t count);

}  // namespace stratopt::internal

#endif  // STRATOPT_MODELS_HYPERVOLUME_H_
