#include "stratopt/solvers/auto/race/local_search.h"

#include <algorithm>
#include <cmath>

#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/local/trust_region_search.h"
#include "stratopt/solvers/auto/local/warm_start.h"
#include "stratopt/solvers/auto/newton/stochastic_newton.h"
#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/auto/race/rare_events.h"

namespace stratopt::internal {
namespace {

// Past this many variables a model is fitted so seldom that stochastic Newton
// does as well.
constexpr Eigen::Index kLargestModel = 100;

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
  if (start_.region) context_.region = *start_.region;
  context_.limited = oracle_.violations() > 0 || goal_.has_equality() ||
                     context_.region.equal.any();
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

    std::optional<Handover> handover;
    if (method_) {
      handover = co_await method_->Iterate();
    } else {
      handover = co_await Begin();
    }
    while (context_.running() && handover) {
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
  return !context_.NewtonSuits() || newton_had_limits_ ||
         (context_.options.scenarios == 1 &&
          (context_.limited || start_.x.size() <= kLargestModel));
}

void LocalSearch::Take(Candidate candidate) {
  if (!context_.running()) return;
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
  if (earlier == nullptr) co_return co_await Design(start_.x);
  std::unique_ptr<LocalModels> models;
  if (start_.region) {
    if (Modelled()) models = ModelsAround(context_, *earlier, start_.x);
  } else {
    noise_.Recall(*earlier);
    WarmStart warm =
        co_await TakeUpEarlierCalls(context_, *earlier, Modelled());
    start_.x = warm.x;
    if (warm.newton) co_return warm.newton;
    models = std::move(warm.models);
  }
  if (!models) co_return co_await Design(start_.x);

  // The earlier calls stand in for the design's probes.
  const DesignPoint point = co_await oracle_.SurveyAt(start_.x);
  const Observation center = oracle_.WithValue(point, oracle_.first_block());
  if (!std::isfinite(center.value)) co_return co_await Design(start_.x);
  if (std::ranges::count(models->points().design(), center.x,
                         &DesignPoint::x) == 0) {
    models->Add(center);
  }
  const FirstDesign design = {center, {center}, {}};
  method_ = co_await MakeTrustRegionSearch(context_, design, std::move(models));
  co_return std::nullopt;
}

Task<std::optional<Handover>> LocalSearch::Enter(Handover handover) {
  if (handover.next > Next::kStochasticNewton) {
    co_return co_await Stop(std::move(handover));
  }
  end_.reset();
  if (handover.next == Next::kFirstDesign || !context_.NewtonSuits()) {
    start_.x = context_.search.space().Project(handover.x);
    co_return co_await Design(start_.x);
  }
  if (!handover.from_warm_start && !context_.limited) {
    handover = co_await Retreat(handover);
  }
  method_ = MakeStochasticNewton(context_, handover);
  newton_had_limits_ = context_.limited;
  phase_ = Next::kStochasticNewton;
  co_return std::nullopt;
}

Task<std::optional<Handover>> LocalSearch::Design(const Vector& x) {
  phase_ = Next::kFirstDesign;
  const bool newton = context_.NewtonSuits() && !context_.limited;
  // A design and one step take fewer calls than a round of Newton's in noise.
  if (!Modelled() ||
      (newton && context_.search.search_budget() < 3 * (x.size() + 1) &&
       context_.search.remaining() <= 2 * x.size())) {
    co_await PrepareNewton(context_, x);
    co_return Handover{Next::kStochasticNewton, x};
  }
  // Probes that move every variable say too little of a limit on an output.
  if (context_.NewtonSuits() && oracle_.violations() == 0 &&
      !newton_had_limits_ && x.size() > context_.settings.newton.few_radii) {
    const bool drowned = co_await ProbesAreDrowned(context_, x);
    if (drowned) co_return Handover{Next::kStochasticNewton, x};
  }
  FirstDesign design = co_await MakeFirstDesign(context_, x);
  if (!context_.running()) co_return std::nullopt;
  if (!design.center.worked()) co_return Handover{Next::kBlocked, x, HUGE_VAL};
  context_.limited = context_.limited || oracle_.violations() > 0;
  if (context_.limited && !std::exchange(surveyed_, true)) {
    const Vector found = co_await LeaveInfeasiblePlateau(context_, design);
    if (found != x) co_return Handover{Next::kFirstDesign, found};
  }
  const Observation* best = design.BestProbe(goal_);
  if (newton && !context_.limited &&
      (best == nullptr ||
       (design.Flat(0) && (noise_.objective() == NoiseFound::kIndependent ||
                           noise_.transient_failures())))) {
    co_return Handover{Next::kStochasticNewton, x};
  }
  if (best != nullptr && design.Flat(0) &&
      goal_.Violation(design.center) == 0 && context_.RanksByCalls() &&
      !context_.limited && !context_.region.integer.all()) {
    co_return Handover{Next::kFlat, x, design.center.value};
  }
  method_ = co_await MakeTrustRegionSearch(context_, design,
                                           ModelsFrom(context_, design));
  // The calls may run out before a step has been checked.
  if (const Observation& center = FirstCenter(context_, design);
      center.x != x && context_.search.remaining() < context_.Sweeps(1)) {
    Take({.point = center, .extents = context_.FirstProbes()});
  }
  co_return std::nullopt;
}

Task<std::optional<Handover>> LocalSearch::Stop(Handover handover) {
  // Where calls within bounds have differed, the scheduler has a trend to
  // follow.
  const NoiseProfile& profile = noise_.profile(0);
  const bool trend = context_.Explores() && context_.Bounded() &&
                     (profile.low != handover.value || profile.between);
  if (handover.next == Next::kFlat && context_.leading && !trend) {
    phase_ = Next::kFlat;
    method_ = MakePlateauSurvey(context_, handover);
    co_return std::nullopt;
  }
  // Newton's method also ends where values have exploded, or it has strayed
  // among failures.
  if (phase_ == Next::kStochasticNewton && handover.next != Next::kFlat &&
      !context_.limited) {
    handover = co_await Retreat(handover);
  }
  if (handover.next == Next::kStochasticNewton) co_return handover;
  if (context_.leading && phase_ != Next::kFlat) {
    if (co_await MissedRareEvents(context_, handover)) {
      context_.limited = context_.limited || oracle_.violations() > 0;
      co_return Handover{
          context_.limited ? Next::kFirstDesign : Next::kStochasticNewton,
          handover.x};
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
  const Vector& start = context_.leading && noise_.transient_failures()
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
