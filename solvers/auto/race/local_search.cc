#include "stratopt/solvers/auto/race/local_search.h"

#include <algorithm>
#include <cmath>

#include "stratopt/solvers/auto/calibration/gauss_newton.h"
#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/constrained/sqp_search.h"
#include "stratopt/solvers/auto/local/pooling.h"
#include "stratopt/solvers/auto/local/sample_path_search.h"
#include "stratopt/solvers/auto/local/warm_start.h"
#include "stratopt/solvers/auto/newton/stochastic_newton.h"
#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/auto/race/rare_events.h"

namespace stratopt::internal {
namespace {

// Past this many variables a fit takes several milliseconds.
constexpr Eigen::Index kLargestModel = 50;

// Without a first design, finds out cheaply what one would have.
Task<> PrepareNewton(Context& context, const Vector& start) {
  for (Eigen::Index i = 0; i < start.size(); ++i) {
    while (context.scaling.Enlarge(i)) {
    }
  }
  Oracle& oracle = context.oracle;
  for (int attempt = 0;
       attempt < 2 && context.noise.objective() == NoiseFound::kUnknown;
       ++attempt) {
    Vector x =
        context.FirstProbes() / std::sqrt(static_cast<double>(start.size()));
    for (double& offset : x) offset *= context.search.stream().Uniform(-1, 1);
    co_await oracle.Value(start + x);
    co_await oracle.Repeat(start + x);
  }
}

// Transient failures can make a few calls look infeasible, but then they strike
// `base` too.
bool Worse(const Sample& point, const Sample& base) {
  if (point.mostly_worked()) return Difference(point, base).mean > 0;
  return 5 * point.moments.count() < 3 * base.moments.count();
}

// Whether the misfit is all that there is to model, in a region that its steps
// can keep to.
bool Calibrates(const Context& context) {
  const SearchSpace& space = context.search.space();
  const Goal& goal = context.goal;
  return goal.calibrates() && goal.response_count() == 1 &&
         !goal.limits_failures() && !space.nonlinear() &&
         !space.region().integer.any() && !space.region().equal.any();
}

// Whether a search from `x` must deal with more than bounds at once.
bool BeginsConstrained(const Context& context, const Vector& x) {
  const Region& region = context.search.space().region();
  if (context.goal.composite() || context.search.space().nonlinear() ||
      context.goal.has_equality() || region.integer.any() ||
      region.equal.any() || context.search.space().proportional().any() ||
      context.oracle.violations() > 0) {
    return true;
  }
  const Vector reach =
      2 * (region.normals.transpose() * context.FirstProbes().asDiagonal())
              .rowwise()
              .norm();
  return ((region.normals.transpose() * x + reach).array() >
          region.limits.array())
      .any();
}

}  // namespace

LocalSearch::LocalSearch(const Context& shared, Start start,
                         std::function<void()> on_iteration)
    : context_(shared),
      oracle_(shared.oracle),
      start_(std::move(start)),
      on_iteration_(std::move(on_iteration)) {
  // No model spans categories, so each search keeps to those of its start.
  if (const SearchSpace& space = context_.search.space();
      space.categorical().any()) {
    start_.x = space.Project(start_.x);
    start_.region = space.WithCategoriesOf(
        start_.x, start_.region.value_or(space.region()));
  }
  if (start_.radii) context_.first_radii = start_.radii;
  context_.anchored = !start_.radii && !start_.region &&
                      start_.x == context_.search.space().start();
  context_.offer = [this](Candidate candidate) { Take(std::move(candidate)); };

  candidate_ = {.point = oracle_.Known(start_.x).value_or(
                    EmptyPoint(start_.x, goal_.response_count())),
                .extents = context_.FirstProbes(),
                .estimated_gap = NAN,
                .supported = oracle_.violations() == 0 || !noise_.any()};
}

Task<> LocalSearch::Advance(int64_t calls) {
  for (const int64_t before = calls_;
       context_.running() && !stopped() && calls_ - before < calls;) {
    calls_before_ = context_.calls();
    violations_before_ = oracle_.violations();
    std::optional<Handover> handover;
    if (method_) {
      handover = co_await method_->Iterate();
    } else {
      handover = co_await Begin();
    }
    while (context_.running() && (handover || MetConstraint())) {
      if (MetConstraint()) handover = {Next::kConstrained, candidate_.point.x};
      handover = co_await Enter(*handover);
    }
    calls_ += context_.calls() - calls_before_;
  }
}

void LocalSearch::Shift(const Vector& x, const Vector& better) {
  context_.shift = (x.array() != better.array()).select(better, NAN);
  for (Eigen::Index i = 0; i < candidate_.extents.size(); ++i) {
    if (x[i] != better[i]) {
      context_.longest_probes[i] =
          context_.settings.common.narrowing * candidate_.extents[i];
    }
  }
}

bool LocalSearch::Modelled() const {
  return start_.x.size() <= kLargestModel && context_.options.scenarios == 1;
}

bool LocalSearch::MetConstraint() const {
  return !constrained_ && oracle_.violations() > violations_before_ &&
         !Calibrates(context_);
}

void LocalSearch::Take(Candidate candidate) {
  // A method that knows only bounds may have stepped over a constraint.
  if (!context_.running() || MetConstraint()) return;
  // Recent progress suggests that more is to come, whatever the model says.
  const int64_t calls = calls_ + context_.calls() - calls_before_;
  if (progress_.empty()) progress_.emplace_back(0, 0);
  while (progress_.size() > 1 && 2 * progress_[1].first < calls) {
    progress_.pop_front();
  }
  candidate.estimated_gap += context_.decrease - progress_.front().second;
  if (calls > progress_.back().first + calls / 16) {
    progress_.emplace_back(calls, context_.decrease);
  }
  candidate_ = std::move(candidate);
  on_iteration_();
}

Task<std::optional<Handover>> LocalSearch::Begin() {
  const Archive* earlier = start_.earlier;
  if (earlier != nullptr && !start_.region) noise_.Recall(*earlier);
  if (earlier != nullptr && !start_.region &&
      !context_.search.space().restriction().empty()) {
    const Vector x = context_.search.space().Project(
        BestEarlierPoint(context_.search, noise_.any()));
    const DesignPoint point = co_await oracle_.SurveyAt(x);
    if (!point.worked()) earlier = nullptr;
    if (point.worked() && BeginsConstrained(context_, x)) start_.x = x;
  }
  if (Calibrates(context_)) {
    method_ = co_await MakeGaussNewton(context_, start_.x, earlier);
    co_return std::nullopt;
  }
  constrained_ = start_.region || BeginsConstrained(context_, start_.x);
  if (constrained_) {
    method_ = co_await MakeSqpSearch(
        context_, start_.region.value_or(context_.search.space().region()),
        start_.x, earlier);
    co_return std::nullopt;
  }
  if (earlier == nullptr) co_return co_await Design(start_.x);
  WarmStart warm = co_await TakeUpEarlierCalls(context_, *earlier, Modelled());
  start_.x = warm.x;
  if (warm.newton) co_return warm.newton;
  if (!warm.model) co_return co_await Design(warm.x);
  // The earlier calls stand in for the design's probes.
  Observation center = {warm.x, warm.model->value()};
  if (!noise_.noisy()) center.value = co_await oracle_.Value(warm.x);
  const FirstDesign design = {center, {center.value}, {{center, center}}};
  exact_model_ = noise_.objective() != NoiseFound::kIndependent;
  method_ = co_await MakeSamplePathSearch(
      context_, design, model_.emplace(*std::move(warm.model)));
  co_return std::nullopt;
}

Task<std::optional<Handover>> LocalSearch::Enter(Handover handover) {
  // Values that were taken for exact need another model.
  if (std::exchange(exact_model_, false) && !MetConstraint() &&
      noise_.objective() == NoiseFound::kIndependent) {
    co_return co_await Design(handover.x);
  }
  if (goal_.composite() && handover.next < Next::kConverged) {
    if (Calibrates(context_)) {
      method_ = co_await MakeGaussNewton(context_, handover.x, nullptr);
      co_return std::nullopt;
    }
    handover.next = Next::kConstrained;
  }
  const Next next = handover.next;
  switch (next) {
    case Next::kFirstDesign:
      start_.x = handover.x;
      co_return co_await Design(handover.x);
    case Next::kPooling:
      method_ = MakePooling(context_, *model_);
      break;
    case Next::kStochasticNewton:
      if (!handover.from_warm_start) handover = co_await Retreat(handover);
      method_ = MakeStochasticNewton(context_, handover);
      break;
    case Next::kConstrained:
      constrained_ = true;
      end_.reset();
      method_ = co_await MakeSqpSearch(
          context_, start_.region.value_or(context_.search.space().region()),
          context_.search.space().Project(handover.x), &archive_);
      break;
    default:
      co_return co_await Stop(std::move(handover));
  }
  phase_ = next;
  co_return std::nullopt;
}

Task<std::optional<Handover>> LocalSearch::Design(const Vector& x) {
  phase_ = Next::kFirstDesign;
  // A design and one step take fewer calls than a round of Newton's in noise.
  if (!Modelled() || (context_.search.search_budget() < 3 * (x.size() + 1) &&
                      context_.search.remaining() <= 2 * x.size())) {
    co_await PrepareNewton(context_, x);
    co_return Handover{Next::kStochasticNewton, x};
  }
  const FirstDesign design = co_await MakeFirstDesign(context_, x);
  if (!context_.running() || MetConstraint()) co_return std::nullopt;
  if (std::isinf(design.center.value)) {
    co_return Handover{Next::kBlocked, x, HUGE_VAL};
  }
  if (design.LowestProbe() == nullptr) {
    co_return Handover{Next::kStochasticNewton, x};
  }
  const bool independent = noise_.objective() == NoiseFound::kIndependent;
  if (design.Flat()) {
    co_return Handover{independent || noise_.transient_failures()
                           ? Next::kStochasticNewton
                           : Next::kFlat,
                       x, design.center.value};
  }
  exact_model_ = !independent;
  method_.reset();
  method_ = co_await MakeSamplePathSearch(
      context_, design, model_.emplace(ModelFrom(context_, design)));
  // The calls may run out before a step has been checked.
  if (context_.search.remaining() < context_.Sweeps(1) &&
      model_->center() != x) {
    const Observation& lowest = *design.LowestProbe();
    Take({.point = oracle_.Predicted(lowest.x, lowest.value, 1),
          .extents = context_.FirstProbes()});
  }
  co_return std::nullopt;
}

Task<std::optional<Handover>> LocalSearch::Stop(Handover handover) {
  // Where calls within bounds have differed, the scheduler has a trend to
  // follow.
  const NoiseProfile& profile = noise_.profile(0);
  const bool trend = context_.Explores() && context_.Bounded() &&
                     (profile.low != handover.value || profile.between);
  if (handover.next == Next::kFlat && leading_ && !trend) {
    phase_ = Next::kFlat;
    method_ = MakePlateauSurvey(context_, handover);
    co_return std::nullopt;
  }
  // Newton's method also ends where values have exploded, or it has strayed
  // among failures.
  if (phase_ == Next::kStochasticNewton && handover.next != Next::kFlat) {
    handover = co_await Retreat(handover);
  }
  if (handover.next == Next::kStochasticNewton) co_return handover;
  if (leading_ && phase_ != Next::kFlat) {
    const Next again =
        constrained_ ? Next::kConstrained : Next::kStochasticNewton;
    if (co_await MissedRareEvents(context_, handover)) {
      co_return Handover{again, handover.x};
    }
  }
  end_ = handover.next;
  candidate_.estimated_gap = 0;
  co_return std::nullopt;
}

// One scenario, or a few, can lead to where the mean is worse or most calls
// fail. This goes back towards the start until neither is so.
Task<Handover> LocalSearch::Retreat(Handover handover) {
  // Only the user's start is known to work.
  const Vector& start = leading_ && noise_.transient_failures()
                            ? context_.search.space().start()
                            : start_.x;
  const int64_t calls = context_.calls();
  const bool long_trusted = noise_.objective() == NoiseFound::kCommon &&
                            calls > settings_.long_trust * (start.size() + 1);
  if (handover.x == start ||
      !(long_trusted || noise_.transient_failures() || noise_.rare())) {
    co_return handover;
  }
  const int64_t count = std::clamp<int64_t>(
      calls / (noise_.rare() ? 2 : settings_.calls_per_check),
      noise_.transient_failures() ? settings_.least_check_amid_failures
                                  : settings_.least_check,
      32);
  const Scenarios scenarios = context_.search.NextScenarios(count);
  const Sample base = co_await oracle_.SampleAt(start, count, scenarios);
  for (int halvings = 0; halvings < 4 && context_.running(); ++halvings) {
    const Sample here = co_await oracle_.SampleAt(handover.x, count, scenarios);
    if (!context_.running() || !Worse(here, base)) co_return handover;
    handover = {Next::kStochasticNewton, (handover.x + start) / 2};
  }
  co_return {Next::kStochasticNewton, start};
}

}  // namespace stratopt::internal
