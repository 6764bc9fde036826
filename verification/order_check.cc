#include "stratopt/verification/order_check.h"

#include <cmath>

#include "boost/math/distributions/students_t.hpp"

namespace stratopt {

double LogLogSlope(std::span<const double> x, std::span<const double> y) {
  if (x.size() != y.size()) return NAN;
  RunningMoments logs;
  for (const double value : x) logs.Add(std::log(value));
  double products = 0;
  double squares = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    const double offset = std::log(x[i]) - logs.mean();
    products += offset * std::log(y[i] / y[0]);
    squares += offset * offset;
  }
  return std::isfinite(products) && !y.empty() && y[0] > 0 ? products / squares
                                                           : NAN;
}

Estimate MeasureMean(int batches, const std::function<double(int)>& statistic) {
  RunningMoments moments;
  for (int batch = 0; batch < batches; ++batch) moments.Add(statistic(batch));
  return moments.count() == batches ? moments.estimate() : Estimate();
}

Estimate MeasureSlope(const std::vector<double>& sizes, int batches,
                      const std::function<double(double, int)>& measure) {
  return MeasureMean(batches, [&](int batch) {
    std::vector<double> values;
    values.reserve(sizes.size());
    for (const double size : sizes) values.push_back(measure(size, batch));
    return LogLogSlope(sizes, values);
  });
}

Finding Compare(const Estimate& measured, const Theory& theory,
                double false_alarm_probability) {
  if (!(measured.degrees_of_freedom > 0 && false_alarm_probability > 0 &&
        false_alarm_probability < 1 && std::isfinite(measured.variance))) {
    return {false, NAN, NAN};
  }
  const double critical =
      quantile(complement(boost::math::students_t(measured.degrees_of_freedom),
                          false_alarm_probability / 2));
  const double low = measured.mean - critical * measured.standard_error();
  const double high = measured.mean + critical * measured.standard_error();
  const bool not_above = low <= theory.value + theory.allowance;
  const bool not_below = high >= theory.value - theory.allowance;
  switch (theory.relation) {
    case Relation::kAtMost:
      return {not_above, low, high};
    case Relation::kAtLeast:
      return {not_below, low, high};
    case Relation::kBelow:
      return {high < theory.value - theory.allowance, low, high};
    case Relation::kEqual:
      break;
  }
  return {not_above && not_below, low, high};
}

absl::StatusOr<double> FalseAlarmBudget::Take() {
  if (left_ <= 0) {
    return absl::ResourceExhaustedError(
        "there are more checks than the false-alarm budget was shared among");
  }
  --left_;
  return share_;
}

}  // namespace stratopt
