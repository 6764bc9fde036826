// Checks shared by the distributions' factories.

#ifndef STRATOPT_SAMPLING_PARAMETER_CHECKS_H_
#define STRATOPT_SAMPLING_PARAMETER_CHECKS_H_

#include <cmath>
#include <initializer_list>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/status_macros.h"

namespace stratopt {

struct Parameter {
  absl::string_view name;
  double value;
  bool positive = false;
};

inline Parameter Positive(absl::string_view name, double value) {
  return {name, value, true};
}

inline absl::Status CheckParameters(
    absl::string_view distribution,
    std::initializer_list<Parameter> parameters) {
  for (const auto& [name, value, positive] : parameters) {
    if (!std::isfinite(value) || (positive && value <= 0)) {
      return Invalid(distribution, ": ", name, " must be ",
                     positive ? "positive and finite" : "finite", ", not ",
                     value);
    }
  }
  return absl::OkStatus();
}

inline absl::Status CheckOrder(absl::string_view distribution, double low,
                               double high) {
  if (low < high) return absl::OkStatus();
  return Invalid(distribution, ": low (", low, ") must be below high (", high,
                 ")");
}

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_PARAMETER_CHECKS_H_
