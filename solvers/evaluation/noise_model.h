// All that a run's calls have shown of the model's randomness: the kind and
// size of each output's noise, and which failures repeat.

#ifndef STRATOPT_SOLVERS_EVALUATION_NOISE_MODEL_H_
#define STRATOPT_SOLVERS_EVALUATION_NOISE_MODEL_H_

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "stratopt/solvers/evaluation/archive.h"

namespace stratopt::internal {

// What a run has seen of one quantity.
struct Variation {
  // The largest difference lately between calls at one point, or failing that
  // the latest. It is 0 if there has never been one, nor a lone departure from
  // an output's usual value.
  double spread = 0;
  // Whether that was in the last three quarters of the run.
  bool recent = false;
  // Over all its points.
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  // The middle of the two calls that gave the spread, or NaN.
  double middle = NAN;
};

// What a search's calls have shown of one of the goal's responses.
struct NoiseProfile {
  // As an indicator does, whose mean is a probability.
  bool two_valued() const { return low < high && !between && calls > 5; }
  // Whether nearly all calls gave the least value, as a rare loss does.
  bool mostly_low() const {
    return calls > 5 && calls - at_low < 2 + calls / 10;
  }
  // Whether every call gave one round number, as a rare loss would.
  bool unchanged() const;
  void Note(double value);

  bool noisy = false;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  bool between = false;
  double calls = 0;
  // Those that gave the least value.
  double at_low = 0;
  // From 0 to 1, how sure repeated calls have made it that there is no noise.
  double agreement = 0;
};

class NoiseModel {
 public:
  // `goal` must outlive it.
  NoiseModel(const Problem& problem, const Goal& goal);

  // Compares a sample's calls from `first` with the first call at its point.
  // The archive has counted them, and found `repeats` that were not the first.
  void Update(const Archive& archive, const Sample& sample, int64_t first,
              std::span<const int64_t> scenarios, int32_t repeats);
  // The calls of a warm start may be of another model, so they guide the search
  // but are no part of what a result reports.
  void Recall(const Archive& warm_start);
  // The calls from here on estimate the result and the start. The noise at the
  // start says nothing of the result's, so they count only where there had been
  // none.
  void EndSearch() { searching_ = false; }

  // The model as a whole.

  // Whether the problem says that it has no randomness at all.
  bool declared_absent() const { return declared_absent_; }
  NoiseFound kind() const;
  // The same, as a result may claim it.
  NoiseFound ReportedKind() const {
    return hidden() && kind() == NoiseFound::kNone ? NoiseFound::kUnknown
                                                   : kind();
  }
  bool varied() const { return varied_; }
  // Whether no noise has shown although the objective draws random numbers, so
  // that a rare event may yet.
  bool hidden() const {
    return draws_ && declared_ != Noise::kInputsOnly && !varied_;
  }
  void NoteDraws() { draws_ = true; }
  // Whether points can share scenarios. A search may find that this cancels
  // nothing.
  bool common() const { return common_; }
  void set_common(bool common) { common_ = common; }
  // Whether the same request gives the same answer, if that is known.
  const std::optional<bool>& repeatable() const { return repeatable_; }
  void set_repeatable(bool repeatable);
  // For a request that gave two answers.
  void NoteUnrepeatable();
  // How many calls could have shown noise. A search may count one at a point
  // that all but equals another.
  int64_t comparisons() const { return comparisons_; }
  void NoteComparison() { ++comparisons_; }

  // The outputs.

  Variation variation(size_t output) const;
  // Whether calls at one point have differed in an output that it reads.
  bool Varies(const Expression& expression) const;
  bool objective_varies() const;
  bool any_worked() const { return first_value_.has_value(); }
  // Whether any two calls have given different values.
  bool values_differ() const { return values_differ_ || objective_varies(); }

  // The responses, as a search takes them. It needs more evidence than kind()
  // does to take one for exact.

  const NoiseProfile& profile(Eigen::Index response) const {
    return profiles_[response];
  }
  // The objective's.
  NoiseFound objective() const;
  bool noisy() const { return profiles_[0].noisy; }
  // Whether that seldom shows, as a rare event does.
  bool rare() const { return rare_; }
  void NoteRare() { rare_ = true; }
  // How many responses have shown noise. The share of failures counts as one,
  // once it is a constraint.
  int64_t noisy_count() const;
  bool any() const { return noisy_count() > 0; }
  // Whether one call seems to tell all about a point, and whether enough calls
  // have agreed to show that.
  bool exact() const { return !any() && !transient_failures_; }
  bool absent() const;
  bool KnownExact(Eigen::Index response) const;
  // Until it shows noise.
  void TakeForExact(Eigen::Index response);
  // For two scenarios that gave the objective one value on a plateau.
  void NoteAgreement(double value);

  // Failures. One that comes again on its scenario is an *outcome* of the
  // point, and one that then works is an *accident*.

  void NoteCalls(int64_t calls) { repeatable_calls_ += calls; }
  void NoteAccident() { ++accidents_; }
  void NoteOutcome() { ++outcomes_; }
  // The share of calls that are lost to accidents.
  double accident_share() const;
  // Whether accidents are all that there is to expect.
  bool only_accidents() const {
    return accidents_ > 0 && 2 * outcomes_ <= accidents_ &&
           !goal_.limits_failures();
  }
  // Whether failures are known to be more than accidents.
  bool has_outcomes() const {
    return goal_.limits_failures() || (outcomes_ > 0 && !only_accidents());
  }
  // Whether a point has both failed and worked: ever, and often of late.
  bool transient_failures() const { return transient_failures_; }
  bool failure_prone() const;
  // Whether calls have lately failed more often than the goal allows.
  bool failure_alarm() const;
  void ResetFailureAlarm() { failure_evidence_ = 0; }

 private:
  // The largest difference since a call. A new one begins once the calls have
  // doubled.
  struct Period {
    int64_t since = 0;
    double spread = 0;
    double middle = NAN;
  };
  struct Output {
    Period earlier;
    Period latest;
    double after_search = 0;
    // A value that a point gave on two scenarios, and the first such point.
    double repeated = NAN;
    uint64_t repeated_at = 0;
    // Whether another point gave it too, and whether another value repeated.
    bool shared = false;
    bool follows_point = false;
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
  };

  void Compare(double value, double first, bool repeat, uint64_t point,
               Output& output);
  void NoteResponses(const Sample& sample, int64_t first, int32_t repeats);
  void NoteFailures(const Archive::Entry& entry, int64_t worked,
                    int64_t failed);
  void Settle();

  const Goal& goal_;
  Noise declared_;
  bool declared_absent_;
  bool searching_ = true;
  bool draws_ = false;
  bool common_;
  std::optional<bool> repeatable_;
  bool varied_ = false;
  bool varied_in_one_scenario_ = false;
  int64_t calls_ = 0;
  int64_t comparisons_ = 0;
  std::vector<Output> outputs_;
  std::optional<double> first_value_;
  bool values_differ_ = false;
  std::vector<NoiseProfile> profiles_;
  bool objective_exact_;
  bool rare_ = false;
  int64_t repeatable_calls_ = 0;
  int64_t accidents_ = 0;
  int64_t outcomes_ = 0;
  bool transient_failures_ = false;
  double transient_share_ = 0;
  // The log of the odds that calls lately fail twice as often as they may.
  double failure_evidence_ = 0;
  // For Update: a call's outputs, and the first call that had each.
  std::vector<double> scratch_;
  std::vector<int32_t> firsts_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_EVALUATION_NOISE_MODEL_H_
