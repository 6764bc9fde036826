// A local model of one response, on the surrogate that `auto` uses everywhere.
//
// An indicator is modelled by its log-odds, which are far nearer to linear than
// its probability. Either way a constraint is met where its model is at most 0.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_RESPONSE_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_RESPONSE_MODEL_H_

#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "stratopt/models/quadratic_model.h"
#include "stratopt/models/surrogate.h"
#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/constrained/frame.h"
#include "stratopt/solvers/auto/settings/settings.h"
#include "stratopt/solvers/evaluation/noise_model.h"
#include "stratopt/solvers/goal/design_point.h"

namespace stratopt::internal {

inline double Logistic(double odds) { return 1 / (1 + std::exp(-odds)); }

// Lengths are in the radii of the frame that it was last fitted in, and values
// in unit().
class ResponseModel {
 public:
  enum class Role { kObjective, kInequality, kEquality };

  ResponseModel(const AutoSettings& settings, Eigen::Index response, Role role)
      : settings_(settings.constrained),
        rules_(LearningRules(settings)),
        response_(response),
        role_(role) {}

  // Gives it a value and a slope anywhere in `box`, until the next fit: those
  // of a formula, or of other models. Its errors stay those of its own fit, if
  // it has one. The Hessian is by differences of the slope over `step` radii.
  using Exact = std::function<std::pair<double, Vector>(const Vector& x)>;
  void Know(Exact exact, const Box& box, const Frame& frame, double step);
  bool known() const { return exact_ != nullptr; }

  // For a response whose rare large values are part of its mean.
  void KeepTails() { keeps_tails_ = true; }

  // `sharing` says whether a block's points have the same scenarios.
  void Fit(const Design& design, const Frame& frame,
           const NoiseProfile& profile, bool sharing);

  Role role() const { return role_; }
  const NoiseProfile& profile() const { return profile_; }
  bool noisy() const { return profile_.noisy; }
  bool by_odds() const { return by_odds_; }
  // Every point has the same value.
  bool flat() const { return !surrogate_ && !known(); }
  // A typical change over one radius.
  double unit() const { return unit_; }

  // For the objective, it is measured from the centre.
  double Value(const Vector& u) const;
  // The same, for a point's own value if there is no noise.
  double Value(const DesignPoint& design_point) const;
  QuadraticModel ExpandAt(const Vector& u) const;
  // The standard error of Value, and its degrees of freedom.
  double Error(const Vector& u) const;
  // That of its change from the centre.
  double ErrorOfChange(const Vector& u) const;
  double freedom() const { return freedom_; }
  // The response's own mean there.
  double Mean(const Vector& u) const;
  // Its slope in the variables themselves, unless it is modelled by odds.
  Vector Slope(const Vector& u) const {
    return unit_ * ExpandAt(u).gradient.cwiseQuotient(frame_.radii);
  }

  Matrix SlopeCovariance() const;
  // Without noise, what a call at `u` would take from the slope's covariance is
  // the outer product of this.
  Vector SlopeGain(const Vector& u) const;
  // The variance of one call's difference between the centre and a radius away.
  double NoiseOfSlope() const;
  // Whether most of that comes from scenarios that differ in slope.
  bool smooth_scenarios() const;
  // The variance of the mean of `calls` calls at `u` about Value, given the
  // centre's.
  double Scatter(const Vector& u, double calls) const;

 private:
  void Refit(const Design& design, const Frame& frame, bool sharing);
  Evidence Gather(const Design& design, const Frame& frame);
  void InOdds(const Design& design, bool sharing, Evidence& evidence);
  void InUnits(const Design& design, Evidence& evidence);
  void SetTerms(bool sharing);
  // Returns whether a variance is still far too small.
  bool Learn(const Evidence& evidence, const Design& design);
  QuadraticModel ExpandExactly(const Vector& u) const;
  // The last fit's value at `x`, before units and thresholds.
  double Foresee(const Vector& x) const;

  const ConstrainedSettings& settings_;
  TermVariances::Rules rules_;
  Eigen::Index response_;
  Role role_;
  NoiseProfile profile_;
  bool by_odds_ = false;
  bool keeps_tails_ = false;
  Exact exact_;
  Box box_;
  double step_ = 0;
  // What is taken from its values, so that the objective's are from the centre.
  double known_origin_ = 0;
  Frame frame_;
  std::optional<Surrogate> surrogate_;
  TermVariances variances_{rules_};
  // Whether those have met any evidence, and so have a scale.
  bool learning_ = false;
  // A value in units is (value - origin_) / unit_.
  double origin_ = 0;
  double unit_ = 1;
  // Where a constraint starts to be broken, in the same terms as `origin_`.
  double threshold_ = 0;

  double freedom_ = HUGE_VAL;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_RESPONSE_MODEL_H_
