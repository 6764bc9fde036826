// Helpers shared by the tests.

#ifndef STRATOPT_BASE_TESTING_H_
#define STRATOPT_BASE_TESTING_H_

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace stratopt {

// The tolerance of a statistical assertion, in standard errors. A correct
// implementation misses by this much with probability 6e-7, so a thousand such
// assertions raise a false alarm for fewer than one seed in a thousand.
inline constexpr double kSigmas = 5;

inline absl::Status StatusOf(const absl::Status& status) { return status; }

template <typename Value>
absl::Status StatusOf(const absl::StatusOr<Value>& result) {
  return result.status();
}

// Matches an error, as a Status or StatusOr, whose message contains `text`.
MATCHER_P(FailsWith, text, "") {
  const absl::Status status = StatusOf(arg);
  *result_listener << status.ToString();
  return !status.ok() &&
         std::string(status.message()).find(text) != std::string::npos;
}

}  // namespace stratopt

#endif  // STRATOPT_BASE_TESTING_H_
