#ifndef STRATOPT_SOLVERS_ASTRO_DF_COORDINATE_MODEL_H_
#define STRATOPT_SOLVERS_ASTRO_DF_COORDINATE_MODEL_H_

#include <span>
#include <vector>

#include "stratopt/models/diagonal_model.h"
#include "stratopt/solvers/astro_df/local_model.h"

namespace stratopt {

// DQ-SPIM on two points per axis.
class CoordinateModel final : public LocalModel {
 public:
  std::span<Sample> Design(const Sample& center, double radius,
                           const Box& bounds, Evaluator& evaluator) override;
  void Fit(std::span<const double> rises) override;
  double Slope() const override;
  ModelStep Minimize(double radius) const override;

 private:
  std::vector<Sample> points_;
  std::vector<AxisProbe> probes_;
  Box steps_;
  Box feasible_steps_;
  DiagonalModel model_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_COORDINATE_MODEL_H_
