// The calls that open a descent: its start, and a pair of probes along each
// variable.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_FIRST_DESIGN_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_FIRST_DESIGN_H_

#include <memory>
#include <vector>

#include "stratopt/models/diagonal_model.h"
#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/modelling/local_models.h"

namespace stratopt::internal {

struct FirstDesign {
  // Whether every probe that worked gave the centre's value of a response.
  bool Flat(Eigen::Index response) const;
  // The probe that ranks best, or null if none worked.
  const Observation* BestProbe(const Goal& goal) const;
  // The parabola through one variable's probes, with `length` as its unit.
  DiagonalModel Along(Eigen::Index variable, double length) const;

  // Its value is the mean of those of `repeats`, which has its calls.
  Observation center;
  std::vector<Observation> repeats;
  // For each variable. One that cannot move has none, and a budget or a misfit
  // may call for only one.
  std::vector<std::vector<Observation>> probes;
};

Task<FirstDesign> MakeFirstDesign(Context& context, const Vector& start);

// Whether independent noise hides the effects of a few variables' probes. A
// whole design would then say little for its cost.
Task<bool> ProbesAreDrowned(Context& context, const Vector& start);

// Models that are centred on the best of the design, with an ellipsoid over
// which the variables change the objective about equally.
std::unique_ptr<LocalModels> ModelsFrom(const Context& context,
                                        const FirstDesign& design);

// The point of the design that they are centred on.
const Observation& FirstCenter(const Context& context,
                               const FirstDesign& design);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_FIRST_DESIGN_H_
