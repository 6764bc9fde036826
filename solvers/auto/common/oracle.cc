#include "stratopt/solvers/auto/common/oracle.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

constexpr double kEnoughFreedom = 6;
// Three transient failures in about ten points are too many for a model.
constexpr double kFailureWeight = 0.05;
constexpr double kProneShare = 0.12;
// A failed call is made again this often, once some failure was transient.
constexpr int kRetries = 3;
// About five failures more than are allowed.
constexpr double kFailureAlarm = 3;
// As a share of a response's range, so that its tolerance stays above rounding.
constexpr double kLeastScale = 1e-7;

// Those of scenarios that have been called.
std::span<const int64_t> Numbers(const Scenarios& scenarios, int64_t count) {
  int64_t unused = 0;
  return scenarios->Numbers(count, unused).first(count);
}

}  // namespace

Oracle::Oracle(Search& search)
    : search_(search),
      goal_(search.evaluator()),
      profiles_(goal_.response_count()) {
  const std::vector<Sample>& samples = search.evaluator().start_samples();
  home_ = {samples[0].scenarios};
  lowest_ = EmptyPoint(samples[0].x, goal_.response_count());
  for (const Sample& sample : samples) {
    Record(sample);
    start_points_.push_back(Read(sample, 0));
  }
  // One call shows nothing of a deviation or a tail, so the noise must be known
  // before any value is believed.
  if (goal_.composite() && !any_noise()) {
    Repeat(lowest_.x, goal_.calibrates() ? 2 : 3);
    start_points_[0] = Read(samples[0], 0);
  }
}

int64_t Oracle::noisy_count() const {
  return std::ranges::count(profiles_, true, &NoiseProfile::noisy) +
         (goal_.failures().avoidable() ? 1 : 0);
}

bool Oracle::KnownExact(Index response) const {
  const NoiseProfile& profile = profiles_[response];
  return search_.evaluator().declared_noise_free() ||
         (!profile.noisy && profile.agreement >= 1 && !profile.unchanged());
}

bool Oracle::failure_prone() const { return transient_share_ > kProneShare; }

void Oracle::ReviewFailuresIfDue() {
  if (interrupted_ || !failure_review_ || !had_transient_failure_ ||
      failure_evidence_ < kFailureAlarm ||
      search_.evaluator().calls() < next_failure_review_) {
    return;
  }
  // Its own calls must not set off another.
  next_failure_review_ = kMaxBudget;
  failure_review_();
  failure_evidence_ = 0;
  next_failure_review_ = search_.evaluator().calls() * 5 / 4;
}

void Oracle::Restart() {
  if (batches_collected_ < batches_begun_) Collect(batches_begun_ - 1);
  collected_.clear();
  interrupted_ = search_.evaluator().halted();
}

void Oracle::AvoidFailures() {
  search_.evaluator().failures().NoteAvoidable();
  if (search_.space().dimension() <= SearchSpace::kMostRestrictedVariables) {
    ++violations_;
  }
}

// Page's cumulative sum. It is capped, so that old failures are forgotten.
void Oracle::WeighFailures(const Sample& sample) {
  const auto worked = static_cast<double>(sample.moments.count());
  const double failed = static_cast<double>(sample.size()) - worked;
  if (failed == 0 && failure_evidence_ == 0) return;
  const double allowed = std::max(1e-3, goal_.failures().limit());
  const double excessive = std::min(2 * allowed, (1 + allowed) / 2);
  failure_evidence_ =
      std::clamp(failure_evidence_ + failed * std::log(excessive / allowed) +
                     worked * std::log((1 - excessive) / (1 - allowed)),
                 0.0, 2 * kFailureAlarm);
}

double Oracle::PureError() const {
  if (noise_ != NoiseKind::kIndependent) return NAN;
  std::vector<const DesignPoint*> repeated;
  for (const Archive::Entry& entry : archive_.entries()) {
    if (entry.point.calls > 1) repeated.push_back(&entry.point);
  }
  std::ranges::stable_sort(
      repeated, {}, [](const DesignPoint* point) { return point->means[0]; });
  double squares = 0;
  double freedom = 0;
  for (size_t i = 0; i < repeated.size() && freedom < kEnoughFreedom; ++i) {
    squares += repeated[i]->variances[0] * (repeated[i]->calls - 1);
    freedom += repeated[i]->calls - 1;
  }
  return std::sqrt(squares / freedom);
}

void Oracle::Recall(const Archive& earlier) {
  for (const Archive::Entry& entry : earlier.entries()) {
    for (size_t call = 0; call < entry.scenarios.size(); ++call) {
      for (Index i = 0; i < goal_.response_count(); ++i) {
        profiles_[i].Note(earlier.Call(entry, call)[i]);
      }
    }
    for (Index i = 0; i < goal_.response_count(); ++i) {
      if (entry.point.variances[i] > 0 &&
          !search_.evaluator().declared_noise_free()) {
        profiles_[i].noisy = true;
      }
    }
  }
  UpdateNoise();
}

void Oracle::Record(const Sample& sample) {
  if (sample.size() == 0) return;
  WeighFailures(sample);
  const Eigen::ArrayXXd calls = goal_.Read(sample);
  const auto responses = calls.topRows(goal_.response_count());
  const Archive::Entry* before = archive_.Find(sample.x);
  const double known =
      before != nullptr ? std::max(1.0, before->point.calls) : 1;
  const Archive::Entry& entry =
      archive_.Add(sample.x, Numbers(sample.scenarios, sample.size()), calls);
  const DesignPoint& point = entry.point;
  if (!point.worked()) return;
  latest_responses_ = point.means;
  if (point.failures > 0 &&
      (sample.moments.count() < sample.size() ||
       point.calls == static_cast<double>(sample.size()))) {
    NoteFailure(/*transient=*/true);
  }
  if ((responses.bottomRows(responses.rows() - 1) > 0).any()) ++violations_;
  for (Index i = 0; i < responses.rows(); ++i) {
    NoiseProfile& profile = profiles_[i];
    for (const double value : responses.row(i)) profile.Note(value);
    const Expression* expression = goal_.expression(i);
    profile.noisy =
        profile.noisy ||
        (expression == nullptr ? point.variances[i] > 0
                               : search_.evaluator().Varies(*expression));
    profile.between = profile.between || (goal_.composite(i) && profile.noisy);
    if (point.variances[i] == 0 && std::isfinite(point.means[i])) {
      profile.agreement +=
          (point.calls - known) * AgreementWorth(point.means[i]);
    }
  }
  if (exact()) {
    DesignPoint scaled = {
        .x = point.x, .means = point.means, .scales = Scales()};
    if (goal_.Beats(scaled, lowest_)) lowest_ = std::move(scaled);
  }
  UpdateNoise();
}

void Oracle::UpdateNoise() {
  if (noisy()) {
    rare_noise_ = rare_noise_ || noise_ == NoiseKind::kNone;
    noise_ = sharing() ? NoiseKind::kCommon : NoiseKind::kIndependent;
  } else if (profiles_[0].agreement >= 1 || KnownExact(0)) {
    noise_ = NoiseKind::kNone;
  }
  // After a transient failure, only fresh calls can show that the result works
  // more often than not.
  bool noise_free = noise_ == NoiseKind::kNone && !had_transient_failure_;
  for (Index i = 1; noise_free && i < goal_.response_count(); ++i) {
    noise_free = KnownExact(i);
  }
  if (noise_free != search_.noise_free()) search_.SetNoiseFree(noise_free);
}

void Oracle::NoteFailure(bool transient) {
  transient_share_ =
      std::lerp(transient_share_, transient ? 1.0 : 0.0, kFailureWeight);
  had_transient_failure_ = had_transient_failure_ || transient;
}

ArrayXd Oracle::Scales() const {
  ArrayXd scales(goal_.response_count());
  // Where the variables or the slope vanish, so does the local scale.
  for (Index i = 0; i < scales.size(); ++i) {
    scales[i] = std::max(scales_.size() > 0 ? scales_[i] : 0,
                         kLeastScale * (profiles_[i].high - profiles_[i].low));
  }
  return scales;
}

DesignPoint Oracle::Presume(const Vector& x, double value,
                            int64_t calls) const {
  const Archive::Entry* entry =
      goal_.response_count() > 1 ? archive_.Find(x) : nullptr;
  DesignPoint point = {.x = x,
                       .means = entry != nullptr && entry->point.worked()
                                    ? entry->point.means
                                    : latest_responses_,
                       .calls = static_cast<double>(calls)};
  point.means[0] = value;
  return point;
}

Sample Oracle::NewSample(const Vector& x, const Scenarios& scenarios) {
  const SearchSpace& space = search_.space();
  const Vector inside = space.box().Project(x);
  if ((!space.region().is_box() && !space.region().Contains(inside)) ||
      (space.curved() && !space.Admits(inside))) {
    ++violations_;
  }
  return search_.evaluator().NewSample(x, scenarios);
}

std::vector<Sample> Oracle::NewSamples(std::span<const Vector> points,
                                       const Scenarios& scenarios) {
  std::vector<Sample> samples;
  samples.reserve(points.size());
  for (const Vector& x : points) samples.push_back(NewSample(x, scenarios));
  return samples;
}

std::vector<Sample> Oracle::Samples(std::span<const Vector> points,
                                    const Scenarios& scenarios, int64_t count) {
  ReviewFailuresIfDue();
  std::vector<Sample> samples = NewSamples(points, scenarios);
  interrupted_ = interrupted_ || !search_.evaluator().Grow(samples, count);
  for (const Sample& sample : samples) Record(sample);
  return samples;
}

std::optional<int64_t> Oracle::Begin(std::span<const Vector> points,
                                     int64_t count) {
  if (interrupted_ || !search_.evaluator().Begin(
                          NewSamples(points, NextScenarios(count)), count)) {
    return std::nullopt;
  }
  return batches_begun_++;
}

std::vector<Sample> Oracle::Collect(int64_t batch) {
  while (batches_collected_ <= batch) {
    const std::vector<Sample>& samples = collected_[batches_collected_++] =
        search_.evaluator().Collect();
    interrupted_ = interrupted_ || samples.empty();
    for (const Sample& sample : samples) Record(sample);
  }
  return std::move(collected_.extract(batch).mapped());
}

Block Oracle::NewBlock(int64_t calls) {
  return {NextScenarios(calls), calls, ++blocks_};
}

DesignPoint Oracle::Read(const Sample& sample, int block) {
  DesignPoint point = EmptyPoint(sample.x, goal_.response_count());
  if (sample.mostly_worked()) {
    const Eigen::ArrayXXd calls = goal_.Read(sample);
    for (const auto& call : calls.colwise()) {
      if (!std::isnan(call[0])) AddCall(call, point);
    }
  }
  point.calls = std::max(1.0, point.calls);
  point.failures = static_cast<double>(sample.size() - sample.moments.count());
  // After a failure its mean is over other scenarios than its block's.
  point.block =
      sharing() && sample.moments.count() == sample.size() ? block : ++blocks_;
  point.scales = Scales();
  return point;
}

DesignPoint Oracle::ReadOrRetry(const Sample& sample, int block) {
  DesignPoint point = Read(sample, block);
  if (sample.moments.count() == sample.size()) NoteFailure(/*transient=*/false);
  // While failures have all been for good, they are tried again ever more
  // rarely.
  if (point.worked() || sample.size() > kRetries ||
      goal_.failures().avoidable() ||
      (!std::has_single_bit(++failures_) && !had_transient_failure_)) {
    return point;
  }
  for (int i = 0;
       i < (had_transient_failure_ ? kRetries : 1) && !point.worked(); ++i) {
    point = MeasureAlone(sample.x, 1);
  }
  return point;
}

std::optional<DesignPoint> Oracle::LookUp(const Vector& x,
                                          const Block& block) const {
  const Archive::Entry* entry = archive_.Find(x);
  if (entry == nullptr) return std::nullopt;
  std::optional<DesignPoint> point;
  if (!any_noise()) {
    point = archive_.WithTerms(*entry);
    point->calls = 1;
    point->terms.resize(
        std::min<size_t>(point->terms.size(), goal_.term_count()));
  } else if (block.number == home_.number &&
             noise_ != NoiseKind::kIndependent) {
    point = archive_.OnScenario(*entry, Numbers(home_.scenarios, 1)[0]);
  }
  if (!point || (!point->worked() && entry->point.worked())) {
    return std::nullopt;
  }
  point->block = block.number;
  point->scales = Scales();
  return point;
}

std::vector<DesignPoint> Oracle::Measure(std::span<const Vector> points,
                                         const Block& block) {
  // Fresh scenarios cost nothing if there is no noise, and expose it if there
  // is some after all.
  const bool fresh = noise_ == NoiseKind::kNone && !any_noise();
  std::vector<DesignPoint> design(points.size());
  std::vector<Vector> unknown;
  std::vector<size_t> places;
  for (size_t i = 0; i < points.size(); ++i) {
    const SearchSpace& space = search_.space();
    if (auto known = LookUp(space.curved() ? space.Project(points[i])
                                           : space.box().Project(points[i]),
                            block)) {
      design[i] = *std::move(known);
    } else {
      unknown.push_back(points[i]);
      places.push_back(i);
    }
  }
  if (unknown.empty()) return design;
  const Block used = fresh ? NewBlock(1) : block;
  const std::vector<Sample> samples =
      Samples(unknown, used.scenarios, used.calls);
  for (size_t i = 0; i < samples.size(); ++i) {
    design[places[i]] = ReadOrRetry(samples[i], used.number);
  }
  return design;
}

DesignPoint Oracle::MeasureAlone(const Vector& x, int64_t calls) {
  return Read(Samples({&x, 1}, NextScenarios(calls), calls)[0], ++blocks_);
}

std::vector<DesignPoint> Oracle::Survey(std::span<const Vector> points,
                                        int64_t calls) {
  return Measure(
      points, {home_.scenarios, noise_ == NoiseKind::kIndependent ? calls : 1});
}

Design Oracle::Surveyed() const {
  if (noise_ != NoiseKind::kCommon) return archive_.Points();
  Design design;
  for (const Archive::Entry& entry : archive_.entries()) {
    auto point = archive_.OnScenario(entry, Numbers(home_.scenarios, 1)[0]);
    if (point && point->worked()) design.push_back(*std::move(point));
  }
  return design;
}

double Oracle::ValueOf(const DesignPoint& point, int64_t calls) const {
  if (!point.worked()) return interrupted_ ? NAN : HUGE_VAL;
  const bool comparable =
      noise_ == NoiseKind::kIndependent
          ? 2 * point.calls >= static_cast<double>(calls)
          : noise_ != NoiseKind::kCommon || point.block == home_.number;
  return comparable ? point.means[0] : NAN;
}

double Oracle::ValueOf(const Sample& sample) {
  return ValueOf(ReadOrRetry(sample, home_.number), sample.size());
}

std::vector<double> Oracle::Values(std::span<const Vector> points,
                                   int64_t calls) {
  std::vector<double> values;
  values.reserve(points.size());
  for (const DesignPoint& point : Survey(points, calls)) {
    values.push_back(ValueOf(point, calls));
  }
  return values;
}

double Oracle::SecondValue(const Vector& x) {
  if (!second_) second_ = NextScenarios(1);
  const Sample sample = Samples({&x, 1}, second_, 1)[0];
  return interrupted_ ? NAN : sample.values[0];
}

void Oracle::Repeat(const Vector& x, int64_t times) {
  if (search_.evaluator().declared_noise_free()) return;
  const int64_t before = noisy_count();
  for (int64_t i = 0; i < times && noisy_count() == before && !interrupted_;
       ++i) {
    FreshValue(x);
  }
}

void Oracle::Doubt(const Vector& x, bool urgent) {
  const int64_t calls = search_.evaluator().calls();
  if (noise_ != NoiseKind::kNone ||
      (calls < next_doubt_ && !(urgent && ++urgent_doubts_ <= 3))) {
    return;
  }
  next_doubt_ = calls * 3 / 2;
  Repeat(x);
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
  UpdateNoise();
}

}  // namespace stratopt::internal
