#include "stratopt/solvers/evaluation/noise_model.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "stratopt/solvers/space/point_hash.h"

namespace stratopt::internal {
namespace {

// How far it shows that there is no noise, when two scenarios give one value.
// They often agree by chance on a count or an indicator, and hardly ever on a
// number with many digits.
constexpr double kWorthOfFewDigits = 1.0 / 32;
constexpr double kWorthOfManyDigits = 1.0 / 2;
// Three transient failures in about ten points are too many for a model.
constexpr double kFailureWeight = 0.05;
constexpr double kProneShare = 0.12;
// About five failures more than are allowed.
constexpr double kFailureAlarm = 3;

double AgreementWorth(double value) {
  if (value == 0) return kWorthOfFewDigits;
  const double digits =
      value / std::pow(10, std::floor(std::log10(std::abs(value))) - 3);
  return std::abs(digits - std::round(digits)) < 1e-9 ? kWorthOfFewDigits
                                                      : kWorthOfManyDigits;
}

}  // namespace

bool NoiseProfile::unchanged() const {
  return low == high && AgreementWorth(low) == kWorthOfFewDigits;
}

void NoiseProfile::Note(double value) {
  if (!std::isfinite(value)) return;
  ++calls;
  if (value <= low) at_low = value < low ? 1 : at_low + 1;
  if (value == low || value == high) return;
  // Agreement where a response was flat says nothing of where it is not.
  if (unchanged()) agreement = 0;
  between = between || low < high;
  low = std::min(low, value);
  high = std::max(high, value);
}

NoiseModel::NoiseModel(const Problem& problem, const Goal& goal)
    : goal_(goal),
      declared_(problem.noise),
      declared_absent_(problem.noise == Noise::kInputsOnly &&
                       problem.inputs.input_count() == 0),
      common_(problem.noise != Noise::kIndependent),
      outputs_(goal.output_names().size()),
      profiles_(goal.response_count()),
      objective_exact_(declared_absent_) {
  if (declared_ == Noise::kCommon || declared_ == Noise::kInputsOnly) {
    repeatable_ = true;
  }
}

void NoiseModel::Update(const Archive& archive, const Sample& sample,
                        int64_t first, std::span<const int64_t> scenarios,
                        int32_t repeats) {
  const Archive::Entry* entry = archive.Find(sample.x);
  const uint64_t point = Hash(sample.x);
  firsts_.assign(outputs_.size(), -1);
  int64_t failed = 0;
  for (int64_t call = first; call < sample.size(); ++call) {
    const double value = sample.values[call];
    failed += std::isnan(value) ? 1 : 0;
    if (std::isnan(value)) continue;
    if (!first_value_) first_value_ = value;
    values_differ_ = values_differ_ || value != *first_value_;
    if (searching_) ++calls_;
    goal_.ReadCall(sample, call, scratch_);
    bool compared = false;
    for (size_t i = 0; i < outputs_.size() && entry != nullptr; ++i) {
      if (std::isnan(scratch_[i])) continue;
      if (firsts_[i] < 0) firsts_[i] = archive.FirstWith(*entry, i);
      if (firsts_[i] < 0) continue;
      const bool repeat = archive.scenario(firsts_[i]) == scenarios[call];
      compared = compared || !repeat;
      Compare(scratch_[i], archive.outputs(firsts_[i])[i], repeat, point,
              outputs_[i]);
    }
    if (compared) ++comparisons_;
  }
  if (!searching_ || entry == nullptr) return;
  NoteFailures(*entry, sample.size() - first - failed, failed);
  if (first + failed < sample.size()) {
    NoteResponses(sample, first, repeats);
  }
}

void NoiseModel::Compare(double value, double first, bool repeat,
                         uint64_t point, Output& output) {
  output.low = std::min(output.low, value);
  output.high = std::max(output.high, value);
  const double difference = std::abs(value - first);
  if (difference > 0) {
    varied_ = true;
    varied_in_one_scenario_ = varied_in_one_scenario_ || repeat;
    if (!searching_) {
      output.after_search = std::max(output.after_search, difference);
      return;
    }
    if (calls_ > 2 * output.latest.since) {
      output.earlier = std::exchange(output.latest, {calls_});
    }
    if (difference > output.latest.spread) {
      output.latest = {output.latest.since, difference,
                       std::midpoint(value, first)};
    }
  } else if (value == output.repeated) {
    output.shared = output.shared || point != output.repeated_at;
  } else if (!repeat && std::isnan(output.repeated)) {
    output.repeated = value;
    output.repeated_at = point;
  } else if (!repeat) {
    output.follows_point = true;
  }
}

void NoiseModel::NoteResponses(const Sample& sample, int64_t first,
                               int32_t repeats) {
  const bool plain = goal_.response_count() == 1 && !goal_.composite();
  const Eigen::ArrayXXd responses =
      plain ? Eigen::ArrayXXd() : goal_.Read(sample);
  for (Eigen::Index i = 0; i < goal_.response_count(); ++i) {
    NoiseProfile& profile = profiles_[i];
    double last = NAN;
    for (int64_t call = first; call < sample.size(); ++call) {
      const double value = plain ? sample.values[call] : responses(i, call);
      profile.Note(value);
      if (!std::isnan(value)) last = value;
    }
    const auto differed = [&](size_t output) {
      return outputs_[output].latest.spread > 0;
    };
    if (const Expression* expression = goal_.expression(i); !profile.noisy) {
      profile.noisy = expression != nullptr ? Varies(*expression)
                      : i == 0              ? differed(0)
                                            : std::ranges::any_of(
                                     goal_.constraint(i).Outputs(), differed);
    }
    profile.between = profile.between || (goal_.composite(i) && profile.noisy);
    if (!profile.noisy && repeats > 0 && std::isfinite(last)) {
      profile.agreement += repeats * AgreementWorth(last);
    }
  }
  Settle();
}

void NoiseModel::NoteFailures(const Archive::Entry& entry, int64_t worked,
                              int64_t failed) {
  const bool transient = entry.worked > 0 && entry.failed > 0 &&
                         (failed > 0 || entry.worked == worked);
  transient_failures_ = transient_failures_ || transient;
  if (!transient_failures_ && failed == 0 && failure_evidence_ == 0) return;
  if (transient || failed == 0) {
    transient_share_ =
        std::lerp(transient_share_, transient ? 1.0 : 0.0, kFailureWeight);
  }
  // Page's cumulative sum. It is capped, so that old failures are forgotten.
  const double allowed = std::max(1e-3, goal_.failure_limit());
  const double excessive = std::min(2 * allowed, (1 + allowed) / 2);
  failure_evidence_ = std::clamp(
      failure_evidence_ +
          static_cast<double>(failed) * std::log(excessive / allowed) +
          static_cast<double>(worked) *
              std::log((1 - excessive) / (1 - allowed)),
      0.0, 2 * kFailureAlarm);
}

void NoiseModel::Recall(const Archive& warm_start) {
  for (const Archive::Entry& entry : warm_start.entries()) {
    const Eigen::ArrayXXd calls = goal_.Read(warm_start.SampleAt(entry));
    for (Eigen::Index i = 0; i < goal_.response_count(); ++i) {
      RunningMoments moments;
      for (const double value : calls.row(i)) {
        profiles_[i].Note(value);
        moments.Add(value);
      }
      if (moments.variance() > 0 && !declared_absent_) {
        profiles_[i].noisy = true;
      }
    }
  }
  Settle();
}

// Noise that shows only after the objective has passed for exact is rare.
void NoiseModel::Settle() {
  rare_ = rare_ || (noisy() && objective_exact_);
  objective_exact_ =
      !noisy() && (objective_exact_ || profiles_[0].agreement >= 1);
}

void NoiseModel::TakeForExact(Eigen::Index response) {
  profiles_[response].agreement = 1;
  Settle();
}

void NoiseModel::NoteAgreement(double value) {
  profiles_[0].agreement += AgreementWorth(value);
  Settle();
}

void NoiseModel::set_repeatable(bool repeatable) {
  repeatable_ = repeatable;
  // Its repeats then showed nothing.
  if (!repeatable) accidents_ = outcomes_ = 0;
}

void NoiseModel::NoteUnrepeatable() {
  set_repeatable(false);
  varied_ = varied_in_one_scenario_ = true;
  common_ = false;
}

NoiseFound NoiseModel::kind() const {
  if (declared_ == Noise::kIndependent || varied_in_one_scenario_) {
    return NoiseFound::kIndependent;
  }
  if (varied_) return NoiseFound::kCommon;
  return comparisons_ > 0 || declared_absent_ ? NoiseFound::kNone
                                              : NoiseFound::kUnknown;
}

NoiseFound NoiseModel::objective() const {
  if (noisy()) return common_ ? NoiseFound::kCommon : NoiseFound::kIndependent;
  return objective_exact_ ? NoiseFound::kNone : NoiseFound::kUnknown;
}

Variation NoiseModel::variation(size_t output) const {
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

bool NoiseModel::Varies(const Expression& expression) const {
  return std::ranges::any_of(expression.Outputs(), [this](size_t output) {
    return variation(output).spread > 0;
  });
}

bool NoiseModel::objective_varies() const {
  const Expression* objective = goal_.expression(0);
  return objective != nullptr ? Varies(*objective) : variation(0).spread > 0;
}

int64_t NoiseModel::noisy_count() const {
  return std::ranges::count(profiles_, true, &NoiseProfile::noisy) +
         (goal_.limits_failures() ? 1 : 0);
}

bool NoiseModel::KnownExact(Eigen::Index response) const {
  const NoiseProfile& profile = profiles_[response];
  return declared_absent_ ||
         (!profile.noisy && profile.agreement >= 1 && !profile.unchanged());
}

// After a transient failure, only fresh calls can show that the result works
// more often than not.
bool NoiseModel::absent() const {
  bool absent = objective_exact_ && !transient_failures_;
  for (Eigen::Index i = 1; absent && i < goal_.response_count(); ++i) {
    absent = KnownExact(i);
  }
  return absent;
}

double NoiseModel::accident_share() const {
  return static_cast<double>(accidents_) /
         static_cast<double>(std::max(repeatable_calls_, accidents_ + 1));
}

bool NoiseModel::failure_prone() const {
  return transient_share_ > kProneShare;
}

bool NoiseModel::failure_alarm() const {
  return transient_failures_ && failure_evidence_ >= kFailureAlarm;
}

}  // namespace stratopt::internal
