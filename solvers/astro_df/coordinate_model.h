#ifndef STRATOPT_SOLVERS_ASTRO_DF_COORDINATE_MODEL_H_
#define STRATOPT_SOLVERS_ASTRO_DF_COORDINATE_MODEL_H_

#include <span>
#include <vector>

#include "stratopt/models/diagonal_model.h"
#include "stratopt/solvers/astro_df/local_model.h"
#include "stratopt/solvers/astro_df/visited_points.h"

namespace stratopt {

// DQ-SPIM on two points per axis. With `reuse_points`, where the bounds are out
// of reach, the axes are reflected so that the first passes through a visited
// point.
class CoordinateModel final : public LocalModel {
 public:
  explicit CoordinateModel(bool reuse_points) : reuse_points_(reuse_points) {}

  std::span<Sample> Design(const Sample& center, double radius,
                           const Box& bounds, Evaluator& evaluator) override;
  void Remember(Sample sample) override;
  void Fit(std::span<const double> increases) override;
  double Slope() const override;
  ModelStep Minimize(double radius) const override;

 private:
  // Sets the mirror and the first design point, if a visited point will do.
  void ReuseVisitedPoint(const Vector& center, double radius,
                         const Box& bounds);
  // Between the model's axes and the problem's, in either direction.
  Vector Reflect(const Vector& step) const;

  bool reuse_points_;
  VisitedPoints visited_;
  Vector mirror_;  // A unit normal, or empty for no reflection.
  std::vector<Sample> points_;
  std::vector<AxisProbe> probes_;
  Box steps_;
  Box feasible_steps_;
  DiagonalModel model_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_COORDINATE_MODEL_H_
