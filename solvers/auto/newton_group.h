#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_GROUP_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_GROUP_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "stratopt/solvers/auto/fold.h"
#include "stratopt/solvers/auto/metric.h"
#include "stratopt/solvers/auto/options.h"
#include "stratopt/solvers/auto/reading.h"
#include "stratopt/solvers/auto/smoothness.h"
#include "stratopt/solvers/core/search.h"

namespace stratopt {

// Where the run stands, in the unbounded variables of the fold.
struct Position {
  Vector point;
  // The last point that gave values, and those values.
  Vector last_good;
  Sample sample;
};

// The metric, level and noise of one group of variables, and the step that
// improves them. There is one group unless there are very many variables.
class NewtonGroup {
 public:
  NewtonGroup(const AutoOptions& options, Search& search, const Fold& fold,
              Eigen::Index first, Eigen::Index size);

  // Returns false if the evaluator refuses a batch.
  [[nodiscard]] bool Step(Position& position);

  double radius() const { return metric_.radius(); }
  // Whether the probes have shrunk to nothing, or there is nothing to find.
  bool finished() const;
  bool blocked() const { return blocked_; }

 private:
  Sample At(const Position& position, const Vector& move,
            const Scenarios& scenarios) const;
  std::optional<std::vector<Sample>> Probe(const Position& position,
                                           int64_t count);
  double BudgetLeft() const;
  // The gain per scenario that the schedule allows when noise dominates.
  double ScheduledGain() const;
  // That, lowered until scenarios' different curvatures cannot upset the run.
  double StableGain() const;
  // Returns false if the evaluator refuses a batch.
  bool TestSmoothness(const Position& position,
                      std::span<const Sample> samples);
  int64_t ScenarioCount() const;
  void TrackNoise(const Reading& reading);
  void TrackVariation(const Reading& reading);
  // From 0 in noise to 1 where the slopes are far above it.
  double SignalGain(const Reading& reading, double count) const;
  // Each probe's bend over the level, shrunk towards 1 as its noise requires.
  Eigen::ArrayXd BendRatios(const Reading& reading, double count,
                            double gain) const;
  // Returns the multiple of `move` that it took.
  double Move(Position& position, const Vector& move, bool check, bool bold);
  double WantedLevel() const;
  // The factor for all the probes' lengths.
  double Zoom(double step_length) const;
  void Reshape(const Position& position, const Eigen::ArrayXd& ratios,
               double zoom);

  const AutoOptions& options_;
  Search& search_;
  const Fold& fold_;
  Eigen::Index first_;
  Eigen::Index size_;
  // How many scenarios the budget gives each probe over the whole run.
  double total_scenarios_;
  Metric metric_;
  // The bend that each probe should have, in the objective's units.
  double level_ = 0;
  NoiseLevels noise_;
  // Long averages, whose ratio says how much of the noise differences keep.
  double slope_noise_ = 0;
  double value_noise_ = 0;
  // A long average of the bends' variance over the level squared.
  double bend_variation_ = 0;
  Smoothness smoothness_;
  int64_t noise_readings_ = 0;
  int steps_without_noise_reading_ = 0;
  double signal_gain_ = 0;
  int flat_steps_ = 0;
  bool below_rounding_ = false;
  bool blocked_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_GROUP_H_
