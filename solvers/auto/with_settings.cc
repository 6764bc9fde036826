#include "stratopt/solvers/auto/with_settings.h"

#include "absl/status/status.h"
#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/scheduler.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt::internal {
namespace {

struct AllOptions : AutoOptions {
  AutoSettings settings;
};

Ending Run(const AllOptions& options, Search& search) {
  return search.Conduct(RunAuto(search, options, options.settings));
}

Vector BestWarmStartPoint(const Search& search) {
  return BestEarlierPoint(search, search.noise().kind() != NoiseFound::kNone);
}

absl::Status Check(const AllOptions& /*options*/, const SearchSpace& space) {
  return space.CheckSize();
}

void Describe(AllOptions& options, OptionTable& table) {
  table.Add("search", &options.search,
            {{"global", SearchScope::kGlobal}, {"local", SearchScope::kLocal}},
            "look for better basins where the calls suggest some, or keep to "
            "the start's");
  table.Add("initial_step", &options.initial_step, Range::Above(0),
            "the first probes' length; auto: a share of each variable's size");
  table.Add("scenarios", &options.scenarios, Range::Closed(1, 1e6),
            "above 1, use only stochastic Newton, with this many scenarios a "
            "round or more; it keeps many workers busy");
  table.Add("learn_metric", &options.learn_metric,
            "fit the probes' shape to the curvature");
  table.Add("adapt_level", &options.adapt_level,
            "in noise, fit the probes' size to the noise");
  table.Add("line_search", &options.line_search,
            "in common noise and long runs, check long steps before taking "
            "them");
  table.Add("anneal", &options.anneal,
            "in noise, let the calls per point grow and the gain fall");
}

}  // namespace

Solver AutoWithSettings(const AutoOptions& options,
                        const AutoSettings& settings) {
  return DefineSolver<AllOptions>(
      {.name = "auto",
       .summary = "the default: a model that learns from every call, then "
                  "stochastic Newton",
       .describe = Describe,
       .run = Run,
       .check = Check,
       .default_sampler = Sampler::kSobol,
       .guarded = true,
       .handles_restrictions = true,
       .handles_plans = true,
       .best_warm_start_point = BestWarmStartPoint,
       .revision = 8},
      {options, settings});
}

}  // namespace stratopt::internal
