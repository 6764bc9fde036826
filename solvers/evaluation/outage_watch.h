#ifndef STRATOPT_SOLVERS_EVALUATION_OUTAGE_WATCH_H_
#define STRATOPT_SOLVERS_EVALUATION_OUTAGE_WATCH_H_

#include <cmath>
#include <cstdint>
#include <optional>

#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// Many failures in a row may come from a region where calls fail, or from a
// simulator that is down. Only repeating a call that has worked can tell which.
class OutageWatch {
 public:
  // So many that accidents do not pass for an outage.
  static constexpr int kRepeats = 8;

  // For a sample whose values from `first` are new.
  void Note(const Sample& sample, int64_t first) {
    if (!witness_ && !std::isnan(sample.values[0])) {
      witness_ = {.x = sample.x, .scenarios = sample.scenarios};
    }
    int64_t end = sample.size();
    while (end > first && std::isnan(sample.values[end - 1])) --end;
    streak_ = (end > first ? 0 : streak_) + sample.size() - end;
  }

  int64_t streak() const { return streak_; }

  // If a check is due, an empty sample whose first call has worked before. The
  // next check then takes twice as long a streak.
  std::optional<Sample> TakeDue() {
    if (streak_ < suspicious_ || !witness_) return std::nullopt;
    suspicious_ = 2 * streak_;
    return witness_;
  }

 private:
  std::optional<Sample> witness_;
  int64_t streak_ = 0;
  int64_t suspicious_ = 20;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_OUTAGE_WATCH_H_
