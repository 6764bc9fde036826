#include "stratopt/solvers/auto/common/look_ahead.h"

#include <utility>

namespace stratopt::internal {

bool LookAhead::Enough(Pace pace) const {
  if (rounds_.empty() || pace == Pace::kDrain) return !rounds_.empty();
  const Search& search = context_.search;
  return calls_ >= search.batch() &&
         (pace == Pace::kInStep ||
          calls_ - rounds_[0].size() >= search.look_ahead());
}

Task<RoundOfCalls> LookAhead::Next(Pace pace,
                                   absl::FunctionRef<RoundOfCalls()> plan) {
  Oracle& oracle = context_.oracle;
  if (context_.search.batch() == 1) {
    RoundOfCalls round = plan();
    round.samples = co_await oracle.Samples(round.points, round.calls);
    co_return round;
  }
  while (!Enough(pace)) {
    RoundOfCalls round = plan();
    round.request = co_await oracle.Begin(round.points, round.calls);
    if (!round.request) break;
    calls_ += round.size();
    rounds_.push_back(std::move(round));
  }
  if (rounds_.empty()) {
    oracle.Interrupt();
    co_return {};
  }
  RoundOfCalls round = std::move(rounds_.front());
  rounds_.pop_front();
  calls_ -= round.size();
  round.samples = co_await oracle.Collect(round.request);
  co_return round;
}

}  // namespace stratopt::internal
