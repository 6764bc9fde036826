// Distributions of one input, and the map that draws several independently.

#ifndef STRATOPT_SAMPLING_MARGINAL_H_
#define STRATOPT_SAMPLING_MARGINAL_H_

#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/sampling/input_map.h"

namespace stratopt {

// A distribution on the line, given by its quantile and distribution functions.
// Bad parameters give a marginal whose status() says so, and whose functions
// return NaN.
class Marginal {
 public:
  // Replaces each probability by its quantile.
  using BatchQuantile = std::function<void(std::span<double>)>;
  using Function = std::function<double(double)>;

  Marginal(BatchQuantile quantiles, Function cdf);
  // Implicit, so that a factory can return an error.
  Marginal(absl::Status error);  // NOLINT(google-explicit-constructor)

  static Marginal FromQuantile(Function quantile, Function cdf);

  const absl::Status& status() const { return parts_->status; }

  // Finite even at 0 and 1, which are moved just inside.
  double Quantile(double u) const;
  void Quantiles(std::span<double> values) const { parts_->quantiles(values); }
  double Cdf(double x) const { return parts_->cdf(x); }

  // Whether one is a copy of the other.
  bool operator==(const Marginal&) const = default;

 private:
  struct Parts {
    BatchQuantile quantiles;
    Function cdf;
    absl::Status status;
  };
  std::shared_ptr<const Parts> parts_;
};

Marginal Uniform(double low, double high);
Marginal Normal(double mean, double deviation);
// The parameters are those of the logarithm.
Marginal Lognormal(double log_mean, double log_deviation);
// The parameter is the mean, not the rate.
Marginal Exponential(double mean);

// Input i is the quantile of marginal i at uniform i.
InputMap Independent(std::vector<Marginal> marginals);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_MARGINAL_H_
