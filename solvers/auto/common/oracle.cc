#include "stratopt/solvers/auto/common/oracle.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

constexpr double kEnoughFreedom = 6;
// A failed call is made again this often, once some failure was transient.
constexpr int kRetries = 3;
// As a share of a response's range, so that its tolerance stays above rounding.
constexpr double kLeastScale = 1e-7;

}  // namespace

Oracle::Oracle(Search& search)
    : search_(search),
      goal_(search.goal()),
      archive_(search.archive()),
      noise_(search.noise()),
      lowest_(EmptyPoint(search.start_samples()[0].x, goal_.response_count())),
      first_block_{search.start_samples()[0].scenarios} {}

Task<> Oracle::Open() {
  // Those of a journal's earlier path are among them.
  for (const Archive::Entry& entry : archive_.entries()) {
    if (entry.worked > 0) Record(archive_.SampleAt(entry));
  }
  const std::vector<Sample>& samples = search_.start_samples();
  // One call shows nothing of a deviation or a tail, so the noise must be known
  // before any value is believed.
  if (goal_.composite() && !noise_.any()) {
    const int64_t times = goal_.calibrates() ? 2 : 3;
    co_await Repeat(samples[0].x, times);
  }
  for (const Sample& sample : samples) start_points_.push_back(Read(sample, 0));
}

bool Oracle::Resume() {
  const bool resumes =
      interrupted_ &&
      search_.Interruption().termination == Termination::kBudget &&
      !search_.halted() && !search_.busy();
  if (resumes) interrupted_ = false;
  return resumes;
}

void Oracle::AvoidFailures() {
  search_.goal().LimitFailures();
  if (search_.space().dimension() <= SearchSpace::kMostRestrictedVariables) {
    ++violations_;
  }
}

double Oracle::PureError() const {
  if (noise_.objective() != NoiseFound::kIndependent) return NAN;
  Design repeated;
  for (const Archive::Entry& entry : archive_.Latest()) {
    if (entry.worked < 2) continue;
    repeated.push_back(goal_.Summarize(archive_.SampleAt(entry)));
  }
  std::ranges::stable_sort(
      repeated, {}, [](const DesignPoint& point) { return point.means[0]; });
  double squares = 0;
  double freedom = 0;
  for (size_t i = 0; i < repeated.size() && freedom < kEnoughFreedom; ++i) {
    squares += repeated[i].variances[0] * (repeated[i].calls - 1);
    freedom += repeated[i].calls - 1;
  }
  return std::sqrt(squares / freedom);
}

// With no noise, a point that leaves the goal undefined is as one that fails. A
// few noisy calls may leave it so by chance, and the models then go by the
// terms.
DesignPoint Oracle::Defined(DesignPoint point) {
  for (Index i = 0; i < goal_.response_count(); ++i) {
    if (!std::isinf(point.means[i]) || !goal_.composite(i) ||
        noise_.Varies(*goal_.expression(i))) {
      continue;
    }
    if (undefined_.empty()) {
      undefined_ = absl::StrCat(
          Quote(goal_.expression(i)->text),
          " is undefined at some points, such as ",
          FormatPoint(goal_.space().ToProblem(point.x)),
          ", as when it divides by 0. The search kept away from them");
    }
    return EmptyPoint(point.x, goal_.response_count());
  }
  return point;
}

std::optional<DesignPoint> Oracle::Known(const Vector& x) {
  std::optional<DesignPoint> point = archive_.PointAt(x);
  if (point) point = Defined(*std::move(point));
  return point;
}

void Oracle::Record(const Sample& sample) {
  const Index constraints = goal_.response_count() - 1;
  if (sample.moments.count() == 0 || (constraints == 0 && !noise_.exact())) {
    return;
  }
  DesignPoint point = Defined(goal_.Summarize(sample));
  if (!point.worked()) return;
  latest_responses_ = point.means;
  if (constraints > 0 &&
      (goal_.Read(sample).middleRows(1, constraints) > 0).any()) {
    ++violations_;
  }
  if (!noise_.exact()) return;
  point.scales = Scales();
  if (goal_.Beats(point, lowest_)) lowest_ = std::move(point);
}

ArrayXd Oracle::Scales() const {
  ArrayXd scales(goal_.response_count());
  // Where the variables or the slope vanish, so does the local scale.
  for (Index i = 0; i < scales.size(); ++i) {
    const NoiseProfile& profile = noise_.profile(i);
    scales[i] = std::max(scales_.size() > 0 ? scales_[i] : 0,
                         kLeastScale * (profile.high - profile.low));
  }
  return scales;
}

DesignPoint Oracle::Predicted(const Vector& x, double value, int64_t calls) {
  DesignPoint point = {
      .x = x, .means = latest_responses_, .calls = static_cast<double>(calls)};
  point.means.conservativeResize(goal_.response_count());
  if (const auto known = goal_.response_count() > 1 ? Known(x) : std::nullopt;
      known && known->worked()) {
    point.means = known->means;
  }
  point.means[0] = value;
  return point;
}

std::vector<Sample> Oracle::NewSamples(std::span<const Vector> points,
                                       const Scenarios& scenarios) {
  const SearchSpace& space = search_.space();
  std::vector<Sample> samples;
  samples.reserve(points.size());
  for (const Vector& x : points) {
    if ((!space.region().is_box() &&
         !space.region().Contains(space.box().Project(x))) ||
        (space.nonlinear() && !space.Admits(space.box().Project(x)))) {
      ++violations_;
    }
    samples.push_back(search_.NewSample(x, scenarios));
  }
  return samples;
}

Task<std::vector<Sample>> Oracle::Samples(std::span<const Vector> points,
                                          int64_t count, Scenarios scenarios) {
  if (!scenarios) scenarios = search_.NextScenarios(count);
  if (!interrupted_ && failure_review_ && noise_.failure_alarm() &&
      search_.calls() >= next_failure_review_) {
    // Its own calls must not set off another.
    next_failure_review_ = kMaxBudget;
    co_await failure_review_();
    noise_.ResetFailureAlarm();
    next_failure_review_ = search_.calls() * 5 / 4;
  }
  std::vector<Sample> samples = NewSamples(points, scenarios);
  if (!interrupted_) interrupted_ = !co_await search_.Grow(samples, count);
  for (const Sample& sample : samples) Record(sample);
  co_return samples;
}

Task<Sample> Oracle::SampleAt(const Vector& x, int64_t count,
                              Scenarios scenarios) {
  co_return std::move(
      (co_await Samples(std::span(&x, 1), count, std::move(scenarios)))[0]);
}

Task<std::shared_ptr<Request>> Oracle::Begin(std::span<const Vector> points,
                                             int64_t count) {
  if (interrupted_) co_return nullptr;
  const auto request = std::make_shared<Request>();
  request->held = NewSamples(points, search_.NextScenarios(count));
  request->batch = GrowthsOf(request->held, count);
  const bool begun = co_await search_.Await(request);
  co_return begun ? request : nullptr;
}

Task<std::vector<Sample>> Oracle::Collect(std::shared_ptr<Request> request) {
  const bool answered = co_await search_.Await(request);
  if (!answered) {
    interrupted_ = true;
    request->held.clear();
  }
  for (const Sample& sample : request->held) Record(sample);
  co_return std::move(request->held);
}

Block Oracle::NewBlock(int64_t calls) {
  return {search_.NextScenarios(calls), calls, ++blocks_};
}

int64_t Oracle::FirstScenario() const {
  int64_t unused = 0;
  return first_block_.scenarios->Numbers(1, unused)[0];
}

DesignPoint Oracle::Read(const Sample& sample, int block) {
  DesignPoint point = sample.mostly_worked()
                          ? Defined(goal_.Summarize(sample))
                          : EmptyPoint(sample.x, goal_.response_count());
  point.calls = std::max(1.0, point.calls);
  point.failures = static_cast<double>(sample.size() - sample.moments.count());
  // After a failure its mean is over other scenarios than its block's.
  point.block = noise_.common() && point.failures == 0 ? block : ++blocks_;
  point.scales = Scales();
  return point;
}

// While failures have all been for good, they are tried again ever more rarely.
bool Oracle::Retries(const DesignPoint& point, const Sample& sample) {
  return !point.worked() && sample.size() <= kRetries &&
         !goal_.limits_failures() &&
         (std::has_single_bit(++failures_) || noise_.transient_failures());
}

// Whether it breaks a constraint that nearly every other call met by the very
// same amount.
bool Oracle::MayBeRareLoss(const DesignPoint& point) const {
  for (Index i = 1; point.worked() && i < goal_.response_count(); ++i) {
    if (point.means[i] > 0 && noise_.profile(i).mostly_low() &&
        !noise_.KnownExact(i)) {
      return true;
    }
  }
  return false;
}

Task<DesignPoint> Oracle::Retry(const Vector& x) {
  for (int tries = 1;; ++tries) {
    DesignPoint point = co_await MeasureAlone(x, 1);
    if (point.worked() || tries == kRetries || !noise_.transient_failures()) {
      co_return point;
    }
  }
}

std::optional<DesignPoint> Oracle::LookUp(const Vector& x, const Block& block) {
  const Archive::Entry* entry = archive_.Find(x);
  if (entry == nullptr) return std::nullopt;
  std::optional<DesignPoint> point;
  if (!noise_.any()) {
    point = Known(x);
    point->calls = 1;
    point->terms.resize(
        std::min<size_t>(point->terms.size(), goal_.term_count()));
  } else if (block.number == first_block_.number &&
             noise_.objective() != NoiseFound::kIndependent) {
    point = archive_.OnScenario(*entry, FirstScenario());
    if (point && !point->worked() && entry->worked > 0) point.reset();
  }
  if (!point) return std::nullopt;
  point->block = block.number;
  point->scales = Scales();
  return point;
}

Task<std::vector<DesignPoint>> Oracle::Measure(std::span<const Vector> points,
                                               const Block& block) {
  // Fresh scenarios cost nothing if there is no noise, and expose it if there
  // is some after all.
  const bool fresh = noise_.objective() == NoiseFound::kNone && !noise_.any();
  const SearchSpace& space = search_.space();
  std::vector<DesignPoint> design(points.size());
  std::vector<Vector> unknown;
  std::vector<std::pair<size_t, size_t>> places;
  for (size_t i = 0; i < points.size(); ++i) {
    if (auto known = LookUp(space.nonlinear() ? space.Project(points[i])
                                              : space.box().Project(points[i]),
                            block)) {
      design[i] = *std::move(known);
      continue;
    }
    // On a lattice several points of a batch may be the same.
    const bool once = !noise_.any() && space.region().integer.any();
    const size_t place =
        once ? std::ranges::find(unknown, points[i]) - unknown.begin()
             : unknown.size();
    if (place == unknown.size()) unknown.push_back(points[i]);
    places.emplace_back(i, place);
  }
  if (unknown.empty()) co_return design;
  const Block used = fresh ? NewBlock(1) : block;
  const std::vector<Sample> samples =
      co_await Samples(unknown, used.calls, used.scenarios);
  std::vector<DesignPoint> called;
  for (const Sample& sample : samples) {
    called.push_back(co_await PointOf(sample, used));
    if (fresh && MayBeRareLoss(called.back())) {
      co_await Recheck(sample.x, /*urgent=*/true);
    }
  }
  for (const auto& [i, place] : places) design[i] = called[place];
  co_return design;
}

Task<DesignPoint> Oracle::MeasureAlone(const Vector& x, int64_t calls) {
  const Sample sample = co_await SampleAt(x, calls);
  co_return Read(sample, ++blocks_);
}

Task<std::vector<DesignPoint>> Oracle::Survey(std::span<const Vector> points,
                                              int64_t calls) {
  const Block block = {
      first_block_.scenarios,
      noise_.objective() == NoiseFound::kIndependent ? calls : 1};
  co_return co_await Measure(points, block);
}

Task<DesignPoint> Oracle::SurveyAt(const Vector& x, int64_t calls) {
  co_return std::move((co_await Survey(std::span(&x, 1), calls))[0]);
}

Design Oracle::Surveyed() const {
  if (noise_.objective() != NoiseFound::kCommon) return archive_.Points();
  Design design;
  for (const Archive::Entry& entry : archive_.entries()) {
    auto point = archive_.OnScenario(entry, FirstScenario());
    if (point && point->worked()) design.push_back(*std::move(point));
  }
  return design;
}

double Oracle::ValueOf(const DesignPoint& point, const Block& block) const {
  if (!point.worked()) return interrupted_ ? NAN : HUGE_VAL;
  const NoiseFound kind = noise_.objective();
  const bool comparable =
      kind == NoiseFound::kIndependent
          ? 2 * point.calls >= static_cast<double>(block.calls)
          : kind != NoiseFound::kCommon || point.block == block.number;
  return comparable ? point.means[0] : NAN;
}

Task<DesignPoint> Oracle::PointOf(const Sample& sample, const Block& block) {
  DesignPoint point = Read(sample, block.number);
  if (Retries(point, sample)) point = co_await Retry(sample.x);
  co_return point;
}

Task<std::vector<double>> Oracle::Values(std::span<const Vector> points,
                                         int64_t calls) {
  std::vector<double> values;
  values.reserve(points.size());
  for (const DesignPoint& point : co_await Survey(points, calls)) {
    values.push_back(ValueOf(point, {.calls = calls}));
  }
  co_return values;
}

Task<double> Oracle::Value(const Vector& x, int64_t calls) {
  const DesignPoint point = co_await SurveyAt(x, calls);
  co_return ValueOf(point, {.calls = calls});
}

Task<double> Oracle::FreshValue(const Vector& x) {
  co_return (co_await MeasureAlone(x, 1)).means[0];
}

Task<> Oracle::Repeat(const Vector& x, int64_t times) {
  if (noise_.declared_absent()) co_return;
  const int64_t before = noise_.noisy_count();
  for (int64_t i = 0;
       i < times && noise_.noisy_count() == before && !interrupted_; ++i) {
    co_await MeasureAlone(x, 1);
  }
}

Task<> Oracle::Recheck(const Vector& x, bool urgent) {
  const int64_t calls = search_.calls();
  if (noise_.objective() != NoiseFound::kNone ||
      (calls < next_recheck_ && !(urgent && ++urgent_rechecks_ <= 3))) {
    co_return;
  }
  next_recheck_ = calls * 3 / 2;
  co_await Repeat(x);
}

}  // namespace stratopt::internal
