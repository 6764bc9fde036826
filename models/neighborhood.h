#ifndef STRATOPT_MODELS_NEIGHBORHOOD_H_
#define STRATOPT_MODELS_NEIGHBORHOOD_H_

#include <vector>

namespace stratopt {

// A trust region, or the region in which to sample: the points within `radius`
// of `center`, by Euclidean distance, that keep to the bounds.
struct Neighborhood {
  std::vector<double> center;
  double radius = 0;

  // Empty for no bound, one value for every variable, or one value each. They
  // must hold the centre.
  std::vector<double> lower;
  std::vector<double> upper;
};

}  // namespace stratopt

#endif  // STRATOPT_MODELS_NEIGHBORHOOD_H_
