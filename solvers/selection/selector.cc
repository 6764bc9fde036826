#include "stratopt/solvers/selection/selector.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "stratopt/sampling/quantiles.h"
#include "stratopt/sampling/scores.h"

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

Selector::Selector(Search& search, std::vector<Sample> samples)
    : search_(search),
      goal_(search.goal()),
      noise_(search.noise()),
      sure_(NormalQuantile(search.confidence())),
      pooled_(Eigen::ArrayXd::Zero(goal_.response_count())),
      ranges_(pooled_),
      skewness_(pooled_) {
  const double rivals = std::max(1.0, static_cast<double>(samples.size()) - 1);
  const double risk = (1 - search.confidence()) / 2;
  threshold_ = -NormalQuantile(risk / rivals);
  stopping_ = -NormalQuantile(risk / std::max(rivals, kLeastRivals));
  // Strata would break the independence that the scores rest on.
  const Scenarios shared = search_.IndependentScenarios();
  for (Sample& sample : samples) {
    spent_ += sample.size();
    Entry& entry = entries_.emplace_back(
        Entry{.given = sample.size(), .added = {sample.x}});
    entry.sample = std::move(sample);
    entry.sample.scenarios = entry.added.scenarios =
        noise_.common() ? shared : search_.IndependentScenarios();
    Read(entry);
  }
  if (spent_ > 0) Update();
}

void Selector::set_tolerance(double tolerance) {
  tolerance_ = tolerance;
  if (spent_ > 0) Weigh();
}

void Selector::DistrustStoredCalls() {
  for (Entry& entry : entries_) entry.stored = entry.sample.size();
}

void Selector::Defend(double errors, int64_t first_calls) {
  first_calls_ = first_calls;
  defends_ = true;
  threshold_ = stopping_ = errors;
  sure_ = -errors;
}

bool Selector::Settled() const {
  return (defends_ || Feasibility(best_) == Compliance::kMet) &&
         std::ranges::all_of(entries_, [&](const Entry& entry) {
           return &entry == &entries_[best_] || entry.dismissal > stopping_;
         });
}

Task<bool> Selector::Round(int64_t calls) {
  const int64_t count = std::ssize(entries_);
  const bool declared = noise_.declared_absent();
  const auto size_of = [](const Entry& entry) { return entry.sample.size(); };
  const int64_t fewest =
      size_of(*std::ranges::min_element(entries_, {}, size_of));
  const bool quiet = noise_.exact();
  // Stored calls are checked at the best point, and in noise at every one.
  std::vector<int64_t> sizes(count);
  for (int64_t i = 0, left = calls; i < count && left > 0; ++i) {
    const Entry& entry = entries_[i];
    if (entry.stored == 0 || entry.sample.size() > entry.stored ||
        (declared && &entry != &entries_[best_])) {
      continue;
    }
    sizes[i] = entry.stored + 1;
    --left;
  }
  if (std::ranges::max(sizes) > 0) co_return co_await Grow(sizes);
  exact_ =
      fewest > 0 &&
      (declared || (quiet && fewest > 1 && !noise_.hidden() &&
                    spent_ >= std::max(std::min(kCallsForNoNoise,
                                                spent_ + calls - count + 1),
                                       (spent_ + calls) / 4)));
  if (exact_ || calls <= 0) co_return false;
  sizes.assign(
      count, fewest + std::clamp<int64_t>(std::min(fewest / 12, calls / count),
                                          1, calls));
  if (fewest == 0) {
    const int64_t most = std::max<int64_t>(
        10, std::llround(3 / goal_.space().question().RarestTail()));
    const int64_t first =
        defends_ ? std::clamp<int64_t>(calls / count, 1, first_calls_)
                 : std::clamp<int64_t>(
                       calls / count / (goal_.composite() ? 3 : 6),
                       std::clamp<int64_t>(calls / count, 1, 2), most);
    if (!co_await AnyWorks()) co_return false;
    sizes.assign(count, declared ? 1 : first);
  } else if (!quiet) {
    sizes = Allocate(calls);
  }
  co_return co_await Grow(sizes);
}

void Selector::Update() {
  Pool();
  for (Entry& entry : entries_) JudgeConstraints(entry);
  JudgeFailures();
  ChooseBest();
  Weigh();
}

void Selector::Prefer(size_t point) {
  if (RuledOut(point) || entries_[point].infeasibility >= -sure_) return;
  best_ = point;
  Weigh();
}

// A simulator that cannot run must not be given the whole first round.
Task<bool> Selector::AnyWorks() {
  std::vector<int64_t> sizes(entries_.size());
  for (size_t tries = 1; !noise_.any_worked() && tries <= kMostTries;
       tries *= 3) {
    for (size_t k = 0; k < tries; ++k) sizes[k * sizes.size() / tries] = 1;
    co_await Grow(sizes);
  }
  co_return noise_.any_worked();
}

Task<bool> Selector::Grow(const std::vector<int64_t>& sizes) {
  std::vector<Growth> batch;
  std::vector<Entry*> grown;
  int64_t cost = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (sizes[i] <= entries_[i].sample.size()) continue;
    cost += sizes[i] - entries_[i].sample.size();
    batch.push_back({&entries_[i].growing(), sizes[i] - entries_[i].given});
    grown.push_back(&entries_[i]);
  }
  if (cost == 0) co_return false;
  refused_ = !co_await search_.Grow(batch);
  if (refused_) co_return false;
  spent_ += cost;
  std::vector<double> outputs;
  for (Entry* entry : grown) {
    for (int64_t call = entry->sample.size() - entry->given;
         call < entry->added.size(); ++call) {
      goal_.ReadCall(entry->added, call, outputs);
      goal_.Add(outputs, entry->sample);
    }
    Read(*entry);
  }
  Update();
  if (StoredCallsConflict()) DropStoredCalls();
  co_return true;
}

// By the sum of the squared scores of the points' changes, which Wilson and
// Hilferty's cube root makes nearly normal.
bool Selector::StoredCallsConflict() const {
  constexpr double kConflict = 3.5;
  for (Eigen::Index i = 0; i < goal_.response_count(); ++i) {
    double squares = 0;
    double count = 0;
    for (const Entry& entry : entries_) {
      std::array<RunningMoments, 2> parts;
      for (int64_t call = 0; entry.stored > 0 && call < entry.sample.size();
           ++call) {
        parts[call < entry.stored ? 0 : 1].Add(entry.responses(i, call));
      }
      if (parts[0].count() == 0 || parts[1].count() == 0) continue;
      const auto sizes = std::array{static_cast<double>(parts[0].count()),
                                    static_cast<double>(parts[1].count())};
      const double change = parts[1].mean() - parts[0].mean();
      const double variance =
          std::fmax(parts[0].variance(), parts[1].variance());
      if (noise_.declared_absent() ||
          (variance == 0 && noise_.kind() == NoiseFound::kNone)) {
        if (std::abs(change) > 1e-6 * std::abs(parts[0].mean())) return true;
      } else if (variance > 0) {
        squares += std::pow(NormalScore(change / std::sqrt(variance / sizes[0] +
                                                           variance / sizes[1]),
                                        sizes[0] + sizes[1] - 2),
                            2);
        ++count;
      }
    }
    const double spread = std::sqrt(2 / (9 * count));
    if (std::cbrt(squares / count) > 1 - spread * spread + kConflict * spread) {
      return true;
    }
  }
  return false;
}

void Selector::DropStoredCalls() {
  dropped_ = true;
  ranges_.setZero();
  for (Entry& entry : entries_) {
    spent_ -= entry.given;
    Sample added = std::move(entry.growing());
    entry = {std::move(added)};
    Read(entry);
  }
  Update();
}

}  // namespace stratopt::internal
