// The names of settings, as flags, Python and stored journals write them.

#ifndef STRATOPT_SOLVERS_SETTINGS_NAMES_H_
#define STRATOPT_SOLVERS_SETTINGS_NAMES_H_

#include <algorithm>
#include <optional>
#include <string>

#include "stratopt/base/option_table.h"
#include "stratopt/problems/problem.h"
#include "stratopt/sampling/sampler.h"

namespace stratopt::internal {

inline Choices<Noise> NoiseChoices() {
  return {{"auto", Noise::kDetect},
          {"common", Noise::kCommon},
          {"independent", Noise::kIndependent},
          {"none", Noise::kInputsOnly}};
}

inline Choices<std::optional<Sampler>> SamplerChoices() {
  return {{"auto", std::nullopt},
          {"iid", Sampler::kIid},
          {"stratified", Sampler::kStratified},
          {"lhs", Sampler::kLatinHypercube},
          {"sobol", Sampler::kSobol}};
}

// `value` must be one of `choices`.
template <typename Value>
std::string NameOf(const Value& value, const Choices<Value>& choices) {
  return std::ranges::find(choices, value,
                           &std::pair<std::string, Value>::second)
      ->first;
}

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_SETTINGS_NAMES_H_
