#ifndef STRATOPT_SOLVERS_ASTRO_DF_POISED_MODEL_H_
#define STRATOPT_SOLVERS_ASTRO_DF_POISED_MODEL_H_

#include <memory>

#include "stratopt/solvers/astro_df/local_model.h"

namespace stratopt {

// SPIM on a poised set that keeps what it can of the last design and, with
// `reuse_points`, of several before. It is quadratic at radii below
// `quadratic_radius` and linear above.
//
// No such model can be fitted through an infeasible point, so while there are
// any the diagonal model stands in.
std::unique_ptr<LocalModel> MakePoisedModel(double quadratic_radius,
                                            double poisedness,
                                            bool reuse_points);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_POISED_MODEL_H_
