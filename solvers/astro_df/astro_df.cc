#include "stratopt/solvers/astro_df/astro_df.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/astro_df/coordinate_model.h"
#include "stratopt/solvers/astro_df/option_list.h"
#include "stratopt/solvers/astro_df/poised_model.h"
#include "stratopt/solvers/astro_df/trust_region.h"
#include "stratopt/solvers/core/definition.h"

namespace stratopt {
namespace {

// The middle pilot radius: the paper's 0.08 of the largest, if that is given.
double TypicalRadius(const AstroDfOptions& options, const SearchSpace& space) {
  return options.max_radius ? 0.08 * *options.max_radius : space.first_step();
}

AstroDfOptions WithDefaults(AstroDfOptions options, const SearchSpace& space) {
  const double first =
      options.initial_radius.value_or(TypicalRadius(options, space));
  const double factor = std::pow(
      1.25,
      2 / static_cast<double>(std::max<Eigen::Index>(1, space.dimension())));
  options.max_radius =
      options.max_radius.value_or(std::max(1000 * first, space.longest_step()));
  options.quadratic_radius = options.quadratic_radius.value_or(first / 8);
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

absl::Status CheckDimension(AstroDfModel model, Eigen::Index dimension) {
  // Either keeps the matrix to invert under a thousand rows.
  const Eigen::Index limit = model == AstroDfModel::kLinear ? 1000 : 40;
  if (model == AstroDfModel::kDiagonal || dimension <= limit) {
    return absl::OkStatus();
  }
  const double points = DesignSize(
      model == AstroDfModel::kLinear ? model : AstroDfModel::kQuadratic,
      static_cast<double>(dimension));
  return Invalid("this model would need ", static_cast<int64_t>(points),
                 " points, and their number cubed in arithmetic, for ",
                 dimension, " variables; its limit is ", limit,
                 " variables. Use astro-df-diagonal, which needs ",
                 2 * dimension + 1, " points");
}

absl::Status Check(const AstroDfOptions& given, const SearchSpace& space) {
  STRATOPT_RETURN_IF_ERROR(CheckDimension(*given.model, space.dimension()));
  const AstroDfOptions options = WithDefaults(given, space);
  const double first =
      given.initial_radius.value_or(TypicalRadius(given, space));
  if (first > *options.max_radius) {
    return Invalid("initial_radius must not exceed max_radius");
  }
  if (first < *options.min_radius) {
    return Invalid("min_radius must not exceed the first radius, ", first);
  }
  if (options.accept_ratio > options.expand_ratio) {
    return Invalid("accept_ratio must not exceed expand_ratio");
  }
  if (!options.kappa && (options.candidate_kappa || options.radius_power)) {
    return Invalid("candidate_kappa and radius_power need kappa");
  }
  return absl::OkStatus();
}

// The paper's three radii, or just one if there can be no pilot runs.
std::vector<double> FirstRadii(const AstroDfOptions& given, Search& search) {
  if (given.initial_radius) return {*given.initial_radius};
  const double middle = TypicalRadius(given, search.space());
  const auto dimension = static_cast<double>(search.space().dimension());
  const double pilot_calls =
      given.pilot_share * static_cast<double>(search.evaluator().budget());
  // A pilot always finishes an iteration, and must not overrun by too much.
  if (given.lambda * (DesignSize(*given.model, dimension) + 1) >
      4 * pilot_calls) {
    return {middle};
  }
  const double ratio = std::pow(0.5, std::log(dimension + 1));
  return {middle, middle * ratio, middle / ratio};
}

Ending Run(const AstroDfOptions& given, Search& search) {
  const AstroDfOptions options = WithDefaults(given, search.space());
  Evaluator& evaluator = search.evaluator();
  const Sample start = evaluator.NewSample(search.space().start());
  const std::vector<double> radii = FirstRadii(given, search);
  const auto pilot_calls =
      radii.size() == 1
          ? 0
          : static_cast<int64_t>(std::ceil(
                options.pilot_share * static_cast<double>(evaluator.budget())));

  // The winning pilot carries on, since a restart would only repeat its calls.
  std::unique_ptr<TrustRegion> best;
  for (const double radius : radii) {
    auto pilot = std::make_unique<TrustRegion>(
        options, search, MakeModel(options),
        evaluator.NewSample(start.x, start.scenarios),
        std::clamp(radius, *options.min_radius, *options.max_radius));
    for (const int64_t end = evaluator.calls() + pilot_calls;
         evaluator.calls() < end;) {
      if (std::optional<Ending> ending = pilot->Iterate()) {
        if (!best) return *std::move(ending);
        break;
      }
      const bool leads =
          !best || Difference(pilot->incumbent(), best->incumbent()).mean < 0;
      const TrustRegion& leader = leads ? *pilot : *best;
      if (!search.Report(leader.incumbent(), leader.radius())) {
        return search.Interruption();
      }
    }
    if (!best || Difference(pilot->incumbent(), best->incumbent()).mean < 0) {
      best = std::move(pilot);
    }
  }
  while (true) {
    if (std::optional<Ending> ending = best->Iterate()) {
      return *std::move(ending);
    }
    if (!search.Report(best->incumbent(), best->radius())) {
      return search.Interruption();
    }
  }
}

template <AstroDfModel kModel>
Solver Define(const char* name, const char* summary, Sampler sampler,
              const AstroDfOptions& paper, const AstroDfOptions& options) {
  static constexpr auto kWithModel = [](AstroDfOptions values) {
    values.model = values.model.value_or(kModel);
    return values;
  };
  return DefineSolver<AstroDfOptions>(
      {name,
       summary,
       DescribeAstroDf,
       [](const AstroDfOptions& given, Search& search) {
         return Run(kWithModel(given), search);
       },
       [](const AstroDfOptions& given, const SearchSpace& space) {
         return Check(kWithModel(given), space);
       },
       {{"paper", paper},
        {"ha2021", Ha2021Options()},
        {"shashaani2018", Shashaani2018Options()}},
       sampler},
      options);
}

}  // namespace

Solver AstroDf(const AstroDfOptions& options) {
  return Define<AstroDfModel::kQuadratic>(
      "astro-df", "the same with a full quadratic or a linear model",
      Sampler::kIid, Shashaani2018Options(), options);
}

Solver DiagonalAstroDf(const AstroDfOptions& options) {
  return Define<AstroDfModel::kDiagonal>(
      "astro-df-diagonal",
      "adaptive-sampling trust region with a diagonal model", Sampler::kIid,
      Ha2021Options(), options);
}

Solver StratifiedAstroDf(const AstroDfOptions& options) {
  return Define<AstroDfModel::kDiagonal>(
      "sastro-df", "astro-df-diagonal with stratified inputs",
      Sampler::kStratified, Ha2021Options(), options);
}

}  // namespace stratopt
