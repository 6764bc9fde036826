// The evaluator as `auto` uses it. It picks each call's scenario, keeps the
// call in the archive, and finds out from repeated points what noise and
// failures the responses have.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_ORACLE_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_ORACLE_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/common/archive.h"
#include "stratopt/solvers/auto/common/noise_profile.h"
#include "stratopt/solvers/goal/goal.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt::internal {

enum class NoiseKind {
  kUnseen,  // No repeated point has given another value, but few were repeated.
  kNone,
  kCommon,       // A scenario fixes it.
  kIndependent,  // Nothing does.
};

// Scenarios that several points are called on.
struct Block {
  Scenarios scenarios;
  int64_t calls = 1;
  int number = 0;
};

// Once the evaluator refuses a batch, every later value is NaN.
class Oracle {
 public:
  explicit Oracle(Search& search);

  const Goal& goal() const { return goal_; }
  const Archive& archive() const { return archive_; }

  // The objective's.
  NoiseKind noise() const { return noise_; }
  bool noisy() const { return profiles_[0].noisy; }
  // Whether it seldom shows, as that of a rare event does.
  bool rare_noise() const { return rare_noise_; }
  void NoteRareNoise() { rare_noise_ = true; }

  const NoiseProfile& profile(Eigen::Index response) const {
    return profiles_[response];
  }
  // How many responses have shown noise. The share of failures counts as one,
  // once it is a constraint.
  int64_t noisy_count() const;
  bool any_noise() const { return noisy_count() > 0; }
  // Whether enough calls have agreed to show that a response has no noise.
  bool KnownExact(Eigen::Index response) const;
  // Until it shows noise.
  void TakeForExact(Eigen::Index response) {
    profiles_[response].agreement = 1;
  }
  // For two scenarios that gave the objective one value on a plateau.
  void NoteAgreement(double value) {
    profiles_[0].agreement += AgreementWorth(value);
    UpdateNoise();
  }
  // The deviation of one call's independent noise, from the lowest points that
  // were called again. NaN if there are none.
  double PureError() const;
  // Whether one call tells all about a point.
  bool exact() const { return !any_noise() && !had_transient_failure_; }
  // Whether the points of a block have the same scenarios.
  bool sharing() const { return search_.evaluator().common_noise(); }
  // Learns the responses' noise from the calls of a warm start.
  void Recall(const Archive& earlier);

  bool interrupted() const { return interrupted_; }
  void Interrupt() { interrupted_ = true; }
  // Goes on after Interrupt, for searches that are all new.
  void Restart();
  // Goes on if only a batch was too large for the calls that are left.
  bool Resume() {
    const bool resumes =
        interrupted_ &&
        search_.Interruption().termination == Termination::kBudget &&
        !search_.evaluator().halted() && batches_collected_ == batches_begun_;
    if (resumes) interrupted_ = false;
    return resumes;
  }

  // Whether a point has both failed and worked: ever, and often of late.
  bool had_transient_failure() const { return had_transient_failure_; }
  bool failure_prone() const;
  // `review` is called before a batch, if too many calls have lately failed.
  void set_failure_review(std::function<void()> review) {
    failure_review_ = std::move(review);
  }
  // Makes the share of failures a constraint.
  void AvoidFailures();
  // How many points have broken a constraint at some call, or had to be moved
  // so as not to.
  int64_t violations() const { return violations_; }

  // What the evaluator has paid for already.
  const std::vector<DesignPoint>& start_points() const { return start_points_; }
  // The best of the points, which is the answer if they are exact.
  const DesignPoint& lowest() const { return lowest_; }
  // A point that a model vouches for. Its constraints have the last values that
  // were seen there, or else anywhere.
  DesignPoint Presume(const Vector& x, double value, int64_t calls) const;
  // For the points from now on.
  void set_scales(Eigen::ArrayXd scales) { scales_ = std::move(scales); }
  Eigen::ArrayXd Scales() const;

  Block NewBlock(int64_t calls);
  // One call on the scenario that the start had.
  const Block& home() const { return home_; }

  // As one batch. No call whose result is known is paid for again, and a point
  // that fails may be tried on other scenarios, which gives it a block of its
  // own.
  std::vector<DesignPoint> Measure(std::span<const Vector> points,
                                   const Block& block);
  bool Knows(const Vector& x) const {
    return !any_noise() && archive_.Find(x) != nullptr;
  }
  // On scenarios of its own, whatever is known.
  DesignPoint MeasureAlone(const Vector& x, int64_t calls);

  // Measures points so that all can be compared with each other. Independent
  // noise gets `calls` calls, and any other the home scenario.
  std::vector<DesignPoint> Survey(std::span<const Vector> points,
                                  int64_t calls = 1);
  // The archive's points that can be compared with those.
  Design Surveyed() const;
  // The objective alone. It is infinite if its point fails for good, and NaN if
  // a transient failure lost it.
  std::vector<double> Values(std::span<const Vector> points, int64_t calls = 1);
  double Value(const Vector& x) { return Values({&x, 1})[0]; }
  double ValueOf(const Sample& sample);

  // The value on a second fixed scenario, or on a fresh one.
  double SecondValue(const Vector& x);
  void ChangeSecondScenario() { second_.reset(); }
  double FreshValue(const Vector& x) { return MeasureAlone(x, 1).means[0]; }

  // Calls a point again, up to `times` times, until that shows new noise.
  void Repeat(const Vector& x, int64_t times = 1);
  // Repeats a point that gave a surprising value although no noise was found.
  // It does so ever more rarely, but for the first few `urgent` ones.
  void Doubt(const Vector& x, bool urgent = false);

  // Common noise cancels nothing if the least change in `x` sends the
  // simulation down another path. If so, this makes the noise independent.
  // `spread` is how far scenarios disagree on a change.
  void TestSynchrony(const Vector& x, const Vector& nudge, double spread);

  // For methods that read each call. If the noise is common, `points` share
  // `scenarios`. Check interrupted() before using the samples.
  Scenarios NextScenarios(int64_t count) {
    return search_.evaluator().NextScenarios(count);
  }
  std::vector<Sample> Samples(std::span<const Vector> points,
                              const Scenarios& scenarios, int64_t count);
  // The same in two halves, on the next scenarios. Begin gives the batch's
  // number. If it is refused, the run is not interrupted.
  std::optional<int64_t> Begin(std::span<const Vector> points, int64_t count);
  std::vector<Sample> Collect(int64_t batch);

 private:
  Sample NewSample(const Vector& x, const Scenarios& scenarios);
  std::vector<Sample> NewSamples(std::span<const Vector> points,
                                 const Scenarios& scenarios);
  void Record(const Sample& sample);
  DesignPoint Read(const Sample& sample, int block);
  DesignPoint ReadOrRetry(const Sample& sample, int block);
  std::optional<DesignPoint> LookUp(const Vector& x, const Block& block) const;
  double ValueOf(const DesignPoint& point, int64_t calls) const;
  void NoteFailure(bool transient);
  void WeighFailures(const Sample& sample);
  void ReviewFailuresIfDue();
  void UpdateNoise();

  Search& search_;
  Goal goal_;
  Archive archive_{goal_};
  std::vector<NoiseProfile> profiles_;
  NoiseKind noise_ = NoiseKind::kUnseen;
  std::vector<DesignPoint> start_points_;
  DesignPoint lowest_;
  Eigen::ArrayXd latest_responses_;
  Eigen::ArrayXd scales_;
  Block home_;
  Scenarios second_;
  int blocks_ = 0;
  // A search that pauses leaves batches under way, which wait here for it.
  std::map<int64_t, std::vector<Sample>> collected_;
  int64_t batches_begun_ = 0;
  int64_t batches_collected_ = 0;
  int64_t next_doubt_ = 0;
  int urgent_doubts_ = 0;
  int64_t violations_ = 0;
  uint64_t failures_ = 0;
  double transient_share_ = 0;
  // The log of the odds that calls lately fail twice as often as they may.
  double failure_evidence_ = 0;
  int64_t next_failure_review_ = 0;
  std::function<void()> failure_review_;
  bool had_transient_failure_ = false;
  bool rare_noise_ = false;
  bool interrupted_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_ORACLE_H_
