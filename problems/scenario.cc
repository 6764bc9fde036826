#include "stratopt/problems/scenario.h"

#include <limits>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/sampling/mix.h"

namespace stratopt {

Stream& Scenario::stream(uint64_t index) {
  NoteDraw();
  if (index >= first_streams_.size()) {
    return further_streams_.try_emplace(index, key_, index, number_)
        .first->second;
  }
  std::optional<Stream>& stream = first_streams_[index];
  if (!stream) stream.emplace(key_, index, number_);
  return *stream;
}

int32_t Scenario::seed() const {
  // Consecutive seeds give correlated draws in simple generators, and hashed
  // ones would collide; a permutation does neither. Stepping on past the one
  // number that lands on 0 keeps it a permutation.
  uint64_t seed = Shuffle(number_ % kSeedCount + 1, 31, key_);
  if (seed == 0) seed = Shuffle(0, 31, key_);
  return static_cast<int32_t>(seed);
}

double Scenario::Fail(std::string reason) {
  failure_ = std::move(reason);
  return std::numeric_limits<double>::quiet_NaN();
}

void Scenario::ThrowNoSuchInput(size_t index) const {
  throw std::out_of_range(absl::StrCat("the objective asked for input(", index,
                                       "), but the problem declares ",
                                       inputs_.size(), " inputs"));
}

}  // namespace stratopt
