// The last calls of a search under constraints or on a lattice.

#ifndef STRATOPT_SOLVERS_AUTO_VALIDATION_VALIDATION_H_
#define STRATOPT_SOLVERS_AUTO_VALIDATION_VALIDATION_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/common/frame.h"
#include "stratopt/solvers/auto/subproblem/merit.h"
#include "stratopt/solvers/auto/subproblem/subproblem.h"
#include "stratopt/solvers/auto/validation/measured_model.h"

namespace stratopt::internal {

// How many of the last calls should go to validation, where the margins would
// cost `margin_cost` after one call and the search has `gap` left to gain.
int64_t CallsToValidate(const Context& context, double margin_cost, double gap);

// A model is biased, and the point that it likes best is also where it has
// erred most in the point's favour. So this calls the answer itself, and moves
// it only as far as the margins that those calls leave. On a lattice it
// compares the answer with its neighbours too.
class Validation {
 public:
  // The frame is centred on the answer, and `priors` are those of the objective
  // and the constraints on outputs. `force` is what the constraints and faces
  // add to the objective's slope there, with these `multipliers`.
  Validation(Context& context, Frame frame, Region region,
             std::vector<Prior> priors, const Vector& force,
             Eigen::ArrayXd multipliers);

  // Whether some constraint that matters has no noise, so that the answer must
  // be a point that was called.
  bool needs_call() const { return needs_call_; }

  // Whether Run has stopped, since the calls show a constraint to be broken by
  // more than a radius mends. An indicator's slope is in doubt as soon as it is
  // well broken. Only a new fit can help then.
  bool refuted() const { return refuted_; }

  // These offer candidates that are like `like` but for their points.
  // With no call, where the margins hold.
  void Suggest(const Candidate& like) { Offer(Aim(0), like); }
  // After each stage of these calls. It returns the points that it called, and
  // may stop early only if the caller can fit its models again.
  Task<Design> Run(int64_t calls, const Candidate& like, bool refutable);
  // The same for a few single calls, which end at the first that meets the
  // constraints without noise.
  Task<Design> StepInside(const std::optional<Candidate>& like);

 private:
  // Where the margins will be met, after this many further calls.
  Vector Aim(int64_t calls_to_come);
  void MoveTo(const Vector& x);
  std::vector<Vector> Rivals(int64_t count) const;
  Task<DesignPoint> Stage(int64_t calls, bool compares);
  bool Supported(const Vector& x) const;
  bool Holds(const DesignPoint& point) const;
  bool OutOfReach() const;
  void Offer(const Vector& x, Candidate candidate) const;
  Responses responses() const;
  Caution caution() const;

  Context& context_;
  const ValidationSettings& settings_ = context_.settings.validation;
  Frame frame_;
  Region region_;
  bool lattice_;
  std::vector<MeasuredModel> models_;
  // It stands in for the objective off the lattice. It presses on the
  // constraints, but keeps the answer from moving along them.
  std::optional<MeasuredModel> anchor_;
  Eigen::ArrayXd multipliers_;
  // On the lattice, the values that comparisons have reached.
  Box compared_;
  bool needs_call_ = false;
  bool refuted_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_VALIDATION_VALIDATION_H_
