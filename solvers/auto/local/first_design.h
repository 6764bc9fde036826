// The calls that open a descent: its start, and a pair of probes along each
// variable.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_FIRST_DESIGN_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_FIRST_DESIGN_H_

#include <array>
#include <vector>

#include "stratopt/models/diagonal_model.h"
#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/local_model.h"

namespace stratopt::internal {

// Values are as Oracle::Values gives them.
struct FirstDesign {
  // Whether every probe that worked gave the centre's value.
  bool Flat() const;
  // The probe with the least value, or null if none worked.
  const Observation* LowestProbe() const;
  // The parabola through one variable's probes, with `length` as its unit.
  DiagonalModel Along(Eigen::Index variable, double length) const;

  // Its value is the mean of `center_values`.
  Observation center;
  std::vector<double> center_values;
  std::vector<std::array<Observation, 2>> pairs;
};

Task<FirstDesign> MakeFirstDesign(Context& context, const Vector& start);

// A model that is centred on the best of the design, with an ellipsoid over
// which the variables change the value about equally. It must not be flat.
LocalModel ModelFrom(const Context& context, const FirstDesign& design);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_FIRST_DESIGN_H_
