// Keeps many workers busy by planning rounds before the earlier ones have come
// back. Which have come back depends only on their order, so the run still
// replays exactly.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_LOOK_AHEAD_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_LOOK_AHEAD_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

// Calls at several points, on new scenarios.
struct RoundOfCalls {
  int64_t size() const { return calls * std::ssize(points); }

  std::vector<Vector> points;
  int64_t calls = 1;
  // What the phase needs in order to read it later.
  Vector center;
  Matrix radii;
  Eigen::ArrayXd signs;
  std::shared_ptr<Request> request;
  // One for each point, once it has come back.
  std::vector<Sample> samples;
};

enum class Pace {
  kAhead,   // The plan changes slowly, so a late answer does no harm.
  kInStep,  // Only one batch of calls is under way.
  kDrain,   // No round begins unless there is none.
};

class LookAhead {
 public:
  explicit LookAhead(Context& context) : context_(context) {}

  bool empty() const { return rounds_.empty(); }

  // Begins rounds from `plan` until enough are under way, and returns the
  // oldest. Check that the run goes on before using it.
  Task<RoundOfCalls> Next(Pace pace, absl::FunctionRef<RoundOfCalls()> plan);

 private:
  bool Enough(Pace pace) const;

  Context& context_;
  std::deque<RoundOfCalls> rounds_;
  int64_t calls_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_LOOK_AHEAD_H_
