#ifndef STRATOPT_SOLVERS_EVALUATION_FAILURE_RECORD_H_
#define STRATOPT_SOLVERS_EVALUATION_FAILURE_RECORD_H_

#include <cstdint>

namespace stratopt {

// As a normal score, how surely `failures` in `calls` calls show a share of
// failures above `share`. It is negative if they suggest one below.
double ExcessScore(double failures, double calls, double share);

// The upper end of Wilson's interval for the share, at `errors` standard
// errors.
double ShareAtMost(double failures, double calls, double errors);

// What a run has learned of its failed calls. One that fails again on its
// scenario is an *outcome* of the point, and one that then works is an
// *accident*.
class FailureRecord {
 public:
  explicit FailureRecord(double share) : asked_(share), limit_(share) {}

  // Problem::failure_share.
  double asked() const { return asked_; }
  // The share that a search keeps under. It is above the one asked for if the
  // search has found no point that fails so seldom.
  double limit() const { return limit_; }
  void Tolerate(double share);

  // Whether some points have been shown to fail on fewer scenarios than others.
  bool avoidable() const { return avoidable_; }
  void NoteAvoidable() { avoidable_ = true; }

  void NoteCalls(int64_t calls) { calls_ += calls; }
  void NoteAccident() { ++accidents_; }
  void NoteOutcome() { ++outcomes_; }
  // For a model whose answers do not repeat, so that its repeats show nothing.
  void ForgetRepeats() { accidents_ = outcomes_ = 0; }

  // The share of calls that are lost to accidents.
  double accident_share() const;
  // Whether accidents are all that there is to expect.
  bool only_accidents() const {
    return accidents_ > 0 && 2 * outcomes_ <= accidents_ && !avoidable_;
  }
  // Whether failures are known to be more than accidents.
  bool has_outcomes() const {
    return avoidable_ || (outcomes_ > 0 && !only_accidents());
  }

 private:
  double asked_;
  double limit_;
  bool avoidable_ = false;
  int64_t calls_ = 0;
  int64_t accidents_ = 0;
  int64_t outcomes_ = 0;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_FAILURE_RECORD_H_
