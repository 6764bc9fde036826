// What follows from ASTRO-DF's options and the problem's size.

#ifndef STRATOPT_SOLVERS_ASTRO_DF_SETUP_H_
#define STRATOPT_SOLVERS_ASTRO_DF_SETUP_H_

#include <memory>

#include "stratopt/solvers/astro_df/local_model.h"
#include "stratopt/solvers/astro_df/options.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// The middle pilot radius: the paper's 0.08 of the largest, if that is given.
double TypicalRadius(const AstroDfOptions& options, const SearchSpace& space);

// Sets the radii and factors, but for the first radius.
AstroDfOptions WithDefaults(AstroDfOptions options, const SearchSpace& space);

// The number of points in a model's first design.
double DesignSize(AstroDfModel model, double dimension);

// `options` must have its model and defaults set.
std::unique_ptr<LocalModel> MakeModel(const AstroDfOptions& options);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_SETUP_H_
