#include "stratopt/solvers/auto/common/archive.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "stratopt/solvers/space/point_hash.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;

constexpr size_t kMostCallsAtAPoint = 1024;
// An entry's own size, its place in the index and the allocator's overheads.
constexpr size_t kEntryBytes = 320;

}  // namespace

DesignPoint EmptyPoint(const Vector& x, Eigen::Index responses) {
  return {x, ArrayXd::Constant(responses, NAN),
          ArrayXd::Constant(responses, NAN), 0};
}

void AddCall(const Eigen::Ref<const ArrayXd>& call, DesignPoint& point) {
  const auto responses = call.head(point.means.size());
  point.terms.insert(point.terms.end(), call.begin() + responses.size(),
                     call.end());
  const double calls = ++point.calls;
  if (calls == 1) {
    point.means = responses;
    return;
  }
  if (calls == 2) point.variances.setZero();
  // A response that is undefined on some calls is judged by the others.
  if (!point.defined()) {
    point.means = point.means.isFinite().select(point.means, responses);
  }
  const ArrayXd changes =
      responses.isFinite().select(responses - point.means, 0.0);
  point.variances =
      point.variances * ((calls - 2) / (calls - 1)) + changes.square() / calls;
  point.means += changes / calls;
}

Eigen::Map<const ArrayXd> Archive::Call(const Entry& entry, size_t call) const {
  const Eigen::Index count = goal_.response_count() + goal_.term_count();
  return {entry.responses.data() + call * count, count};
}

size_t Archive::Bytes(const Entry& entry) const {
  return kEntryBytes +
         sizeof(double) *
             (entry.point.x.size() + 2 * goal_.response_count() +
              entry.scenarios.capacity() + entry.responses.capacity());
}

const Archive::Entry& Archive::Add(const Vector& x,
                                   std::span<const int64_t> scenarios,
                                   const Eigen::ArrayXXd& responses) {
  if (bytes_ > most_bytes_) Thin();
  const auto [place, added] = places_.try_emplace(Hash(x), entries_.size());
  if (added) entries_.push_back({EmptyPoint(x, goal_.response_count())});
  Entry& entry = entries_[place->second];
  if (!added) bytes_ -= Bytes(entry);
  const size_t earlier = entry.scenarios.size();
  const auto holds = [&](int64_t scenario, const auto& call) {
    for (size_t i = 0; i < earlier && scenario != kNoScenario; ++i) {
      if (entry.scenarios[i] == scenario) return (Call(entry, i) == call).all();
    }
    return false;
  };
  for (Eigen::Index i = 0; i < responses.cols(); ++i) {
    const auto call = responses.col(i);
    if (holds(scenarios[i], call)) continue;
    if (std::isnan(call[0])) {
      ++entry.point.failures;
    } else {
      AddCall(call.head(goal_.response_count()), entry.point);
    }
    if (entry.scenarios.size() == kMostCallsAtAPoint) continue;
    entry.scenarios.push_back(scenarios[i]);
    entry.responses.insert(entry.responses.end(), call.begin(), call.end());
  }
  bytes_ += Bytes(entry);
  return entry;
}

void Archive::Thin() {
  std::vector<std::pair<std::pair<double, double>, size_t>> ranked;
  ranked.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    ranked.emplace_back(goal_.Rank(entry.point), ranked.size());
  }
  const size_t quarter = (entries_.size() + 3) / 4;
  std::ranges::nth_element(
      ranked, ranked.begin() + static_cast<ptrdiff_t>(quarter - 1));
  std::vector<bool> best(entries_.size());
  for (size_t i = 0; i < quarter; ++i) best[ranked[i].second] = true;
  std::deque<Entry> all = std::exchange(entries_, {});
  places_.clear();
  bytes_ = 0;
  for (size_t i = 0; i < all.size(); ++i) {
    if (!best[i] && i + quarter < all.size()) continue;
    places_[Hash(all[i].point.x)] = entries_.size();
    bytes_ += Bytes(entries_.emplace_back(std::move(all[i])));
  }
}

const Archive::Entry* Archive::Find(const Vector& x) const {
  const auto place = places_.find(Hash(x));
  return place == places_.end() ? nullptr : &entries_[place->second];
}

std::optional<DesignPoint> Archive::OnScenario(const Entry& entry,
                                               int64_t scenario) const {
  const auto found = std::ranges::find(entry.scenarios, scenario);
  if (found == entry.scenarios.end()) return std::nullopt;
  DesignPoint point = EmptyPoint(entry.point.x, goal_.response_count());
  AddCall(Call(entry, found - entry.scenarios.begin()), point);
  return point;
}

DesignPoint Archive::WithTerms(const Entry& entry) const {
  if (!goal_.composite()) return entry.point;
  DesignPoint point = EmptyPoint(entry.point.x, goal_.response_count());
  for (size_t i = 0; i < entry.scenarios.size(); ++i) {
    if (!std::isnan(Call(entry, i)[0])) AddCall(Call(entry, i), point);
  }
  point.failures = entry.point.failures;
  return point;
}

Design Archive::Points() const {
  Design design;
  for (const Entry& entry : entries_) {
    if (!entry.point.worked()) continue;
    design.push_back(WithTerms(entry));
    design.back().block = static_cast<int>(design.size());
  }
  return design;
}

Design Archive::PointsByScenarios() const {
  // A sum of hashes stands for the set of points that used a scenario.
  std::unordered_map<int64_t, uint64_t> uses;
  for (const Entry& entry : entries_) {
    const uint64_t hash = Hash(entry.point.x);
    for (const int64_t scenario : entry.scenarios) uses[scenario] += hash;
  }
  std::unordered_map<uint64_t, int> blocks;
  Design design;
  for (const Entry& entry : entries_) {
    std::map<int, DesignPoint> parts;
    for (size_t i = 0; i < entry.scenarios.size(); ++i) {
      if (std::isnan(Call(entry, i)[0])) continue;
      const int64_t scenario = entry.scenarios[i];
      const uint64_t set =
          scenario == kNoScenario ? Hash(entry.point.x) : uses[scenario];
      const int block =
          blocks.try_emplace(set, static_cast<int>(blocks.size()) + 1)
              .first->second;
      AddCall(Call(entry, i),
              parts
                  .try_emplace(
                      block, EmptyPoint(entry.point.x, goal_.response_count()))
                  .first->second);
    }
    for (auto& [block, point] : parts) {
      point.block = block;
      design.push_back(std::move(point));
    }
  }
  std::ranges::stable_sort(design, {}, &DesignPoint::block);
  return design;
}

}  // namespace stratopt::internal
