#include "stratopt/solvers/baselines/random_search.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "stratopt/solvers/common/checkpoint.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

Vector GlobalPoint(const SearchSpace& space, Stream& stream) {
  Vector x(space.dimension());
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    const double lower = space.box().lower[i];
    const double upper = space.box().upper[i];
    x[i] = upper - lower < space.longest_step()
               ? stream.Uniform(lower, upper)
               : stream.Normal(space.start()[i], space.length());
  }
  return x;
}

Vector LocalPoint(Vector x, const SearchSpace& space, Stream& stream) {
  const double deviation = space.length() * std::pow(0.01, stream.Uniform()) /
                           std::sqrt(static_cast<double>(x.size()));
  for (double& coordinate : x) coordinate += stream.Normal(0, deviation);
  return x;
}

Ending Run(const RandomSearchOptions& options, Search& search) {
  Evaluator& evaluator = search.evaluator();
  Sample best = evaluator.NewSample(search.space().start());
  int64_t size = best.scenarios->Round(
      options.sample_size.value_or(search.SampleSizeFor(100)));
  Checkpoint checkpoint(search);
  while (true) {
    double no_step = 0;
    if (options.recheck && !checkpoint.Review(best, no_step)) {
      return search.Interruption();
    }
    size = std::max(size, checkpoint.least_size());
    std::vector<Sample> points;
    for (int64_t i = 0; i < options.batch_size; ++i) {
      const bool global = search.stream().Uniform() < options.global_share;
      points.push_back(evaluator.NewSample(
          global ? GlobalPoint(search.space(), search.stream())
                 : LocalPoint(best.x, search.space(), search.stream()),
          best.scenarios));
    }
    // Under independent noise the best point may just have been lucky, so it
    // goes on being sampled.
    std::vector<Growth> batch = {
        {&best, evaluator.noise().common() ? size : best.size() + size}};
    for (Sample& point : points) batch.push_back({&point, size});
    if (!evaluator.Grow(batch)) return search.Interruption();
    for (Sample& point : points) {
      if (Difference(point, best).mean < 0) best = std::move(point);
    }
    if (!search.Report(best, NAN)) return search.Interruption();
  }
}

void Describe(RandomSearchOptions& options, OptionTable& table) {
  table.Add("sample_size", &options.sample_size, Range::Closed(1, 1e9),
            "calls per point; auto: from the budget");
  table.Add("batch_size", &options.batch_size, Range::Closed(1, 1e4),
            "points drawn at a time");
  table.Add("recheck", &options.recheck,
            "undo progress that a larger common sample does not confirm");
  table.Add("global_share", &options.global_share, Range::Closed(0, 1),
            "share of points drawn from the whole region, not around the best");
}

}  // namespace

Solver RandomSearch(const RandomSearchOptions& options) {
  return DefineSolver<RandomSearchOptions>(
      {"random-search",
       "random points, near the best and anywhere",
       Describe,
       Run,
       nullptr,
       {{"paper", PureRandomSearchOptions()}}},
      options);
}

}  // namespace stratopt
