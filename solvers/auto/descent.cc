#include "stratopt/solvers/auto/descent.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "stratopt/solvers/auto/averaging.h"
#include "stratopt/solvers/auto/first_design.h"
#include "stratopt/solvers/auto/pooling.h"
#include "stratopt/solvers/auto/rare_events.h"
#include "stratopt/solvers/auto/stepping.h"
#include "stratopt/solvers/auto/warm_start.h"

namespace stratopt::internal {
namespace {

// Past this many variables a fit takes several milliseconds.
constexpr Eigen::Index kLargestModel = 50;

bool UsesModel(const Context& context) {
  const Eigen::Index dimension = context.search.space().dimension();
  return dimension <= kLargestModel && context.options.scenarios == 1 &&
         context.search.evaluator().budget() >= 3 * (dimension + 1);
}

// Without a first design, finds out cheaply what one would have.
void PrepareAveraging(Context& context, const Vector& start) {
  for (Eigen::Index i = 0; i < start.size(); ++i) {
    while (context.leash.Enlarge(i)) {
    }
  }
  Oracle& oracle = context.oracle;
  for (int attempt = 0; attempt < 2 && oracle.noise() == NoiseKind::kUnseen;
       ++attempt) {
    Vector x =
        context.FirstProbes() / std::sqrt(static_cast<double>(start.size()));
    for (double& offset : x) offset *= context.search.stream().Uniform(-1, 1);
    const double value = oracle.Value(start + x);
    oracle.Compare(value, oracle.FreshValue(start + x));
  }
}

Handover DescendByModel(Context& context, const Vector& start);

Handover StepAndPool(Context& context, const FirstDesign& design,
                     LocalModel& model) {
  const bool exact = context.oracle.noise() != NoiseKind::kIndependent;
  const Handover handover = RunStepping(context, design, model);
  // Values that were taken for exact need another model.
  if (exact && context.oracle.noise() == NoiseKind::kIndependent &&
      context.running()) {
    return DescendByModel(context, handover.x);
  }
  return handover.next == Next::kPooling ? RunPooling(context, model)
                                         : handover;
}

Handover DescendByModel(Context& context, const Vector& start) {
  const FirstDesign design = MakeFirstDesign(context, start);
  if (!context.running()) return {Next::kInterrupted};
  if (std::isinf(design.center.value)) return {Next::kBlocked, start, HUGE_VAL};
  if (design.LowestProbe() == nullptr) return {Next::kAveraging, start};
  if (design.Flat()) {
    const bool by_chance = context.oracle.noise() == NoiseKind::kIndependent ||
                           context.oracle.had_accident();
    return {by_chance ? Next::kAveraging : Next::kFlat, start,
            design.center.value};
  }
  LocalModel model = ModelFrom(context, design);
  return StepAndPool(context, design, model);
}

// Accidents can make a few calls look infeasible, but then they strike `base`
// too.
bool Worse(const Sample& point, const Sample& base) {
  if (point.mostly_worked()) return Difference(point, base).mean > 0;
  return 5 * point.moments.count() < 3 * base.moments.count();
}

// One scenario, or a few, can lead to where the mean is worse or most calls
// fail. This goes back towards `start` until neither is so.
Handover Retreat(Context& context, const Vector& start, Handover handover) {
  Oracle& oracle = context.oracle;
  const int64_t calls = context.search.evaluator().calls();
  const bool long_trusted =
      oracle.noise() == NoiseKind::kCommon && calls > 12 * (start.size() + 1);
  if (handover.x == start ||
      !(long_trusted || oracle.had_accident() || oracle.rare_noise())) {
    return handover;
  }
  const int64_t count =
      std::clamp<int64_t>(calls / (oracle.rare_noise() ? 2 : 32),
                          oracle.had_accident() ? 12 : 4, 32);
  const Scenarios scenarios = oracle.NextScenarios(count);
  const std::vector<Sample> base =
      oracle.Samples({&start, 1}, scenarios, count);
  for (int halvings = 0; halvings < 4 && context.running(); ++halvings) {
    const std::vector<Sample> here =
        oracle.Samples({&handover.x, 1}, scenarios, count);
    if (!context.running() || !Worse(here[0], base[0])) return handover;
    handover = {Next::kAveraging, (handover.x + start) / 2};
  }
  return {Next::kAveraging, start};
}

Handover Average(Context& context, const Vector& start, Handover handover) {
  handover = Retreat(context, start, handover);
  while (handover.next == Next::kAveraging) {
    handover = RunAveraging(context, handover);
    // It also ends where values have exploded, or it has strayed among
    // failures.
    if (handover.next == Next::kConverged || handover.next == Next::kBlocked) {
      handover = Retreat(context, start, handover);
    }
  }
  return handover;
}

// Whether a search that has stopped was misled by noise that seldom shows.
bool MissedRareEvents(Context& context, const Handover& end) {
  if (end.next == Next::kInterrupted || end.next == Next::kFlat ||
      context.incumbent.defending()) {
    return false;
  }
  if (context.oracle.noise() != NoiseKind::kCommon) {
    return !StaysNoiseFree(context, end.x, end.value);
  }
  if (end.next != Next::kConverged || ScenariosAgree(context, end.x)) {
    return false;
  }
  context.oracle.NoteRareNoise();
  return true;
}

Handover Conclude(Context& context, const Vector& start, Handover handover) {
  if (handover.next == Next::kAveraging) {
    handover = Average(context, start, handover);
  }
  while (MissedRareEvents(context, handover)) {
    handover = Average(context, start, {Next::kAveraging, handover.x});
  }
  return handover;
}

}  // namespace

Handover Descend(Context& context, const Vector& start) {
  if (UsesModel(context)) {
    return Conclude(context, start, DescendByModel(context, start));
  }
  PrepareAveraging(context, start);
  return Conclude(context, start, {Next::kAveraging, start});
}

Handover DescendFromEarlierCalls(Context& context) {
  WarmStart warm = TakeUpEarlierCalls(
      context, context.search.space().dimension() <= kLargestModel &&
                   context.options.scenarios == 1);
  if (!context.running()) return {Next::kInterrupted};
  if (warm.averaging) {
    const Handover end = RunAveraging(context, *warm.averaging);
    return end.next == Next::kContradicted ? Descend(context, end.x)
                                           : Conclude(context, warm.x, end);
  }
  if (!warm.model) return Descend(context, warm.x);
  // The earlier calls stand in for the design's probes.
  const Observation center = {warm.x, context.oracle.noisy()
                                          ? warm.model->value()
                                          : context.oracle.Value(warm.x)};
  const FirstDesign design = {center, {center.value}, {{center, center}}};
  return Conclude(context, warm.x, StepAndPool(context, design, *warm.model));
}

}  // namespace stratopt::internal
