#ifndef STRATOPT_SAMPLING_CONDITIONAL_CHAIN_H_
#define STRATOPT_SAMPLING_CONDITIONAL_CHAIN_H_

#include <functional>
#include <span>
#include <vector>

#include "stratopt/sampling/input_map.h"

namespace stratopt {

// The law of one input given the inputs before it.
struct Conditional {
  std::function<double(double u, std::span<const double> earlier)> quantile;
  // Needed only to invert the map.
  std::function<double(double x, std::span<const double> earlier)> cdf;
};

// The general Rosenblatt map: input i is the quantile of conditional i at
// uniform i.
InputMap ConditionalChain(const std::vector<Conditional>& chain);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_CONDITIONAL_CHAIN_H_
