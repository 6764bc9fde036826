#include "stratopt/solvers/auto/oracle.h"

#include <bit>
#include <cmath>

#include "stratopt/solvers/auto/agreement.h"

namespace stratopt::internal {
namespace {

// Three accidents in about ten points are too many for a model.
constexpr double kAccidentWeight = 0.05;
constexpr double kProneShare = 0.12;

}  // namespace

Oracle::Oracle(Search& search) : search_(search) {
  const Evaluator& evaluator = search.evaluator();
  const std::vector<Sample>& start = evaluator.start_samples();
  home_ = start[0].scenarios;
  known_.Add(start[0].x, start[0].values[0]);
  if (evaluator.declared_noise_free()) SetNoise(NoiseKind::kNone);
  if (start.size() > 1) SetNoise(NoiseKind::kIndependent);
}

bool Oracle::accident_prone() const { return accident_share_ > kProneShare; }

double Oracle::FromStart(double value) const {
  return std::abs(search_.evaluator().start_samples()[0].values[0] - value);
}

std::vector<Sample> Oracle::NewSamples(std::span<const Vector> points,
                                       const Scenarios& scenarios) {
  std::vector<Sample> samples;
  samples.reserve(points.size());
  for (const Vector& x : points) {
    samples.push_back(search_.evaluator().NewSample(x, scenarios));
  }
  return samples;
}

std::vector<Sample> Oracle::Samples(std::span<const Vector> points,
                                    const Scenarios& scenarios, int64_t count) {
  std::vector<Sample> samples = NewSamples(points, scenarios);
  interrupted_ = interrupted_ || !search_.evaluator().Grow(samples, count);
  Inspect(samples);
  return samples;
}

bool Oracle::Begin(std::span<const Vector> points, int64_t count) {
  return !interrupted_ && search_.evaluator().Begin(
                              NewSamples(points, NextScenarios(count)), count);
}

std::vector<Sample> Oracle::Collect() {
  std::vector<Sample> samples = search_.evaluator().Collect();
  interrupted_ = interrupted_ || samples.empty();
  Inspect(samples);
  return samples;
}

void Oracle::Inspect(std::span<const Sample> samples) {
  for (const Sample& sample : samples) {
    if (sample.moments.count() > 0 && sample.moments.count() < sample.size()) {
      NoteAccident(true);
    }
    if (!noisy() && sample.moments.count() > 1 &&
        sample.moments.variance() > 0) {
      Compare(0, 1);
    }
  }
}

std::vector<double> Oracle::Values(std::span<const Vector> points,
                                   int64_t calls) {
  const bool repeatable = noise_ != NoiseKind::kIndependent;
  std::vector<double> values(points.size(), NAN);
  std::vector<Sample> samples;
  std::vector<size_t> places;
  for (size_t i = 0; i < points.size(); ++i) {
    // Fresh scenarios cost nothing if there is no noise, and expose it if there
    // is some after all.
    Sample sample = search_.evaluator().NewSample(
        points[i], noise_ == NoiseKind::kNone ? NextScenarios(1) : home_);
    if (const double* known = known_.Find(sample.x);
        repeatable && known != nullptr) {
      values[i] = *known;
      continue;
    }
    samples.push_back(std::move(sample));
    places.push_back(i);
  }
  interrupted_ = interrupted_ ||
                 !search_.evaluator().Grow(samples, repeatable ? 1 : calls);
  for (size_t i = 0; i < samples.size() && !interrupted_; ++i) {
    const double value = values[places[i]] = Interpret(samples[i]);
    if (repeatable && !std::isnan(value)) known_.Add(samples[i].x, value);
  }
  return values;
}

double Oracle::Interpret(const Sample& sample) {
  if (sample.moments.count() > 0) {
    NoteAccident(sample.moments.count() < sample.size());
    return sample.moments.mean();
  }
  // While failures have all been for good, they are tried again ever more
  // rarely.
  if (!std::has_single_bit(++failures_) && !had_accident_) return HUGE_VAL;
  const double again = FreshValue(sample.x);
  if (std::isnan(again)) return interrupted_ ? NAN : HUGE_VAL;
  NoteAccident(true);
  const bool comparable =
      noise_ == NoiseKind::kNone || noise_ == NoiseKind::kIndependent;
  return comparable && sample.size() == 1 ? again : NAN;
}

double Oracle::CallOnce(const Vector& x, const Scenarios& scenarios) {
  const Sample sample = Samples({&x, 1}, scenarios, 1)[0];
  return interrupted_ ? NAN : sample.values[0];
}

double Oracle::SecondValue(const Vector& x) {
  if (!second_) second_ = NextScenarios(1);
  return CallOnce(x, second_);
}

double Oracle::FreshValue(const Vector& x) {
  return CallOnce(x, NextScenarios(1));
}

void Oracle::Compare(double first, double second) {
  if (interrupted_ || !std::isfinite(first)) return;
  if (std::isnan(second)) {
    NoteAccident(true);
  } else if (first != second) {
    SetNoise(search_.evaluator().common_noise() ? NoiseKind::kCommon
                                                : NoiseKind::kIndependent);
  } else if (noise_ == NoiseKind::kUnseen) {
    agreement_ += AgreementWorth(first);
    if (agreement_ >= 1) SetNoise(NoiseKind::kNone);
  }
}

void Oracle::Doubt(const Vector& x, double value, bool urgent) {
  const Evaluator& evaluator = search_.evaluator();
  if (noise_ != NoiseKind::kNone || evaluator.declared_noise_free()) return;
  if (evaluator.calls() < next_doubt_ && !(urgent && ++urgent_doubts_ <= 3)) {
    return;
  }
  next_doubt_ = evaluator.calls() * 3 / 2;
  Compare(value, FreshValue(x));
}

void Oracle::TestSynchrony(const Vector& x, const Vector& nudge,
                           double spread) {
  const double value = Value(x);
  const auto jumps = [&](double change) {
    return std::isfinite(change) && std::abs(change) > spread / 50;
  };
  const double ahead = Value(x + nudge) - value;
  if (!(spread > 0 && jumps(ahead))) return;
  // One jump may be an event that lay close by, and a slope is no jump.
  const double behind = Value(x - nudge) - value;
  if (!jumps(behind) || !jumps(ahead + behind)) return;
  search_.evaluator().StopSharingScenarios();
  SetNoise(NoiseKind::kIndependent);
}

void Oracle::NoteAccident(bool accident) {
  accident_share_ =
      std::lerp(accident_share_, accident ? 1.0 : 0.0, kAccidentWeight);
  had_accident_ = had_accident_ || accident;
  // Only fresh calls can show that the result works more often than not.
  if (accident) search_.SetNoiseFree(false);
}

void Oracle::SetNoise(NoiseKind noise) {
  // Those values were not all from the home scenario.
  if (noise_ == NoiseKind::kNone) known_.Clear();
  rare_noise_ = rare_noise_ || (noise_ == NoiseKind::kNone && noise != noise_);
  noise_ = noise;
  search_.SetNoiseFree(noise == NoiseKind::kNone && !had_accident_);
}

}  // namespace stratopt::internal
