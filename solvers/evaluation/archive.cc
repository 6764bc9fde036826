#include "stratopt/solvers/evaluation/archive.h"

#include <cmath>
#include <map>

#include "stratopt/solvers/space/point_hash.h"

namespace stratopt::internal {
namespace {

// These bound the memory of the index, and the time of a reading.
constexpr size_t kMostEntries = size_t{1} << 18;
constexpr size_t kMostCompared = 64;
constexpr size_t kMostRead = size_t{1} << 16;
constexpr size_t kMostCallsAtAPoint = 1024;

}  // namespace

int32_t Archive::Place(const Vector& x) {
  const auto [place, added] =
      places_.try_emplace(Hash(x), static_cast<int32_t>(entries_.size()));
  if (added) {
    entries_.emplace_back();
    points_.insert(points_.end(), x.begin(), x.end());
  }
  return place->second;
}

int64_t Archive::Log(const Sample& sample, int64_t first,
                     std::span<const int64_t> scenarios) {
  const int64_t number = dropped_ + std::ssize(calls_);
  const size_t most =
      CallHistory::kMostNumbers / (goal_.space().problem_dimension() + width_);
  int32_t entry = Place(sample.x);
  for (int64_t call = first; call < sample.size(); ++call) {
    if (bounded_ && (calls_.size() >= most || entries_.size() > kMostEntries)) {
      DropEarlierHalf();
      entry = Place(sample.x);
    }
    goal_.ReadCall(sample, call, scratch_);
    for (const double output : scratch_) outputs_.push_back(output);
    calls_.push_back({.scenario = scenarios[call],
                      .entry = entry,
                      .worked = !std::isnan(sample.values[call])});
  }
  return number;
}

int32_t Archive::Count(int64_t number, std::span<const double> values) {
  int32_t repeats = 0;
  for (int64_t i = std::max<int64_t>(0, dropped_ - number);
       i < std::ssize(values); ++i) {
    auto call = static_cast<int32_t>(number + i - dropped_);
    const Call own = calls_[call];
    while (!std::isnan(values[i]) &&
           !(calls_[call].worked && calls_[call].entry == own.entry &&
             calls_[call].scenario == own.scenario)) {
      ++call;
    }
    if (!IsNew(call)) continue;
    if (calls_[call].worked && entries_[own.entry].worked > 0) ++repeats;
    Link(call);
  }
  return repeats;
}

// A call that works also takes the place of one that failed on its scenario.
bool Archive::IsNew(int32_t call) {
  const Call& own = calls_[call];
  Entry& entry = entries_[own.entry];
  // Scenarios are numbered as they are first used, so most cannot be repeats.
  if (own.scenario > entry.top_scenario || own.scenario == kNoScenario) {
    return true;
  }
  int32_t earlier = entry.first;
  for (size_t i = 0; earlier >= 0 && i < kMostCompared;
       ++i, earlier = calls_[earlier].next) {
    Call& same = calls_[earlier];
    if (!same.counts || same.scenario != own.scenario) continue;
    if (!own.worked ||
        (same.worked &&
         std::ranges::equal(outputs(earlier), outputs(call), SameOrMissing))) {
      return false;
    }
    if (!same.worked) --entry.failed;
    same.counts = same.worked;
  }
  return true;
}

void Archive::Link(int32_t call) {
  Call& own = calls_[call];
  Entry& entry = entries_[own.entry];
  own.counts = true;
  (entry.last < 0 ? entry.first : calls_[entry.last].next) = call;
  entry.last = call;
  entry.top_scenario = std::max(entry.top_scenario, own.scenario);
  ++(own.worked ? entry.worked : entry.failed);
}

std::pair<Sample, int32_t> Archive::Add(const Vector& x, int64_t scenario,
                                        std::span<const double> outputs) {
  Sample sample = {x};
  goal_.Add(outputs, sample);
  const int32_t repeats = Count(Log(sample, 0, {&scenario, 1}), sample.values);
  return {std::move(sample), repeats};
}

void Archive::DropEarlierHalf() {
  const int64_t half = (std::ssize(calls_) + 1) / 2;
  dropped_ += half;
  calls_.erase(calls_.begin(), calls_.begin() + half);
  outputs_.erase(outputs_.begin(),
                 outputs_.begin() + half * static_cast<int64_t>(width_));
  const std::vector<double> points = std::exchange(points_, {});
  std::vector<int32_t> moved(entries_.size(), -1);
  entries_.clear();
  places_.clear();
  for (int32_t i = 0; i < std::ssize(calls_); ++i) {
    Call& call = calls_[i];
    if (moved[call.entry] < 0) {
      moved[call.entry] = Place(
          Vector::Map(points.data() + call.entry * dimension_, dimension_));
    }
    call.entry = moved[call.entry];
    call.next = -1;
    if (call.counts) Link(i);
  }
}

CallHistory Archive::History(uint64_t key) const {
  CallHistory history = {.dropped = dropped_, .values = outputs_};
  std::vector<double> point;
  for (size_t i = 0; i < size(); ++i) {
    if (i == 0 || calls_[i].entry != calls_[i - 1].entry) {
      point = goal_.space().ToProblem(x(i));
    }
    history.points.insert(history.points.end(), point.begin(), point.end());
    history.seeds.push_back(scenario(i) < 0
                                ? static_cast<int32_t>(~scenario(i) - 1)
                                : Scenario(key, scenario(i)).seed());
  }
  return history;
}

const Archive::Entry* Archive::Find(const Vector& x) const {
  const auto place = places_.find(Hash(x));
  return place == places_.end() || entries_[place->second].first < 0
             ? nullptr
             : &entries_[place->second];
}

int32_t Archive::FirstWith(const Entry& entry, size_t output) const {
  int32_t call = entry.first;
  while (call >= 0 && std::isnan(outputs(call)[output])) {
    call = calls_[call].next;
  }
  return call;
}

std::vector<int32_t> Archive::CallsAt(const Entry& entry, size_t most) const {
  std::vector<int32_t> calls;
  for (int32_t call = entry.first; call >= 0 && calls.size() < most;
       call = calls_[call].next) {
    if (calls_[call].counts) calls.push_back(call);
  }
  return calls;
}

Sample Archive::SampleOf(std::span<const int32_t> calls) const {
  Sample sample = {x(calls[0])};
  sample.values.reserve(calls.size());
  for (const int32_t call : calls) goal_.Add(outputs(call), sample);
  return sample;
}

Sample Archive::SampleAt(const Entry& entry) const {
  return SampleOf(
      CallsAt(entry, goal_.composite() ? kMostCallsAtAPoint : size()));
}

std::optional<DesignPoint> Archive::PointAt(const Vector& x) const {
  const Entry* entry = Find(x);
  if (entry == nullptr) return std::nullopt;
  return goal_.Summarize(SampleAt(*entry));
}

std::optional<DesignPoint> Archive::OnScenario(const Entry& entry,
                                               int64_t scenario) const {
  for (int32_t call = entry.first; call >= 0; call = calls_[call].next) {
    if (calls_[call].counts && calls_[call].scenario == scenario) {
      return goal_.Summarize(SampleOf({&call, 1}));
    }
  }
  return std::nullopt;
}

std::span<const Archive::Entry> Archive::Latest() const {
  return std::span(entries_).last(std::min(kMostRead, entries_.size()));
}

Design Archive::Points() const {
  Design design;
  for (const Entry& entry : Latest()) {
    if (entry.worked == 0) continue;
    design.push_back(goal_.Summarize(SampleAt(entry)));
    design.back().block = static_cast<int>(design.size());
  }
  return design;
}

Design Archive::PointsByScenarios() const {
  // A sum of hashes stands for the set of points that used a scenario.
  std::unordered_map<int64_t, uint64_t> uses;
  for (const Entry& entry : Latest()) {
    const uint64_t hash = Hash(x(entry));
    for (const int32_t call : CallsAt(entry, kMostCallsAtAPoint)) {
      uses[scenario(call)] += hash;
    }
  }
  std::unordered_map<uint64_t, int> blocks;
  Design design;
  for (const Entry& entry : Latest()) {
    std::map<int, std::vector<int32_t>> parts;
    for (const int32_t call : CallsAt(entry, kMostCallsAtAPoint)) {
      if (!calls_[call].worked) continue;
      const uint64_t set =
          scenario(call) == kNoScenario ? Hash(x(entry)) : uses[scenario(call)];
      parts[blocks.try_emplace(set, static_cast<int>(blocks.size()) + 1)
                .first->second]
          .push_back(call);
    }
    for (const auto& [block, calls] : parts) {
      design.push_back(goal_.Summarize(SampleOf(calls)));
      design.back().block = block;
    }
  }
  std::ranges::stable_sort(design, {}, &DesignPoint::block);
  return design;
}

std::vector<Sample> Archive::PairedSamples() const {
  std::unordered_map<int64_t, int64_t> uses;
  for (const Call& call : calls_) uses[call.scenario] += call.counts ? 1 : 0;
  std::vector<Sample> samples;
  for (const Entry& entry : entries_) {
    std::vector<int32_t> calls = CallsAt(entry, size());
    std::ranges::stable_sort(
        calls, {}, [&](int32_t call) { return -uses[scenario(call)]; });
    samples.push_back(SampleOf(calls));
  }
  return samples;
}

}  // namespace stratopt::internal
