// Lets a response that is not a mean be modelled as one.
//
// A point's own few calls say little of a ratio or a tail. So models of each
// term's location and spread, over all the points, give a first guess of each
// statistic. A call then counts as that guess plus its influence. The mean of
// that is wrong only by the square of the guess's error.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_COMPOSITE_MODEL_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_COMPOSITE_MODEL_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/common/oracle.h"
#include "stratopt/solvers/auto/constrained/response_model.h"
#include "stratopt/solvers/auto/constrained/scenario_planes.h"
#include "stratopt/solvers/goal/statistics.h"

namespace stratopt::internal {

class CompositeModel {
 public:
  // The response's terms begin at `first_row` of the goal's.
  CompositeModel(const Oracle& oracle, const SearchSpace& space,
                 const AutoSettings& settings, Eigen::Index response,
                 Eigen::Index first_row);

  Eigen::Index response() const { return response_; }

  // Sets the response's mean and variance at each point, if it has noise. It
  // may change the profile to match.
  void Linearize(Design& design, const Frame& frame, NoiseProfile& profile);

  // After that, for the objective. A ratio or a tail is far less like a
  // polynomial than the terms that it is made of. So where those have models to
  // go by, this gives `model` their composition.
  void Inform(ResponseModel& model, const Frame& frame) const;

 private:
  // Of one statistic's term.
  struct Models {
    ResponseModel location;
    ResponseModel spread;

    std::optional<ScenarioPlanes> planes;
  };

  // At each point.
  std::vector<Linearization> Linearize(size_t statistic, Eigen::Index row,
                                       const Design& design,
                                       const Frame& frame);
  // Returns false unless the response is a limit on a quantile of counts.
  bool UseIndicator(Design& design, NoiseProfile& profile);

  const Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  NoiseModel& noise_ = oracle_.noise();
  const SearchSpace& space_;
  const AutoSettings& settings_;
  Eigen::Index response_;
  Eigen::Index first_row_;
  const Expression& expression_;
  std::vector<Models> models_;
  // The statistics at the point nearest the centre.
  std::vector<double> at_center_;
  bool counts_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_COMPOSITE_MODEL_H_
