// How a Selector shares a round's calls among its points.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "stratopt/solvers/selection/selector.h"

namespace stratopt::internal {
namespace {

// The share of the calls that may go to ruling out those that are surely
// behind.
constexpr double kRulingShare = 0.3;

}  // namespace

// Part goes to those that few calls would rule out, and the rest to the
// leaders.
std::vector<int64_t> Selector::Allocate(int64_t calls) const {
  int64_t left =
      std::min(calls, std::max({search_.batch(), spent_ / 12, int64_t{4}}));
  std::vector<int64_t> sizes(entries_.size());
  const auto add = [&](size_t i, int64_t more) {
    more = std::clamp<int64_t>(more, 0, left);
    sizes[i] += more;
    left -= more;
  };
  std::vector<std::pair<double, size_t>> needs;
  for (size_t i = 0; i < sizes.size(); ++i) {
    const Entry& entry = entries_[i];
    sizes[i] = entry.sample.size();
    // Past twice the best's calls, it is the best's error that counts.
    if (i != best_ && entry.dismissal <= stopping_ &&
        sizes[i] <= 2 * entries_[best_].sample.size()) {
      needs.emplace_back(
          Count(entry.sample) *
              (std::pow(stopping_ / std::max(entry.dismissal, 0.01), 2) - 1),
          i);
    }
  }
  std::ranges::sort(needs);
  const Entry& best = entries_[best_];
  // A rare event may yet redeem any point, if calls can be spared.
  const int64_t share = left;
  const auto least = static_cast<int64_t>(std::sqrt(Count(best.sample)) / 2.5);
  for (size_t i = 0; i < sizes.size() && 4 * left > 3 * share; ++i) {
    add(i, least - sizes[i]);
  }
  double allowance = kRulingShare * static_cast<double>(calls);
  for (const auto& [need, i] : needs) {
    allowance -= need;
    if (allowance < 0 || 2 * left < share ||
        need > kRulingShare / 6 * static_cast<double>(calls)) {
      break;
    }
    add(i, std::max<int64_t>(
               1, std::min<int64_t>(std::llround(need), sizes[i] / 3)));
  }

  Balance(left, sizes);
  return sizes;
}

// Shares calls between the best and whichever others are least surely behind
// it, as in top-two sampling.
void Selector::Balance(int64_t calls, std::vector<int64_t>& sizes) const {
  const Entry& best = entries_[best_];
  const auto variance = [&](const Entry& entry) {
    return std::fmax(
        Floored(entry.moments[0], pooled_[0], ranges_[0]).variance *
            Count(entry.sample),
        1e-300);
  };
  // The index grows with the calls that are planned, as the evidence will.
  const auto index = [&](size_t i) {
    const double evidence = std::max(0.0, entries_[i].dismissal);
    const auto size = static_cast<double>(sizes[i]);
    return std::pair(
        evidence * evidence * size / Count(entries_[i].sample) / 2 +
            std::log(size) / 2 + (evidence > stopping_ ? kCertain : 0),
        i);
  };
  std::priority_queue<std::pair<double, size_t>,
                      std::vector<std::pair<double, size_t>>, std::greater<>>
      rivals;
  // Paired, the best needs every new scenario that a rival has.
  const auto matching = [&](size_t i) {
    return sizes[i] + (paired_ ? best.given - entries_[i].given : 0);
  };
  double balance = 0;
  int64_t largest = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (i == best_) continue;
    rivals.push(index(i));
    largest = std::max(largest, matching(i));
    if (entries_[i].dismissal <= stopping_) {
      balance += std::pow(sizes[i], 2) / variance(entries_[i]);
    }
  }
  for (int64_t call = 0; call < calls; ++call) {
    // Unpaired, this is the balance of optimal computing budget allocation.
    const double wanted = paired_ || sizes.size() == 2
                              ? static_cast<double>(largest)
                              : std::clamp(std::sqrt(variance(best) * balance),
                                           static_cast<double>(largest) / 2,
                                           1.5 * static_cast<double>(largest));
    if (rivals.empty() || static_cast<double>(sizes[best_]) < wanted) {
      ++sizes[best_];
      continue;
    }
    const size_t i = rivals.top().second;
    rivals.pop();
    balance += static_cast<double>(2 * sizes[i] + 1) / variance(entries_[i]);
    ++sizes[i];
    largest = std::max(largest, matching(i));
    rivals.push(index(i));
  }
}

}  // namespace stratopt::internal
