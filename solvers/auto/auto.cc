#include "stratopt/solvers/auto/auto.h"

#include <algorithm>
#include <vector>

#include "stratopt/solvers/auto/newton_group.h"
#include "stratopt/solvers/core/definition.h"

namespace stratopt {
namespace {

// A metric costs the square of its size for every call, and as many calls to
// learn. Past this many variables it is block diagonal.
constexpr int64_t kLargestGroup = 100;

std::vector<NewtonGroup> MakeGroups(const AutoOptions& options, Search& search,
                                    const Fold& fold) {
  const int64_t dimension = search.space().dimension();
  // Small groups also let a tiny budget take a few steps.
  const int64_t largest = std::clamp<int64_t>(
      search.evaluator().remaining() / 16, 1, kLargestGroup);
  const int64_t count = (dimension + largest - 1) / largest;
  std::vector<NewtonGroup> groups;
  groups.reserve(count);
  for (int64_t i = 0; i < count; ++i) {
    groups.emplace_back(options, search, fold, i * dimension / count,
                        (i + 1) * dimension / count - i * dimension / count);
  }
  return groups;
}

Ending Run(const AutoOptions& options, Search& search) {
  const SearchSpace& space = search.space();
  const Fold fold(space.box(), space.length());
  std::vector<NewtonGroup> groups = MakeGroups(options, search, fold);
  Position position = {.point = fold.OutOfBox(space.start()),
                       .last_good = position.point};
  while (!std::ranges::all_of(groups, &NewtonGroup::finished)) {
    for (NewtonGroup& group : groups) {
      if (!group.Step(position)) return search.Interruption();
      if (position.sample.size() > 0 &&
          !search.Report(position.sample, group.radius())) {
        return search.Interruption();
      }
    }
  }
  return Search::Stalled(std::ranges::any_of(groups, &NewtonGroup::blocked),
                         std::max(space.shortest_step(), groups[0].radius()));
}

void Describe(AutoOptions& options, OptionTable& table) {
  table.Add("initial_step", &options.initial_step, Range::Above(0),
            "the first probes' length; auto: a quarter of a variable's size");
  table.Add(
      "scenarios", &options.scenarios, Range::Closed(1, 1e6),
      "the fewest scenarios per step; raise it to keep many workers busy");
  table.Add("learn_metric", &options.learn_metric,
            "fit the probes' shape to the curvature");
  table.Add("adapt_level", &options.adapt_level,
            "fit the probes' size to the noise");
  table.Add("line_search", &options.line_search,
            "check long steps before taking them");
  table.Add("anneal", &options.anneal,
            "let the gain fall to zero with the budget");
}

}  // namespace

Solver Auto(const AutoOptions& options) {
  return DefineSolver<AutoOptions>(
      {.name = "auto",
       .summary = "the default: a stochastic Newton method that tunes itself",
       .describe = Describe,
       .run = Run,
       .default_sampler = Sampler::kSobol},
      options);
}

}  // namespace stratopt
