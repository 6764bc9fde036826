#include "stratopt/solvers/evaluation/noise_record.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "stratopt/solvers/space/point_hash.h"

namespace stratopt {
namespace {

constexpr size_t kRememberedPoints = 512;

}  // namespace

NoiseRecord::NoiseRecord(size_t outputs)
    : outputs_(outputs), first_calls_(kRememberedPoints) {}

void NoiseRecord::Visit(const Vector& x) {
  const uint64_t point = Hash(x);
  visited_ = &first_calls_[point % kRememberedPoints];
  if (std::exchange(visited_->point, point) != point) visited_->outputs.clear();
}

void NoiseRecord::Note(int64_t scenario, std::span<const double> outputs) {
  if (searching_) ++calls_;
  if (visited_->outputs.empty()) {
    visited_->scenario = scenario;
    visited_->outputs.assign(outputs.begin(), outputs.end());
  }
  const bool repeat = scenario == visited_->scenario;
  if (!repeat) NoteComparison();
  for (size_t i = 0; i < outputs.size(); ++i) {
    Output& output = outputs_[i];
    if (std::isnan(outputs[i])) continue;
    output.low = std::min(output.low, outputs[i]);
    output.high = std::max(output.high, outputs[i]);
    // The point's first call may have left it missing.
    if (std::isnan(visited_->outputs[i])) {
      visited_->outputs[i] = outputs[i];
      continue;
    }
    const double difference = std::abs(outputs[i] - visited_->outputs[i]);
    if (!(difference > 0)) {
      NoteAgreement(outputs[i], visited_->point, !repeat, output);
      continue;
    }
    varied_ = true;
    varied_in_one_scenario_ = varied_in_one_scenario_ || repeat;
    if (!searching_) {
      output.after_search = std::max(output.after_search, difference);
      continue;
    }
    if (calls_ > 2 * output.latest.since) {
      output.earlier = std::exchange(output.latest, {calls_});
    }
    if (difference > output.latest.spread) {
      output.latest = {output.latest.since, difference,
                       std::midpoint(outputs[i], visited_->outputs[i])};
    }
  }
}

void NoiseRecord::NoteAgreement(double value, uint64_t point, bool confirmed,
                                Output& output) {
  if (value == output.repeated) {
    output.shared = output.shared || point != output.repeated_at;
  } else if (confirmed && std::isnan(output.repeated)) {
    output.repeated = value;
    output.repeated_at = point;
  } else if (confirmed) {
    output.follows_point = true;
  }
}

Variation NoiseRecord::variation(size_t output) const {
  const Output& seen = outputs_[output];
  if (seen.latest.spread == 0) {
    // In a noisy run, values that only single calls gave may be rare events.
    const bool by_chance = varied_ && seen.shared && !seen.follows_point;
    return {std::max(seen.after_search, by_chance ? seen.high - seen.low : 0),
            false, seen.low, seen.high};
  }
  const auto recent = [&](const Period& period) {
    return 4 * period.since >= calls_;
  };
  const Period& widest =
      recent(seen.earlier) && seen.earlier.spread > seen.latest.spread
          ? seen.earlier
          : seen.latest;
  return {widest.spread, recent(seen.latest), seen.low, seen.high,
          widest.middle};
}

NoiseFound NoiseRecord::noise() const {
  if (varied_in_one_scenario_) return NoiseFound::kIndependent;
  if (varied_) return NoiseFound::kCommon;
  return comparisons_ > 0 ? NoiseFound::kNone : NoiseFound::kUnknown;
}

}  // namespace stratopt
