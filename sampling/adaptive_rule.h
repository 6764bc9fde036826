#ifndef STRATOPT_SAMPLING_ADAPTIVE_RULE_H_
#define STRATOPT_SAMPLING_ADAPTIVE_RULE_H_

#include <cstdint>

#include "stratopt/sampling/estimate.h"

namespace stratopt {

// The sample-size rule of ASTRO-DF (Shashaani, Hashemi and Pasupathy 2018,
// equation 4.1): stop at the least n >= lambda whose standard error is at most
// kappa * radius^power / sqrt(lambda).
//
//   for (int64_t n = sampler.SizeAtLeast(rule.MinimumSize());;
//        n = sampler.SizeAtLeast(n + 1)) {
//     ...extend `values` to n...
//     if (rule.IsMet(sampler.Summarize(values))) break;
//   }
struct AdaptiveRule {
  // At least 2, since one value says nothing about its error.
  int64_t MinimumSize() const;

  // The largest standard error that meets the rule.
  double Tolerance() const;

  // Whether the error is small enough. An unknown error is not.
  bool IsMet(const Estimate& estimate) const;

  // The size to try after `size` failed: the one that would meet the rule if
  // the variance fell as 1/n, but at most `growth` times as many and at least
  // one more. A growth of 1 finds exactly the least n.
  int64_t NextSize(int64_t size, const Estimate& estimate, double growth) const;

  double kappa = 1;
  double lambda = 2;
  double radius = 1;
  // 2 for independent noise. Under common random numbers the error of a
  // difference carries a factor of the radius by itself, so 1 is enough.
  double power = 2;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_ADAPTIVE_RULE_H_
