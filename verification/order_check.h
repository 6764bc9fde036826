// Checks a measured order of convergence, or any other mean, against theory.
//
//   const Estimate slope = MeasureSlope(
//       /*sizes=*/{64, 256, 1024}, /*batches=*/30, [](double n, int batch) {
//         return MeanSquaredErrorOfMyEstimator(n, /*seed=*/batch);
//       });
//   FalseAlarmBudget budget(/*probability=*/1e-3, /*checks=*/10);
//   const Finding finding = Compare(slope, {.value = -2}, *budget.Take());

#ifndef STRATOPT_VERIFICATION_ORDER_CHECK_H_
#define STRATOPT_VERIFICATION_ORDER_CHECK_H_

#include <functional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/sampling/estimate.h"

namespace stratopt {

// The least-squares slope of log y on log x. NaN unless all are positive and
// the x differ.
double LogLogSlope(std::span<const double> x, std::span<const double> y);

// The mean of a statistic over independent batches. A NaN in any batch makes it
// NaN, which no comparison accepts.
Estimate MeasureMean(int batches,
                     const std::function<double(int batch)>& statistic);

// Fits a slope within each batch and averages the slopes. Only the batches need
// be independent: sizes may share random numbers, and batches may be different
// instances. Use 20 or more, so that their mean is close to normal.
Estimate MeasureSlope(
    const std::vector<double>& sizes, int batches,
    const std::function<double(double size, int batch)>& measure);

enum class Relation {
  // These hold unless the data refute them.
  kEqual,
  kAtMost,
  kAtLeast,
  // This holds only if the data show it.
  kBelow,
};

struct Theory {
  double value = 0;
  Relation relation = Relation::kEqual;
  // How far the truth may be from `value` at finite sizes. Derive it from the
  // next term of the expansion, before looking at the data.
  double allowance = 0;
};

struct Finding {
  bool holds = false;
  // A Student t interval that misses the truth with the given probability.
  double low = 0;
  double high = 0;
};

Finding Compare(const Estimate& measured, const Theory& theory,
                double false_alarm_probability);

// Shares one probability of any false alarm among a number of checks, by the
// union bound.
class FalseAlarmBudget {
 public:
  FalseAlarmBudget(double probability, int checks)
      : share_(probability / checks), left_(checks) {}

  // One check's share, or an error once all are spent.
  absl::StatusOr<double> Take();

 private:
  double share_;
  int left_;
};

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_ORDER_CHECK_H_
