// Shows what ASTRO-DF does within an iteration, which its theorems speak of.

#ifndef STRATOPT_VERIFICATION_SUITE_LISTING_H_
#define STRATOPT_VERIFICATION_SUITE_LISTING_H_

#include <array>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/astro_df/options.h"
#include "stratopt/solvers/options.h"

namespace stratopt {

inline constexpr std::array<std::pair<const char*, AstroDfModel>, 3> kModels = {
    {{"diagonal", AstroDfModel::kDiagonal},
     {"quadratic", AstroDfModel::kQuadratic},
     {"linear", AstroDfModel::kLinear}}};

// Ha's listing for the diagonal model and Shashaani's for the others, with
// constants that suit an objective whose curvature is about 1.
AstroDfOptions Listing(AstroDfModel model);

AstroDfOptions WithFixedSample(AstroDfOptions options);

// λ_k, from the papers' formulas.
double LeastSize(const AstroDfOptions& options, int64_t iteration);

// One iteration.
struct Pass {
  struct Model {
    double radius;
    double slope;
    // The centre comes first.
    std::vector<std::vector<double>> points;
    std::vector<Estimate> estimates;
  };

  int64_t iteration = 0;
  int64_t calls = 0;  // In all, by its end.
  std::vector<double> x;
  double radius = 0;
  // Those of the contraction loop, and the last one's gradient.
  std::vector<Model> models;
  std::vector<double> gradient;
  double step_radius = 0;
  std::vector<double> candidate;
  Estimate at_x;
  Estimate at_candidate;
  bool moved = false;
  double next_radius = 0;
};

// The iterations of a run, up to the first that is `enough`. The listing needs
// its `initial_radius`, `mu` and `kappa`.
std::vector<Pass> Watch(
    const Problem& problem, const AstroDfOptions& listing, Options options,
    const std::function<bool(const Pass&)>& enough = nullptr);

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_LISTING_H_
