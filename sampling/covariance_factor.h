#ifndef STRATOPT_SAMPLING_COVARIANCE_FACTOR_H_
#define STRATOPT_SAMPLING_COVARIANCE_FACTOR_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/sampling/covariance.h"

namespace stratopt {

// A matrix A with A A' equal to a covariance, which may be singular.
class CovarianceFactor {
 public:
  static constexpr size_t kMaxSize = 2000;

  // An error says which entry or property is at fault.
  static absl::StatusOr<CovarianceFactor> OfCovariance(const MatrixRows& matrix,
                                                       FactorOrder order);
  static absl::StatusOr<CovarianceFactor> OfCorrelation(
      const MatrixRows& matrix, FactorOrder order);

  size_t size() const { return size_; }

  // Each transforms whole points in place. Where A is singular, Solve gives 0
  // for the coordinates that have no effect.
  void Multiply(std::span<double> points) const;
  void Solve(std::span<double> points) const;

 private:
  CovarianceFactor() = default;
  void Apply(const std::vector<double>& columns,
             std::span<double> points) const;

  size_t size_ = 0;
  std::vector<double> factor_;
  std::vector<double> inverse_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_COVARIANCE_FACTOR_H_
