// The state of a trust-region search: its centre, its models and its answer.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_DESCENT_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_DESCENT_H_

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "stratopt/solvers/auto/local/answer.h"
#include "stratopt/solvers/auto/local/first_design.h"
#include "stratopt/solvers/auto/local/hidden_constraint.h"
#include "stratopt/solvers/auto/local/noise_watch.h"
#include "stratopt/solvers/auto/local/replication.h"
#include "stratopt/solvers/auto/modelling/clearest_sensitivity.h"

namespace stratopt::internal {

// Its values are *exact* while they are those of one fixed function: with no
// noise, or on one scenario. Under common noise they are otherwise *pooled*:
// each design of points has new scenarios.
class Descent {
 public:
  Descent(Context& context, const FirstDesign& design,
          std::unique_ptr<LocalModels> models);

  Context& context() const { return context_; }
  const LocalModels& models() const { return *models_; }
  const Frame& frame() const { return models_->frame(); }
  // In noise it has only its place.
  const Observation& center() const { return center_; }
  Answer& answer() { return answer_; }
  NoiseWatch& watch() { return watch_; }
  const Replication& replication() const { return replication_; }
  int64_t fits() const { return fits_; }
  // The points that the models have been given, in all.
  int64_t absorbed() const { return absorbed_; }
  // Whether calls fail close by.
  bool blocked() const { return boundary_ < 2; }

  bool exact() const { return exact_; }
  bool pooled() const { return !exact_ && context_.noise.common(); }
  // Whether the pooled scenarios are known to have no jumps.
  bool smooth() const { return smooth_; }
  // Whether the noise that has shown still allows exact values.
  bool MayBeExact() const;
  // Goes on from `x` with new scenarios. `radii` may be empty.
  void Pool(const Vector& x, const Matrix& radii, bool smooth);
  // Whether stochastic Newton could go on from here.
  bool NewtonSuits() const;
  // Whether it should, since points need so many calls.
  bool Outgrown() const;

  int64_t calls_per_point() const {
    return exact_ ? 1 : replication_.Calls(*models_);
  }
  Block NewBlock() const {
    return exact_ ? context_.oracle.first_block()
                  : context_.oracle.NewBlock(calls_per_point());
  }
  // Calls points as one batch, and absorbs them.
  Task<std::vector<Observation>> Observe(std::vector<Vector> points,
                                         const Block& block);
  Task<> Absorb(const Observation& point);

  // Fits the models. It is empty if rounding defeats that.
  std::optional<Plan> Refit();
  // The one rule of acceptance: the fall in merit from the centre to each
  // point, in the plan's unit. In noise it is what the models believe once they
  // have seen the points.
  std::vector<double> Falls(const Plan& plan,
                            std::span<const Observation> points);
  // `decrease` is in the objective's own terms.
  void Move(const Observation& center, double decrease);
  // Drops old points, and transforms the ellipsoid by `change`.
  void EndIteration(const Plan& plan, const Matrix& change);

  // Whether short steps are taken with no call, since amid the calls the models
  // need no check.
  bool follows() const {
    return !exact_ && (pooled() || context_.search.batch() > 1 ||
                       context_.goal.calibrates());
  }
  // Where the centre goes so. An integer never does.
  Vector Ahead(const Plan& plan) const;
  Candidate Describe(const Plan& plan);

 private:
  bool NearLimits() const;

  Context& context_;
  const LocalSettings& settings_ = context_.settings.local;
  std::unique_ptr<LocalModels> models_;
  Observation center_;
  Answer answer_;
  Matrix first_radii_;
  bool exact_;
  bool smooth_ = false;
  Replication replication_{context_, *models_};
  NoiseWatch watch_{context_, *models_};
  HiddenConstraint hidden_;
  // In radii, how far off that is.
  double boundary_ = HUGE_VAL;
  ClearestSensitivity sensitivity_;
  int64_t fits_ = 0;
  int64_t absorbed_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_DESCENT_H_
