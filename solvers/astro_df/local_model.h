#ifndef STRATOPT_SOLVERS_ASTRO_DF_LOCAL_MODEL_H_
#define STRATOPT_SOLVERS_ASTRO_DF_LOCAL_MODEL_H_

#include <span>

#include "stratopt/models/box.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

struct ModelStep {
  Vector step;
  double decrease = 0;  // As the model predicts it.
};

// One kind of interpolation model, with its design points.
class LocalModel {
 public:
  virtual ~LocalModel() = default;

  // Chooses points within `radius` of `center`, and within `bounds`, and
  // returns their samples. They stay in place until the next call.
  virtual std::span<Sample> Design(const Sample& center, double radius,
                                   const Box& bounds, Evaluator& evaluator) = 0;

  // Offers a point outside the design, such as a former centre, for reuse.
  virtual void Remember(Sample sample) = 0;

  // Takes each point's mean less the centre's, not finite where it is
  // infeasible.
  virtual void Fit(std::span<const double> increases) = 0;

  // The length of the gradient, without what the bounds block.
  virtual double Slope() const = 0;

  virtual ModelStep Minimize(double radius) const = 0;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_LOCAL_MODEL_H_
