// A run makes some requests twice: one that failed, to tell an accident from an
// outcome, and a few that ran side by side, to find workers that disturb each
// other. Which ones never depends on the number of workers, so neither does the
// result.

#ifndef STRATOPT_SOLVERS_EVALUATION_REPEATS_H_
#define STRATOPT_SOLVERS_EVALUATION_REPEATS_H_

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/solvers/evaluation/noise_model.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// A model with noise of its own hardly ever repeats a number with this many
// digits.
inline constexpr int kTellingDigits = 6;

// Whether two answers are the same but for rounding, which may differ between
// machines, or between a batch and a single call.
bool SameAnswer(double first, double second);

// One call of a sample.
struct CallOf {
  Sample* sample;
  int64_t call;
};

struct RepeatPolicy {
  bool failures = false;
  // Calls of one batch that gave the same answer to different requests.
  bool ties = false;
  // How many calls to repeat in each of three audits. The first is made after
  // `first_audit` calls.
  int64_t audit_calls = 0;
  int64_t first_audit = 0;
};

class Repeats {
 public:
  // What it needs of the evaluator.
  class Caller {
   public:
    virtual ~Caller() = default;
    // A sample of that call alone, with its answer.
    virtual Sample Only(const CallOf& call) = 0;
    // Makes the calls of such samples again, as one batch. It is empty if they
    // do not fit in the budget.
    virtual std::vector<Sample> Again(std::span<const Sample> calls) = 0;
  };

  // `needed` says which of a sample's further outputs the question reads.
  Repeats(Caller& caller, internal::NoiseModel& noise, std::vector<bool> needed)
      : caller_(caller), noise_(noise), needed_(std::move(needed)) {}

  const RepeatPolicy& policy() const { return policy_; }
  void set_policy(const RepeatPolicy& policy) { policy_ = policy; }

  // For two samples of one call that worked.
  bool Agree(const Sample& first, const Sample& second) const;

  // Where a repeat works, its answer takes the failure's place.
  void RepeatFailures(std::span<const CallOf> failed);

  // Whether Audit has any use for a batch, once the run has made `calls` calls.
  bool Watching(int64_t calls) const;
  // For the calls of a batch that worked. It is an error if answers differ side
  // by side, and only then. Without `crowded` no calls ever are side by side.
  absl::Status Audit(std::span<const CallOf> batch, int64_t calls,
                     bool crowded);

 private:
  void RepeatUntilSure(std::vector<CallOf> failed);
  // Returns whether it did, which it does only for a repeatable model.
  bool Replace(const CallOf& failed, const Sample& worked);
  std::vector<CallOf> Tie(std::span<const CallOf> batch) const;
  void Keep(const CallOf& call);
  int64_t Differing(std::span<const Sample> calls,
                    std::span<const Sample> others) const;
  std::vector<Sample> OneByOne(std::span<const Sample> calls);
  absl::Status Investigate(std::span<const Sample> calls);

  Caller& caller_;
  internal::NoiseModel& noise_;
  std::vector<bool> needed_;
  RepeatPolicy policy_;
  uint64_t failures_seen_ = 0;
  int audits_ = 0;
  bool tied_ = false;
  // Some calls that ran side by side, the newest first.
  std::vector<Sample> kept_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_REPEATS_H_
