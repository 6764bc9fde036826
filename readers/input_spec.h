#ifndef STRATOPT_READERS_INPUT_SPEC_H_
#define STRATOPT_READERS_INPUT_SPEC_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/sampling/marginal.h"

namespace stratopt {

inline constexpr size_t kMaxInputs = 10000;

// Reads a list such as "normal(0,1),exponential(2),uniform(0,1)*3".
absl::StatusOr<std::vector<Marginal>> ParseInputSpec(absl::string_view spec);

// Every distribution with its parameters, as "normal(mean, deviation)".
std::vector<std::string> DistributionForms();

}  // namespace stratopt

#endif  // STRATOPT_READERS_INPUT_SPEC_H_
