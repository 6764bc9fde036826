#include "stratopt/solvers/astro_df/setup.h"

#include <algorithm>
#include <cmath>

#include "stratopt/solvers/astro_df/coordinate_model.h"
#include "stratopt/solvers/astro_df/poised_model.h"

namespace stratopt {

double TypicalRadius(const AstroDfOptions& options, const SearchSpace& space) {
  return options.max_radius ? 0.08 * *options.max_radius : space.first_step();
}

AstroDfOptions WithDefaults(AstroDfOptions options, const SearchSpace& space) {
  const double first =
      options.initial_radius.value_or(TypicalRadius(options, space));
  const double factor = std::pow(
      1.25,
      2 / static_cast<double>(std::max<Eigen::Index>(1, space.dimension())));
  options.quadratic_radius = options.quadratic_radius.value_or(
      (options.max_radius ? TypicalRadius(options, space) : first) / 8);
  options.max_radius =
      options.max_radius.value_or(std::max(1000 * first, space.longest_step()));
  options.min_radius = options.min_radius.value_or(
      std::min(1e-6 * first, space.shortest_step()));
  options.expand = options.expand.value_or(factor);
  options.shrink = options.shrink.value_or(1 / factor);
  return options;
}

double DesignSize(AstroDfModel model, double dimension) {
  if (model == AstroDfModel::kDiagonal) return 2 * dimension + 1;
  return model == AstroDfModel::kQuadratic
             ? (dimension + 1) * (dimension + 2) / 2
             : dimension + 1;
}

std::unique_ptr<LocalModel> MakeModel(const AstroDfOptions& options) {
  if (options.model == AstroDfModel::kDiagonal) {
    return std::make_unique<CoordinateModel>(options.reuse_points);
  }
  double quadratic_radius = *options.quadratic_radius;
  if (options.model == AstroDfModel::kLinear) quadratic_radius = 0;
  if (options.model == AstroDfModel::kQuadratic) quadratic_radius = HUGE_VAL;
  return MakePoisedModel(quadratic_radius, options.poisedness,
                         options.reuse_points);
}

}  // namespace stratopt
