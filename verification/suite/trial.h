#ifndef STRATOPT_VERIFICATION_SUITE_TRIAL_H_
#define STRATOPT_VERIFICATION_SUITE_TRIAL_H_

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/verification/order_check.h"

namespace stratopt {

// A line of the table in docs/verification.md.
struct Row {
  std::string check;
  std::string theory;
  std::string measured;
  std::string control;
  bool passed = false;
};

// The same measurement of a broken algorithm, which a check must reject.
struct Control {
  std::string description;
  Estimate measured;
};

// One claim's run: its randomness, its share of false alarms and its results.
class Trial {
 public:
  Trial(uint64_t seed, int depth, FalseAlarmBudget budget)
      : stream_(seed), depth_(depth), budget_(budget) {}

  // A count of batches or repetitions, which the deeper tier multiplies.
  int Scaled(int count) const { return count * depth_; }

  uint64_t NewSeed() { return stream_.Bits(); }

  // An instance from a RapidCheck generator. There is no shrinking: a smaller
  // case that fails by chance would explain nothing.
  template <typename Value>
  Value Draw(const rc::Gen<Value>& generator) {
    return generator(rc::Random(NewSeed()), rc::kNominalSize).value();
  }

  // The measurement must agree with the theory, and the control must not.
  void Check(const std::string& name, const Estimate& measured,
             const Theory& theory, const Control& control);

  // A row for a check that has a rule of its own.
  void Record(const std::string& name, const std::string& theory,
              const std::string& measured, bool holds, const Control& control,
              bool rejected);

  // An exact property, which RapidCheck tries to falsify and then shrinks.
  void CheckAlways(const std::string& name,
                   const std::function<void()>& property);

  const std::vector<Row>& rows() const { return rows_; }

 private:
  Stream stream_;
  int depth_;
  FalseAlarmBudget budget_;
  std::vector<Row> rows_;
};

struct Claim {
  // Also the name of its test target.
  const char* name;
  const char* source;
  void (*run)(Trial&);
};

// Generators of instances.
rc::Gen<double> Real(double low, double high);
rc::Gen<std::vector<double>> Reals(size_t count, double low, double high);
// The same, each with a sign of its own.
rc::Gen<std::vector<double>> SignedReals(size_t count, double low, double high);
// From `least` to `most`, however early in a run of cases it is drawn.
rc::Gen<size_t> Count(size_t least, size_t most);

// first, first * ratio, ...
std::vector<double> Geometric(double first, double ratio, size_t count);

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_TRIAL_H_
