// Lets a response that is not a mean be modelled as one.

#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_COMPOSITE_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_COMPOSITE_MODEL_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/modelling/output_model.h"
#include "stratopt/solvers/auto/modelling/scenario_planes.h"
#include "stratopt/solvers/goal/statistics.h"

namespace stratopt::internal {

// A point's own few calls say little of a ratio or a tail. So models of each
// term's location and spread, over all the points, give a first guess of each
// statistic. A call then counts as that guess plus its influence. The mean of
// that is wrong only by the square of the guess's error.
//
// A ratio or a tail is also far less like a polynomial than the terms that it
// is made of. So where those have models to go by, the objective's shape is
// their composition, and only its errors are its own fit's.
class CompositeModel : public OutputModel {
 public:
  // The response's terms begin at `first_row` of the goal's.
  CompositeModel(const Context& context, Role role, Eigen::Index response,
                 Eigen::Index first_row);

  void Move(const Vector& u) override;
  void Transform(const Matrix& change, double calls) override;
  void Restart() override;

  double Value(const Vector& u) const override;
  QuadraticModel ExpandAt(const Vector& u) const override;
  double Mean(const Vector& u) const override;
  Eigen::ArrayXd CallsOf(const Sample& sample) const override;
  bool indicator() const override { return by_odds() || LimitsQuantile(); }

 private:
  // Of one statistic's term.
  struct Models {
    OutputModel location;
    OutputModel spread;
    std::optional<ScenarioPlanes> planes;
  };

  Observed Observe(const PointSet& points, const FitOptions& options) override;
  bool KeepsTails() const override {
    return role_ != Role::kObjective || !OfMeans();
  }

  bool OfMeans() const {
    return std::ranges::all_of(expression_.statistics, &Statistic::is_mean);
  }
  // One statistic at each point.
  std::vector<Linearization> Linearize(size_t statistic, Eigen::Index row,
                                       const PointSet& points,
                                       const FitOptions& options);
  bool LimitsQuantile() const;
  Observed ObserveChance(const Design& design) const;
  Eigen::ArrayXd PastTheLimit(const Eigen::ArrayXd& values) const;
  // The composition's value and its slope, in the response's own terms.
  std::pair<double, Vector> Composed(const Vector& u) const;
  bool composed() const {
    return std::isfinite(composed_center_) && surrogate_;
  }

  Eigen::Index first_row_;
  const Expression& expression_;
  std::vector<Models> models_;
  std::optional<Frame> frame_;
  // The statistics at the point nearest the centre, and the composition at the
  // centre if it is in use.
  std::vector<double> at_center_;
  double composed_center_ = NAN;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_COMPOSITE_MODEL_H_
