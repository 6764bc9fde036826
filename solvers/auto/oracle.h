// The evaluator as `auto` uses it: it finds out what kind of noise and failures
// the objective has, and picks each call's scenario to suit.

#ifndef STRATOPT_SOLVERS_AUTO_ORACLE_H_
#define STRATOPT_SOLVERS_AUTO_ORACLE_H_

#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/solvers/auto/known_points.h"
#include "stratopt/solvers/core/search.h"

namespace stratopt::internal {

enum class NoiseKind {
  kUnseen,  // No repeated point has given another value, but few were repeated.
  kNone,
  kCommon,       // A scenario fixes it.
  kIndependent,  // Nothing does.
};

// Once the evaluator refuses a batch, every later value is NaN.
class Oracle {
 public:
  explicit Oracle(Search& search);

  NoiseKind noise() const { return noise_; }
  bool noisy() const {
    return noise_ == NoiseKind::kCommon || noise_ == NoiseKind::kIndependent;
  }
  // Whether the noise seldom shows, as that of a rare event does.
  bool rare_noise() const { return rare_noise_; }
  void NoteRareNoise() { rare_noise_ = true; }

  bool interrupted() const { return interrupted_; }
  void Interrupt() { interrupted_ = true; }

  // Whether a point has both failed and worked: ever, and often of late.
  bool had_accident() const { return had_accident_; }
  bool accident_prone() const;

  // Values that can be compared with each other. Independent noise gets a mean
  // of `calls` calls, and any other one call on the run's home scenario. A
  // value is infinite if its point is infeasible, and NaN if an accident lost
  // it. Without independent noise, a point is never paid for twice.
  std::vector<double> Values(std::span<const Vector> points, int64_t calls = 1);
  double Value(const Vector& x) { return Values({&x, 1})[0]; }

  // How far `value` is from the first value at the start.
  double FromStart(double value) const;

  // The value on a second fixed scenario, or on a fresh one.
  double SecondValue(const Vector& x);
  void ChangeSecondScenario() { second_.reset(); }
  double FreshValue(const Vector& x);

  // Takes note of what two scenarios gave at one point.
  void Compare(double first, double second);
  // Repeats a point that gave a surprising `value` although no noise was found.
  // It does so ever more rarely, but for the first few `urgent` ones.
  void Doubt(const Vector& x, double value, bool urgent = false);

  // Common noise cancels nothing if the least change in `x` sends the
  // simulation down another path. If so, this makes the noise independent.
  // `spread` is how far scenarios disagree on a change.
  void TestSynchrony(const Vector& x, const Vector& nudge, double spread);

  // For phases that use many scenarios. If the noise is common, `points` share
  // `scenarios`. Check interrupted() before using the samples.
  Scenarios NextScenarios(int64_t count) {
    return search_.evaluator().NextScenarios(count);
  }
  std::vector<Sample> Samples(std::span<const Vector> points,
                              const Scenarios& scenarios, int64_t count);
  // The same in two halves, on the next scenarios. If Begin is refused, the run
  // is not interrupted.
  [[nodiscard]] bool Begin(std::span<const Vector> points, int64_t count);
  std::vector<Sample> Collect();

  // A sample's value, as Values gives it.
  double Interpret(const Sample& sample);

 private:
  std::vector<Sample> NewSamples(std::span<const Vector> points,
                                 const Scenarios& scenarios);
  void Inspect(std::span<const Sample> samples);
  double CallOnce(const Vector& x, const Scenarios& scenarios);
  void NoteAccident(bool accident);
  void SetNoise(NoiseKind noise);

  Search& search_;
  Scenarios home_;
  Scenarios second_;
  NoiseKind noise_ = NoiseKind::kUnseen;
  // At 1, the objective counts as having no noise.
  double agreement_ = 0;
  int64_t next_doubt_ = 0;
  int urgent_doubts_ = 0;
  KnownPoints<double> known_;
  uint64_t failures_ = 0;
  double accident_share_ = 0;
  bool had_accident_ = false;
  bool rare_noise_ = false;
  bool interrupted_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_ORACLE_H_
