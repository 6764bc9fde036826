// Stochastic Newton on one group of variables. It keeps no Hessian, but shapes
// its ellipsoid until the second difference along every radius is the target
// curvature. A Newton step is then the slopes over that.

#ifndef STRATOPT_SOLVERS_AUTO_NEWTON_NEWTON_GROUP_H_
#define STRATOPT_SOLVERS_AUTO_NEWTON_NEWTON_GROUP_H_

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "stratopt/models/box_transformation.h"
#include "stratopt/models/ellipsoid.h"
#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/common/look_ahead.h"
#include "stratopt/solvers/auto/newton/failure_limit.h"
#include "stratopt/solvers/auto/newton/gain_schedule.h"
#include "stratopt/solvers/auto/newton/reading.h"
#include "stratopt/solvers/auto/newton/running_limits.h"
#include "stratopt/solvers/auto/newton/stationarity.h"

namespace stratopt::internal {

// Where stochastic Newton stands. Points are in the unbounded variables of the
// box transformation.
struct Position {
  Vector iterate;
  // The last iterate that passed a check.
  Vector anchor;
  // The running average of the iterates, which is the answer.
  Vector average;
  double value = NAN;
  // Calls already made at the iterate, which the next round can use.
  std::optional<Sample> center;
};

class NewtonGroup {
 public:
  // The group starts at variable `first`, and already rests on the scenarios of
  // `from`. `limits` is null unless there are more than bounds.
  NewtonGroup(Context& context, const BoxTransformation& transformation,
              Eigen::Index first, const Ellipsoid& ellipsoid,
              const Handover& from, RunningLimits* limits);

  // How many of so many radii a round takes.
  static Eigen::Index RadiiPerRound(const Context& context, Eigen::Index radii);

  // Probes, steps and reshapes.
  Task<> Round(Position& position);

  // How the group has ended, if it has.
  std::optional<Next> Ending(const Position& position) const;
  Ellipsoid ellipsoid() const;
  // Whether every radius has had its round.
  bool ends_cycle() const { return waiting_turns_ <= 0; }
  const NoiseLevels& noise() const { return noise_; }
  double scenarios() const { return schedule_.scenarios(); }
  int64_t count() const { return count_; }
  // The gap that its noise and slopes suggest is left.
  double estimated_gap() const { return estimated_gap_; }

 private:
  // The group's variables, and the radii that a round probes along.
  Eigen::Index rows() const { return ellipsoid_.radii().rows(); }
  Eigen::Index size() const { return ellipsoid_.dimension(); }
  // Those over all its radii.
  double share() const {
    return static_cast<double>(size()) /
           static_cast<double>(size() + waiting_.cols());
  }
  // Whether independent noise calls for probes that move every variable at
  // once.
  bool dense() const {
    return share() < 1 &&
           context_.noise.objective() == NoiseFound::kIndependent;
  }
  // Picks the next round's radii.
  void ChooseRadii(const Vector& x);
  Task<std::vector<Sample>> Call(const std::vector<Vector>& points,
                                 const Scenarios& scenarios);
  Vector PointAt(const Position& position, const Vector& offset) const;
  // Whether a step could do harm that noise would not excuse.
  bool Careful() const;

  // These make a round's calls, in newton_probes.cc.
  bool Measuring() const;
  int64_t ScenarioCount() const;
  // Whether rounds may be planned before the earlier ones have come back.
  bool Steady() const;
  void AddPairs(const Position& position, const Matrix& radii,
                std::vector<Vector>& points) const;
  RoundOfCalls PlanSimplex(const Position& position);
  RoundOfCalls PlanAhead(const Position& position);
  Task<Reading> ReadAhead(Position& position);
  void Turn(const Matrix& turn);
  Task<Reading> ReadPairs(Position& position);
  void LearnNoise(const Reading& reading);
  Task<Reading> ReadSimplex(Position& position);

  // These act on its reading.
  Task<> Step(const Reading& reading, Position& position);
  double Move(const Vector& step, double gain, Position& position);
  void AdoptCurvature(const Reading& reading);
  double StableGain() const;
  Eigen::ArrayXd CurvatureRatios(const Reading& reading, double gain);
  double RadiusFactor(double step_length, double failure_slope) const;
  void Stretch(const Eigen::ArrayXd& factors);
  Task<> Check(Position& position);

  Context& context_;
  const NewtonSettings& settings_ = context_.settings.newton;
  const BoxTransformation& transformation_;
  Eigen::Index first_;
  // With many variables a round takes only some radii, and the rest wait.
  Ellipsoid ellipsoid_;
  Matrix waiting_;
  Eigen::Index waiting_turns_ = 0;
  RunningLimits* limits_;
  GainSchedule schedule_;
  FailureLimit failures_;
  StationarityTest stationarity_;
  LookAhead ahead_;
  int64_t rounds_ahead_ = 0;
  NoiseLevels noise_;
  // The second difference that each radius should have, in the objective's
  // units.
  double target_curvature_ = 0;
  // The variance of the second differences about it, over its square.
  double curvature_variance_ = 0;
  double signal_ = 0;
  double estimated_gap_ = 0;
  // The iterate's offset from the anchor, in radii.
  Vector drift_;
  // Under limits, a running mean of the steps, and for how many cycles of all
  // the radii the signal has been high.
  Vector velocity_;
  double clear_cycles_ = 0;
  int64_t count_ = 0;
  double count_for_events_ = 1;
  int64_t rounds_ = 0;
  int64_t noise_readings_ = 0;
  // Those in which every scenario gave the same values.
  int64_t quiet_readings_ = 0;
  int flat_rounds_ = 0;
  bool blocked_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_NEWTON_NEWTON_GROUP_H_
