#include "stratopt/solvers/astro_df/astro_df.h"

#include <cstdint>

#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/astro_df/option_list.h"
#include "stratopt/solvers/astro_df/pilots.h"
#include "stratopt/solvers/astro_df/setup.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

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

Ending Run(const AstroDfOptions& given, Search& search) {
  const AstroDfOptions options = WithDefaults(given, search.space());
  const PilotOutcome pilots =
      RunPilots(options, TypicalRadius(given, search.space()), search);
  return pilots.ending ? *pilots.ending : pilots.winner->Finish();
}

template <AstroDfModel kModel>
Solver Define(const char* name, const char* summary, Sampler sampler,
              const AstroDfOptions& paper, const AstroDfOptions& options) {
  static constexpr auto kWithModel = [](AstroDfOptions values) {
    values.model = values.model.value_or(kModel);
    return values;
  };
  return DefineSolver<AstroDfOptions>(
      {.name = name,
       .summary = summary,
       .describe = DescribeAstroDf,
       .run = [](const AstroDfOptions& given,
                 Search& search) { return Run(kWithModel(given), search); },
       .check =
           [](const AstroDfOptions& given, const SearchSpace& space) {
             return Check(kWithModel(given), space);
           },
       .presets = {{"paper", paper},
                   {"ha2021", Ha2021Options()},
                   {"shashaani2018", Shashaani2018Options()}},
       .default_sampler = sampler},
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
