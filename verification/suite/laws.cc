#include "stratopt/verification/suite/laws.h"

#include <cmath>

#include "stratopt/sampling/stream.h"
#include "stratopt/verification/suite/trial.h"

namespace stratopt {

rc::Gen<NormalLaw> RandomNormalLaw(size_t fewest, size_t most) {
  return rc::gen::exec([=] {
    const size_t size = *Count(fewest, most);
    // Two common factors, which leave each variable some variance of its own.
    const std::vector<double> first = *SignedReals(size, 0.55, 0.85);
    const std::vector<double> second = *Reals(size, -0.4, 0.4);
    const std::vector<double> deviations = *Reals(size, 0.2, 5);
    const MatrixRows zeros(size, std::vector<double>(size));
    NormalLaw law = {*Reals(size, -10, 10), zeros, zeros};
    for (size_t i = 0; i < size; ++i) {
      for (size_t j = 0; j < size; ++j) {
        law.correlation[i][j] =
            i == j ? 1 : first[i] * first[j] + second[i] * second[j];
        law.covariance[i][j] =
            law.correlation[i][j] * (deviations[i] * deviations[j]);
      }
    }
    return law;
  });
}

std::vector<double> Apply(const InputMap& map,
                          std::span<const double> uniforms) {
  std::vector<double> inputs(uniforms.size() / map.uniform_count() *
                             map.input_count());
  map.Apply(uniforms, inputs);
  return inputs;
}

std::vector<double> DrawPoints(const InputMap& map, size_t count,
                               uint64_t seed) {
  std::vector<double> uniforms(count * map.uniform_count());
  Stream(seed).Fill(uniforms);
  return Apply(map, uniforms);
}

}  // namespace stratopt
