// What a descent does while noise hides its steps. It calls a whole design
// round the centre, on new scenarios, and moves only part of the way that the
// models suggest.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_ROUNDS_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_ROUNDS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "stratopt/solvers/auto/constrained/trust_region.h"

namespace stratopt::internal {

class Rounds {
 public:
  Rounds(SqpContext& sqp, const OutputModels& models, TrustRegion& trust)
      : sqp_(sqp), models_(models), trust_(trust) {}

  // Moves the centre, fits the radii to the noise, and returns the new points.
  Task<std::vector<DesignPoint>> Run(const Proposal& proposal);

  int64_t CallsPerPoint() const;
  // How many points the models should remember.
  size_t Window() const;
  // Whether the budget has room for only about one more round.
  bool Closing() const;
  // For a step that showed more signal than noise.
  void Ease();
  // Gives new points as many calls as most of these had.
  void Resume(const Design& earlier);

 private:
  double WantedCalls() const;
  void Drift(const Proposal& proposal);
  double NoiseShare(Eigen::Index response) const;
  Matrix CurvatureRatios(const Proposal& proposal) const;
  std::vector<Vector> NextPoints(const Proposal& proposal,
                                 const Matrix& second_differences);
  double LevelShare(const Proposal& proposal) const;

  SqpContext& sqp_;
  const ConstrainedSettings& settings_ = sqp_.settings.constrained;
  const OutputModels& models_;
  TrustRegion& trust_;
  double calls_ = static_cast<double>(sqp_.goal.least_calls());
  int64_t rounds_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_ROUNDS_H_
