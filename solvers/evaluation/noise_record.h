#ifndef STRATOPT_SOLVERS_EVALUATION_NOISE_RECORD_H_
#define STRATOPT_SOLVERS_EVALUATION_NOISE_RECORD_H_

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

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

// Compares each call with an earlier one at its point, so that fresh calls
// which all agree by chance do not pass for exact. It remembers only so many
// points.
class NoiseRecord {
 public:
  explicit NoiseRecord(size_t outputs);

  // For calls at `x` that worked. `outputs` has all of a call's.
  void Visit(const Vector& x);
  void Note(int64_t scenario, std::span<const double> outputs);

  // The calls from here on estimate the result and the start. The noise at the
  // start says nothing of the result's, so they count only where there had been
  // none.
  void EndSearch() { searching_ = false; }

  // For a request that gave two answers.
  void NoteUnrepeatable() { varied_ = varied_in_one_scenario_ = true; }

  // How many calls were at a point that had been called on another scenario.
  int64_t comparisons() const { return comparisons_; }
  void NoteComparison() { ++comparisons_; }

  Variation variation(size_t output) const;
  bool varied() const { return varied_; }
  // What the calls alone show.
  NoiseFound noise() const;

 private:
  struct FirstCall {
    uint64_t point = 0;
    int64_t scenario = 0;
    std::vector<double> outputs;
  };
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

  static void NoteAgreement(double value, uint64_t point, bool confirmed,
                            Output& output);

  std::vector<Output> outputs_;
  std::vector<FirstCall> first_calls_;  // By the point's hash.
  FirstCall* visited_ = nullptr;
  int64_t calls_ = 0;
  bool searching_ = true;
  int64_t comparisons_ = 0;
  bool varied_ = false;
  bool varied_in_one_scenario_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_NOISE_RECORD_H_
