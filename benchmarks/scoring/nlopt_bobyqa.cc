#include "stratopt/benchmarks/scoring/nlopt_bobyqa.h"

#include <nlopt.h>

#include <cmath>
#include <memory>

#include "absl/cleanup/cleanup.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

struct BobyqaOptions {
  int64_t sweeps;
  bool rescale = true;
};

struct State {
  Search& search;
  nlopt_opt optimizer;
  Scenarios scenarios;
  int64_t size;
  double best = HUGE_VAL;
  bool interrupted = false;
};

double Objective(unsigned dimension, const double* x, double* /*gradient*/,
                 void* data) {
  State& state = *static_cast<State*>(data);
  Sample sample = state.search.evaluator().NewSample(Vector::Map(x, dimension),
                                                     state.scenarios);
  state.interrupted =
      state.interrupted || !state.search.evaluator().Grow(sample, state.size);
  if (!state.interrupted && sample.estimate().mean < state.best) {
    state.best = sample.estimate().mean;
    state.interrupted = !state.search.Report(sample, NAN);
  }
  if (state.interrupted) nlopt_force_stop(state.optimizer);
  return state.interrupted ? state.best : sample.estimate().mean;
}

Ending Run(const BobyqaOptions& options, Search& search) {
  const SearchSpace& space = search.space();
  nlopt_opt optimizer =
      nlopt_create(NLOPT_LN_BOBYQA, static_cast<unsigned>(space.dimension()));
  const absl::Cleanup destroy = [=] { nlopt_destroy(optimizer); };
  State state = {search, optimizer, search.evaluator().NewScenarios(),
                 search.SampleSizeFor(options.sweeps)};
  nlopt_set_min_objective(optimizer, Objective, &state);
  nlopt_set_lower_bounds(optimizer, space.box().lower.data());
  nlopt_set_upper_bounds(optimizer, space.box().upper.data());
  const Vector steps = ((space.box().upper - space.box().lower) / 4)
                           .cwiseMin(space.first_step());
  nlopt_set_initial_step(optimizer, steps.data());
  Vector x = space.start();
  double value = 0;
  nlopt_optimize(optimizer, x.data(), &value);
  return state.interrupted ? search.Interruption()
                           : Ending{Termination::kConverged, "NLopt stopped"};
}

}  // namespace

Solver NloptBobyqa(int64_t sweeps) {
  return DefineSolver<BobyqaOptions>(
      {"nlopt-bobyqa", "NLopt's BOBYQA on a fixed sample",
       [](BobyqaOptions&, OptionTable&) {}, Run},
      {sweeps});
}

}  // namespace stratopt
