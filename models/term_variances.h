// The variances of a surrogate's terms, as they are learned from fit to fit by
// restricted maximum likelihood.

#ifndef STRATOPT_MODELS_TERM_VARIANCES_H_
#define STRATOPT_MODELS_TERM_VARIANCES_H_

#include <optional>

#include "stratopt/models/surrogate.h"

namespace stratopt::internal {

class TermVariances {
 public:
  struct Rules {
    // How many observations' worth a term's present variance counts for.
    double inertia;
    // In noise, the growth of a cubic or quartic variance that evidence does
    // not oppose.
    double higher_order_lean;
    // The least error of the Hessian, relative to its size.
    double hessian_error;
  };

  // Where learning starts, for values of order 1 that have no noise.
  static PerTerm Smooth();

  explicit TermVariances(const Rules& rules, const PerTerm& first = Smooth())
      : rules_(rules), values_(first) {}

  PerTerm& values() { return values_; }
  const PerTerm& values() const { return values_; }
  double operator[](Term term) const { return values_[term]; }

  // Turns a term off, or on at `first` unless it is on already.
  void Use(Term term, bool used, double first);

  // Empty if rounding defeats the fit, even with more put down to roughness.
  std::optional<Surrogate> Fit(const Evidence& evidence, double curvature);

  // Moves towards the likeliest variances. Returns whether one is still far too
  // small.
  bool Learn(const Surrogate::Shares& shares, bool noisy);

  // A region is shaped to the same observations as the Hessian, so they would
  // always seem to say that it is right.
  void FloorHessianVariance(const Matrix& hessian);

  // For a unit of length multiplied by `radius_factor`, and of value by `unit`.
  void Rescale(double radius_factor, double unit);

 private:
  Rules rules_;
  PerTerm values_;
};

// An explosion says only that its point is bad, and would swamp the rest. This
// draws an observation that is further than `most` from 0 in towards that.
void DiscountOutlier(Eigen::Index observation, double most, Evidence& evidence);

}  // namespace stratopt::internal

#endif  // STRATOPT_MODELS_TERM_VARIANCES_H_
