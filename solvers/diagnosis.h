// Finds out in a few dozen calls how a simulator behaves.

#ifndef STRATOPT_SOLVERS_DIAGNOSIS_H_
#define STRATOPT_SOLVERS_DIAGNOSIS_H_

#include <atomic>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"

namespace stratopt {

// More copies at once would cost more calls, and show no more.
inline constexpr int64_t kMostCopiesTried = 4;

// One output at the start. A figure is NaN if too few calls gave the output.
struct OutputNoise {
  std::string name;
  double mean = NAN;
  double deviation = NAN;
  // The share of the variance of its difference between two nearby points that
  // the same seeds remove.
  double cancelled_share = NAN;
};

struct Diagnosis {
  int64_t calls = 0;
  int64_t failed_calls = 0;
  std::string first_failure;

  // In the problem's order.
  std::vector<OutputNoise> outputs;
  // Whether one request always gave one answer.
  bool repeatable = false;
  // Whether different seeds gave different answers, in any output.
  bool noisy = false;
  // Whether a nearby point gave other answers on the same seeds. Empty if that
  // cannot be told.
  std::optional<bool> responds;

  double first_seconds = 0;
  double median_seconds = 0;
  double longest_seconds = 0;

  // Whether calls made at once failed, or gave other answers than they did
  // alone. Empty if that cannot be told.
  std::optional<bool> disturbed;
  double speed_up = NAN;
};

// `problem` must be valid. It is an error if no call at the start works.
absl::StatusOr<Diagnosis> Diagnose(const Problem& problem, uint64_t seed,
                                   int64_t workers,
                                   const std::atomic<bool>* cancel);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_DIAGNOSIS_H_
