#ifndef STRATOPT_SOLVERS_AUTO_RACE_PLATEAU_H_
#define STRATOPT_SOLVERS_AUTO_RACE_PLATEAU_H_

#include <memory>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/local/first_design.h"

namespace stratopt::internal {

// Within `spread` sizes of `center`. From a spread of 1, it is instead anywhere
// between bounds that are not far wider than that.
Box BoxAround(const Context& context, const Vector& center, double spread);
Vector RandomPoint(const Box& box, Stream& stream);

// Where a broken constraint gives no hint of the way out, this looks ever
// further for a point at which it mostly holds. Otherwise it returns the
// design's centre.
Task<Vector> LeaveInfeasiblePlateau(Context& context,
                                    const FirstDesign& design);

// Calls ever more distant points until one is below the plateau.
std::unique_ptr<Method> MakePlateauSurvey(Context& context,
                                          const Handover& plateau);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_PLATEAU_H_
