#include "stratopt/solvers/selection/ranking.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "stratopt/sampling/quantiles.h"

namespace stratopt::internal {
namespace {

// A point is left alone only on the evidence that so many rivals would need,
// since it is looked at again and again.
constexpr double kLeastRivals = 25;
// No noise is believed after this many calls, or a quarter of the budget.
constexpr int64_t kCallsForNoNoise = 60;
// How many points may fail before any has worked.
constexpr size_t kMostTries = 27;

}  // namespace

Ranking::Ranking(Evaluator& evaluator, const Goal& goal,
                 std::vector<Sample> samples, double confidence, int64_t batch)
    : evaluator_(evaluator),
      goal_(goal),
      batch_(batch),
      sure_(NormalQuantile(confidence)),
      pooled_(Eigen::ArrayXd::Zero(goal.response_count())),
      ranges_(pooled_),
      skewness_(pooled_) {
  const double rivals = std::max(1.0, static_cast<double>(samples.size()) - 1);
  threshold_ = -NormalQuantile((1 - confidence) / 2 / rivals);
  stopping_ =
      -NormalQuantile((1 - confidence) / 2 / std::max(rivals, kLeastRivals));
  // Strata would break the independence that the scores rest on.
  const Scenarios shared = evaluator.NewScenarios(Sampler::kIid);
  for (Sample& sample : samples) {
    sample.scenarios = evaluator.common_noise()
                           ? shared
                           : evaluator.NewScenarios(Sampler::kIid);
    spent_ += sample.size();
    Read(entries_.emplace_back(
        Entry{std::move(sample),
              {},
              std::vector<RunningMoments>(goal.response_count())}));
  }
  if (spent_ > 0) Update();
}

bool Ranking::Round(int64_t calls) {
  const int64_t count = std::ssize(entries_);
  const bool declared = evaluator_.declared_noise_free();
  const auto size_of = [](const Entry& entry) { return entry.sample.size(); };
  const int64_t fewest =
      size_of(*std::ranges::min_element(entries_, {}, size_of));
  // Failures that every call of a point shares are no sign of noise.
  const bool quiet = (ranges_ == 0).all() &&
                     std::ranges::all_of(entries_, [](const Entry& entry) {
                       return entry.sample.moments.count() %
                                  std::max<int64_t>(1, entry.sample.size()) ==
                              0;
                     });
  exact_ =
      fewest > 0 &&
      (declared || (quiet && fewest > 1 && !evaluator_.hides_noise() &&
                    spent_ >= std::max(std::min(kCallsForNoNoise,
                                                spent_ + calls - count + 1),
                                       (spent_ + calls) / 4)));
  if (exact_ || calls <= 0) return false;
  std::vector<int64_t> sizes(
      count, fewest + std::clamp<int64_t>(std::min(fewest / 12, calls / count),
                                          1, calls));
  if (fewest == 0) {
    const int64_t most = std::max<int64_t>(
        10, std::llround(3 / evaluator_.space().question().RarestTail()));
    const int64_t first =
        std::clamp<int64_t>(calls / count / (goal_.composite() ? 3 : 6),
                            std::clamp<int64_t>(calls / count, 1, 2), most);
    if (!AnyWorks()) return false;
    sizes.assign(count, declared ? 1 : first);
  } else if (!quiet) {
    sizes = Allocate(calls);
  }
  if (!Grow(sizes)) return false;
  Update();
  return true;
}

void Ranking::Update() {
  Pool();
  for (Entry& entry : entries_) JudgeConstraints(entry);
  JudgeFailures();
  ChooseBest();
  Weigh();
}

void Ranking::Prefer(size_t point) {
  if (RuledOut(point) || entries_[point].breach >= -sure_) return;
  best_ = point;
  Weigh();
}

// A simulator that cannot run must not be given the whole first round.
bool Ranking::AnyWorks() {
  std::vector<int64_t> sizes(entries_.size());
  for (size_t tries = 1; !evaluator_.any_worked() && tries <= kMostTries;
       tries *= 3) {
    for (size_t k = 0; k < tries; ++k) sizes[k * sizes.size() / tries] = 1;
    Grow(sizes);
  }
  return evaluator_.any_worked();
}

bool Ranking::Grow(const std::vector<int64_t>& sizes) {
  std::vector<Growth> batch;
  std::vector<Entry*> grown;
  int64_t cost = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (sizes[i] <= entries_[i].sample.size()) continue;
    cost += sizes[i] - entries_[i].sample.size();
    batch.push_back({&entries_[i].sample, sizes[i]});
    grown.push_back(&entries_[i]);
  }
  if (cost == 0 || !evaluator_.Grow(batch)) return false;
  spent_ += cost;
  for (Entry* entry : grown) Read(*entry);
  return true;
}

}  // namespace stratopt::internal
