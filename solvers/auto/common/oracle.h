// What the searches of `auto` ask for calls with. It picks each call's
// scenario, answers from the archive where it can, and reads the calls through
// the goal.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_ORACLE_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_ORACLE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/solvers/evaluation/archive.h"
#include "stratopt/solvers/evaluation/noise_model.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt::internal {

// Scenarios that several points are called on.
struct Block {
  Scenarios scenarios;
  int64_t calls = 1;
  int number = 0;
};

// A point that a local search has called.
struct Observation : DesignPoint {
  // The objective, as Oracle::Values gives it.
  double value = NAN;
};

// Once a request has been refused, every later value is NaN.
class Oracle {
 public:
  explicit Oracle(Search& search);
  // Reads the calls at the start. Await it before anything else.
  Task<> Open();

  const Goal& goal() const { return goal_; }
  const Archive& archive() const { return archive_; }
  NoiseModel& noise() const { return noise_; }

  bool interrupted() const { return interrupted_; }
  void Interrupt() { interrupted_ = true; }
  // Goes on after that, for searches that are all new.
  void Restart() { interrupted_ = search_.halted(); }
  // Goes on if only a batch was too large for the calls that are left.
  bool Resume();

  // `review` is awaited before a batch, if too many calls have lately failed.
  void set_failure_review(std::function<Task<>()> review) {
    failure_review_ = std::move(review);
  }
  // Makes the share of failures a constraint.
  void AvoidFailures();
  // How many points have broken a constraint at some call, or had to be moved
  // so as not to.
  int64_t violations() const { return violations_; }
  // For the user, if a point has left the goal undefined.
  const std::string& undefined() const { return undefined_; }

  // What the run has paid for already.
  const std::vector<DesignPoint>& start_points() const { return start_points_; }
  // The best of the points, which is the answer if they are exact.
  const DesignPoint& lowest() const { return lowest_; }
  // Over all the calls at `x`, if it has had any.
  std::optional<DesignPoint> Known(const Vector& x);
  bool Knows(const Vector& x) const {
    return !noise_.any() && archive_.Find(x) != nullptr;
  }
  // A point with the value that a model predicts. Its constraints have the last
  // values that were seen there, or else anywhere.
  DesignPoint Predicted(const Vector& x, double value, int64_t calls);
  // The deviation of one call's independent noise, from the lowest points that
  // were called again. NaN if there are none.
  double PureError() const;
  // For the points from now on.
  void set_scales(Eigen::ArrayXd scales) { scales_ = std::move(scales); }
  Eigen::ArrayXd Scales() const;

  Block NewBlock(int64_t calls);
  // The block of a sample's own scenarios.
  Block BlockOf(const Sample& sample) {
    return {sample.scenarios, sample.size(), ++blocks_};
  }
  // Reads a sample of that block. A point that has failed may be tried again.
  Task<DesignPoint> PointOf(const Sample& sample, const Block& block);
  // One call on the scenario that the start had.
  const Block& first_block() const { return first_block_; }
  // As one batch. No call whose result is known is paid for again, and a point
  // that fails may be tried on other scenarios, which gives it a block of its
  // own.
  Task<std::vector<DesignPoint>> Measure(std::span<const Vector> points,
                                         const Block& block);
  // On scenarios of its own, whatever is known.
  Task<DesignPoint> MeasureAlone(const Vector& x, int64_t calls);

  // Measures points so that all can be compared with each other. Independent
  // noise gets `calls` calls, and any other the start's scenario.
  Task<std::vector<DesignPoint>> Survey(std::span<const Vector> points,
                                        int64_t calls = 1);
  Task<DesignPoint> SurveyAt(const Vector& x, int64_t calls = 1);
  // The archive's points that can be compared with those.
  Design Surveyed() const;

  // The objective alone. It is infinite if its point fails for good, and NaN if
  // a transient failure lost it.
  Task<std::vector<double>> Values(std::span<const Vector> points,
                                   int64_t calls = 1);
  Task<double> Value(const Vector& x, int64_t calls = 1);
  // The same, of a point that was measured in `block`.
  double ValueOf(const DesignPoint& point, const Block& block) const;
  Observation WithValue(DesignPoint point, const Block& block) const {
    const double value = ValueOf(point, block);
    return {std::move(point), value};
  }
  Task<double> FreshValue(const Vector& x);

  // Calls a point again, up to `times` times, until that shows new noise.
  Task<> Repeat(const Vector& x, int64_t times = 1);
  // Repeats a point that gave a surprising value although no noise was found.
  // It does so ever more rarely, but for the first few `urgent` ones.
  Task<> Recheck(const Vector& x, bool urgent = false);

  // For methods that read each call. If the noise is common, `points` share
  // `scenarios`, or else the next ones. Check interrupted() before using the
  // samples.
  Task<std::vector<Sample>> Samples(std::span<const Vector> points,
                                    int64_t count,
                                    Scenarios scenarios = nullptr);
  Task<Sample> SampleAt(const Vector& x, int64_t count,
                        Scenarios scenarios = nullptr);
  // The same in two halves. Begin gives null if it is refused, which does not
  // interrupt the run.
  Task<std::shared_ptr<Request>> Begin(std::span<const Vector> points,
                                       int64_t count);
  Task<std::vector<Sample>> Collect(std::shared_ptr<Request> request);

 private:
  std::vector<Sample> NewSamples(std::span<const Vector> points,
                                 const Scenarios& scenarios);
  void Record(const Sample& sample);
  DesignPoint Defined(DesignPoint point);
  DesignPoint Read(const Sample& sample, int block);
  bool Retries(const DesignPoint& point, const Sample& sample);
  bool MayBeRareLoss(const DesignPoint& point) const;
  Task<DesignPoint> Retry(const Vector& x);
  std::optional<DesignPoint> LookUp(const Vector& x, const Block& block);
  int64_t FirstScenario() const;

  Search& search_;
  const Goal& goal_;
  const Archive& archive_;
  NoiseModel& noise_;
  std::vector<DesignPoint> start_points_;
  DesignPoint lowest_;
  Eigen::ArrayXd latest_responses_;
  Eigen::ArrayXd scales_;
  Block first_block_;
  int blocks_ = 0;
  int64_t next_recheck_ = 0;
  int urgent_rechecks_ = 0;
  int64_t violations_ = 0;
  uint64_t failures_ = 0;
  int64_t next_failure_review_ = 0;
  std::function<Task<>()> failure_review_;
  std::string undefined_;
  bool interrupted_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_ORACLE_H_
