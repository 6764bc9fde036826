// How a local search's ellipsoid follows its models.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_RESHAPING_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_RESHAPING_H_

#include "stratopt/solvers/auto/local/plan.h"

namespace stratopt::internal {

// The change to the ellipsoid that multiplies it by `factor`, and moves it by
// `rate` towards the shape over which the Lagrangian curves alike.
Matrix TowardsCurvature(const Plan& plan, double rate, double factor);

// Wide probes beat the noise and narrow ones are unbiased. So where the models
// cannot weigh a probe's length, it should reach to where its second difference
// is just measurable, and less far as more calls are averaged. This is the
// change towards that, after `share` of a whole design. `smooth` says that the
// scenarios are known to have no jumps.
Matrix TowardsNoise(const Context& context, const LocalModels& models,
                    const Plan& plan, double calls, double share, bool smooth);

// Noise leaves the place of a limit in doubt, and an ellipsoid that is narrower
// than that could not follow the limit as calls correct it. This widens
// `change` across each such limit, until it grows by at most `most`.
Matrix SpanningLimits(const LocalModels& models, Matrix change, double most);

// Gives the models an ellipsoid, within the limits on its size.
void Install(const Context& context, Ellipsoid ellipsoid, LocalModels& models);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_RESHAPING_H_
