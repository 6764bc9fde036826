// The surrogate of one response, as it follows a search.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_OUTPUT_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_OUTPUT_MODEL_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "stratopt/models/term_variances.h"
#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/modelling/point_set.h"
#include "stratopt/solvers/auto/modelling/response_model.h"

namespace stratopt::internal {

inline double Logistic(double odds) { return 1 / (1 + std::exp(-odds)); }

// What the calls show of one quantity, at each point of a set.
struct Observed {
  // NaN where a point has none.
  Eigen::ArrayXd means;
  // Of one call. NaN where there was only one.
  Eigen::ArrayXd variances;
  Eigen::ArrayXd calls;
  NoiseProfile profile;
};

struct FitOptions {
  // Whether the points are all on one scenario, so that common noise is none.
  bool one_scenario = true;
  // Whether the variances and the unit may change.
  bool learns = true;
};

// An indicator is modelled by its log-odds, which are far nearer to linear than
// its probability. Either way a constraint is met where its value is at most 0.
class OutputModel : public ResponseModel {
 public:
  // A term is what a composite response is made of.
  enum class Role { kObjective, kConstraint, kTerm };

  // The response after the goal's last is the share of failures.
  OutputModel(const Context& context, Role role, Eigen::Index response);

  // Returns false if rounding defeats every attempt.
  bool Fit(const PointSet& points, const FitOptions& options);
  bool FitTo(const PointSet& points, const Observed& observed,
             const FitOptions& options);
  // These keep its beliefs as the frame changes. It must then be fitted again.
  virtual void Move(const Vector& u);
  virtual void Transform(const Matrix& change, double calls);
  // For the objective, where values are exact. It then fits the Lagrangian with
  // these multiples of the constraints, whose models must be fitted first. Its
  // own value is that less theirs. So an error that the outputs share cancels.
  struct Multiple {
    double multiplier;
    const OutputModel* constraint;
  };
  void set_multiples(std::vector<Multiple> multiples);
  // Drops its beliefs.
  virtual void Restart() { started_ = false; }

  double unit() const override;
  double Value(const Vector& u) const override;
  QuadraticModel ExpandAt(const Vector& u) const override;
  double Error(const Vector& u) const override;
  // The same as Value, for a point whose own calls tell all.
  double ValueOf(const DesignPoint& point, const Vector& u) const;
  // The response's own mean.
  virtual double Mean(const Vector& u) const;
  // What each of a sample's calls gives for that.
  virtual Eigen::ArrayXd CallsOf(const Sample& sample) const;

  // Null if it is flat.
  const Surrogate* surrogate() const {
    return surrogate_ ? &*surrogate_ : nullptr;
  }
  // The error in its slope over that in the surrogate's, at the end of a step
  // that gains `reduction`.
  virtual double ErrorRatio(double /*reduction*/) const {
    return by_odds_ ? 1 : unit_ / unit();
  }
  // The multiple of a constraint that its fit includes, in their units.
  double MultipleOf(const OutputModel& constraint) const;
  // What the error in the surrogate's value adds to the slope's covariance.
  virtual std::optional<Matrix> LevelCovariance() const { return std::nullopt; }
  // Whether a step that was to gain `reduction` has ended so far above that the
  // fit would discount it. `base` is a point on the same scenarios, if any.
  virtual bool Explodes(const DesignPoint& point, const DesignPoint* base,
                        const Frame& frame, double reduction) const;

  bool by_odds() const { return by_odds_; }
  // Whether CallsOf gives one of two values.
  virtual bool indicator() const { return by_odds_; }
  // The chance of the rarer outcome where an indicator is at its limit.
  double rarity() const {
    return std::min(chance_ / event_share_, 1 - chance_);
  }
  const PerTerm& variances() const { return variances_.values(); }
  // The share of the evidence that no smooth term explains.
  double roughness() const { return roughness_; }
  // The part of that which narrower probes would remove.
  double misfit() const { return misfit_; }
  // The variance of one call at the centre, in units.
  double CallVariance() const;
  // Whether the scenarios differ more in slope than by what they do not share.
  bool smooth_scenarios() const {
    return variances_[kScenarioSlope] > variances_[kNoise];
  }
  // How many values in the last fit were far higher than foreseen.
  Eigen::Index outliers() const { return outliers_; }

 protected:
  virtual Observed Observe(const PointSet& points, const FitOptions& options);
  // Sets the first origin and unit. Returns the variance of a call in that
  // unit, if the points show it.
  virtual std::optional<double> Scale(const PointSet& points,
                                      const Observed& observed);
  // Fills in the values, in units.
  virtual void Gather(const PointSet& points, const Observed& observed,
                      Evidence& evidence);
  // Takes in the new surrogate.
  virtual bool Update();
  virtual Surrogate::Shares Explain(const PointSet& points,
                                    const Observed& observed);
  // For an output whose rare large values are part of its mean.
  virtual bool KeepsTails() const { return role_ != Role::kObjective; }

  void SetUnit(double unit);

  const Context& context_;
  const ModelSettings& settings_ = context_.settings.model;
  Role role_;
  Eigen::Index response_;
  std::optional<Surrogate> surrogate_;
  TermVariances variances_;
  // Whether a block's points share their noise.
  bool shared_ = false;
  double unit_ = 1;
  // The prior mean of the Hessian's eigenvalues.
  double curvature_ = 0;

 private:
  bool of_residuals() const {
    return role_ == Role::kObjective && context_.goal.calibrates();
  }

  bool Idle(const Observed& observed);
  void Start(const PointSet& points, const Observed& observed);
  void DiscountOutliers(const Eigen::ArrayXd& foreseen, Evidence& evidence);
  void FollowNoise(const FitOptions& options);
  bool Learn(const PointSet& points, const Observed& observed);

  NoiseProfile profile_;
  std::vector<Multiple> multiples_;
  // The share of a rare loss that stands for one event.
  double event_share_ = 1;
  bool by_odds_ = false;
  // An indicator's chance at its limit.
  double chance_ = 0.5;
  bool started_ = false;
  int64_t fits_ = 0;
  // The last fit about the present centre, from which values are foreseen.
  double origin_ = 0;
  QuadraticModel expansion_;
  // Where that centre is in the surrogate's frame.
  Vector offset_;
  double roughness_ = 0;
  double misfit_ = 0;
  Eigen::Index outliers_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_OUTPUT_MODEL_H_
