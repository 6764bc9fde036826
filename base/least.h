#ifndef STRATOPT_BASE_LEAST_H_
#define STRATOPT_BASE_LEAST_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace stratopt {

// The places of the `count` least ranks, least first. Ties keep their order.
template <typename Ranks>
std::vector<size_t> Least(const Ranks& ranks, size_t count = SIZE_MAX) {
  const auto lower = [&](size_t i, size_t j) {
    return std::pair(ranks[i], i) < std::pair(ranks[j], j);
  };
  // A heap of the least so far, which most ranks pass by.
  std::vector<size_t> places(std::min<size_t>(count, ranks.size()));
  std::iota(places.begin(), places.end(), 0);
  std::ranges::make_heap(places, lower);
  for (size_t i = places.size(); i < static_cast<size_t>(ranks.size()); ++i) {
    if (count == 0 || !(ranks[i] < ranks[places[0]])) continue;
    std::ranges::pop_heap(places, lower);
    places.back() = i;
    std::ranges::push_heap(places, lower);
  }
  std::ranges::sort_heap(places, lower);
  return places;
}

}  // namespace stratopt

#endif  // STRATOPT_BASE_LEAST_H_
