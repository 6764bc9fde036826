#include "stratopt/sampling/conditional_chain.h"

#include <utility>

#include "stratopt/base/status_macros.h"

namespace stratopt {

InputMap ConditionalChain(const std::vector<Conditional>& chain) {
  const size_t size = chain.size();
  bool invertible = true;
  for (size_t i = 0; i < size; ++i) {
    if (!chain[i].quantile) {
      return Invalid("conditional ", i + 1, " has no quantile function");
    }
    invertible = invertible && chain[i].cdf;
  }
  InputMap::Definition map = {size, size};
  map.apply = [=](std::span<const double> uniforms, std::span<double> inputs) {
    for (size_t i = 0; i < inputs.size(); ++i) {
      inputs[i] = chain[i % size].quantile(
          uniforms[i], inputs.subspan(i - i % size, i % size));
    }
  };
  if (invertible) {
    map.invert = [=](std::span<const double> inputs,
                     std::span<double> uniforms) {
      for (size_t i = 0; i < inputs.size(); ++i) {
        uniforms[i] = chain[i % size].cdf(
            inputs[i], inputs.subspan(i - i % size, i % size));
      }
    };
  }
  return InputMap(std::move(map));
}

}  // namespace stratopt
