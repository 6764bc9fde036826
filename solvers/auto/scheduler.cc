#include "stratopt/solvers/auto/scheduler.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/auto/global/categories.h"
#include "stratopt/solvers/auto/global/explorer.h"
#include "stratopt/solvers/auto/global/starts.h"
#include "stratopt/solvers/auto/race/differences.h"
#include "stratopt/solvers/auto/race/failure_review.h"
#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/auto/race/poll.h"
#include "stratopt/solvers/auto/race/race.h"
#include "stratopt/solvers/auto/race/rare_events.h"
#include "stratopt/solvers/auto/subproblem/lattice.h"

namespace stratopt::internal {
namespace {

// A run that pays for no call in this many turns has nothing to learn.
constexpr int kMostIdle = 60;

// What a run keeps when failures make it begin again.
struct Retreat {
  std::optional<Vector> start;
  std::vector<CategorySearch::Choice> fragile;
};

class Scheduler {
 public:
  Scheduler(const Context& context, Retreat& retreat)
      : context_(context),
        search_(context.search),
        oracle_(context.oracle),
        space_(search_.space()),
        retreat_(retreat),
        race_(context),
        explorer_(context, race_),
        global_(context.options.search == SearchScope::kGlobal) {
    if (space_.categorical().any()) {
      categories_.emplace(context, race_, retreat.fragile);
    }
  }

  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler() { oracle_.set_failure_review(nullptr); }

  // It is empty if the run is to begin again, as the retreat now says.
  Task<std::optional<Ending>> Run();

 private:
  Vector Best() const { return race_.Answer().point.x; }
  // Whether a search from afar might still find something.
  bool Unexplored() const { return global_ && !race_.minima().Exhausted(); }
  // Under common noise the archive's lowest points suit only one scenario, and
  // a round of exploring ends with a review of its own.
  bool Reviews() const {
    return !noise_.exact() && noise_.objective() != NoiseFound::kCommon &&
           race_.open() && !explorer_.rugged();
  }
  int64_t CallsForCategories() const {
    return categories_ ? categories_->CallsToClose() : 0;
  }
  Task<> Open();
  Task<bool> Continues();
  Task<> ReviewFailures();
  Task<> Descend();
  Task<> Review(int64_t calls, bool last);
  Task<> Poll(const Candidate& earlier);
  Task<> Explore();
  Task<> Confirm();
  Task<> Restart();
  Task<> MeasureSensitivity();
  bool AtTheFloor();
  bool WithinTolerance();
  Task<> Close();
  Ending End(bool idle);

  const Context& context_;
  const SchedulerSettings& settings_ = context_.settings.scheduler;
  const CommonSettings& common_ = context_.settings.common;
  Search& search_;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  NoiseModel& noise_ = oracle_.noise();
  const SearchSpace& space_;
  Retreat& retreat_;

  Race race_;
  Explorer explorer_;
  std::optional<CategorySearch> categories_;
  bool global_;
  // Whether a second search has come back to the answer, and how many have not.
  bool confirmed_ = false;
  int nearby_restarts_ = 0;

  std::vector<FlatVariable> flat_;
  // Where those were found.
  Vector flat_at_;
  // In a calibration with no noise, by differences at the answer.
  std::shared_ptr<const Sensitivity> sensitivity_;
  // The turns in a row that have left less than the tolerance to gain.
  int64_t settled_turns_ = 0;
  // Where the best point last moved to another basin, and after how many calls.
  Vector arrival_ = space_.start();
  int64_t arrival_calls_ = 0;
};

Task<std::optional<Ending>> Scheduler::Run() {
  co_await Open();
  oracle_.set_failure_review(std::bind_front(&Scheduler::ReviewFailures, this));
  if (categories_ && space_.categorical().all()) {
    co_return co_await categories_->RankAll();
  }
  int idle = 0;
  for (int turn = 0; idle < kMostIdle; ++turn) {
    if (!co_await Continues()) break;
    const int64_t calls = context_.calls();
    const bool stopped = race_.leader().stopped();
    if (explorer_.rugged() &&
        (explorer_.wait() <= 0 || confirmed_ ||
         (stopped && nearby_restarts_ > settings_.exact_restarts))) {
      co_await Explore();
    } else if (!stopped) {
      co_await Descend();
    } else if (!confirmed_ && (turn % 4 < 3 || !Unexplored())) {
      co_await Confirm();
    } else {
      co_await Restart();
    }
    co_await MeasureSensitivity();
    if (!race_.minima().Near(arrival_, Best())) {
      arrival_ = Best();
      arrival_calls_ = context_.calls();
    }
    idle = context_.calls() > calls ? 0 : idle + 1;
  }
  if (retreat_.start) co_return std::nullopt;
  oracle_.set_failure_review(nullptr);
  co_await Close();
  co_return End(idle == kMostIdle);
}

Task<bool> Scheduler::Continues() {
  if (!context_.running() || WithinTolerance()) co_return false;
  if (!confirmed_ || Unexplored()) co_return true;
  const bool noisy = co_await FindsHiddenNoise(context_, Best());
  if (!noisy) co_return false;
  confirmed_ = false;
  race_.Lead({.x = Best()});
  co_return context_.running();
}

// Once the share of failures is a constraint, the probes of a search that meets
// it still fail more often than its answer. Only another category is beyond
// that search.
Task<> Scheduler::ReviewFailures() {
  const Candidate answer = race_.Answer();
  const bool constrained = race_.leader().constrained();
  if (goal_.limits_failures() && constrained &&
      (answer.supported || !space_.categorical().any())) {
    co_return;
  }
  const Vector& x = answer.point.x;
  retreat_.start = co_await FindSaferPoint(context_, x);
  if (!retreat_.start) co_return;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (space_.categorical()[i] && (*retreat_.start)[i] != x[i]) {
      retreat_.fragile.emplace_back(i, x[i]);
    }
  }
  oracle_.Interrupt();
}

// A search that has stopped has crowded its calls too closely to show slopes.
Task<> Scheduler::MeasureSensitivity() {
  if (goal_.calibrates() && noise_.exact() && race_.leader().stopped() &&
      !space_.region().equal.any() && context_.running() &&
      !(sensitivity_ && race_.minima().Near(sensitivity_->x, Best()))) {
    sensitivity_ = co_await SensitivityByDifferences(context_, Best());
  }
}

// No misfit is below 0, so no other basin can gain more than this one leaves.
bool Scheduler::AtTheFloor() {
  const DesignPoint answer = race_.Answer().point;
  return search_.tolerance() && goal_.calibrates() && noise_.exact() &&
         race_.leader().stopped() && goal_.Violation(answer) == 0 &&
         answer.means[0] < *search_.tolerance();
}

// One estimate of the gap is often too low, so several in a row must agree.
bool Scheduler::WithinTolerance() {
  if (!search_.tolerance()) return false;
  const Candidate answer = race_.Answer();
  if (AtTheFloor()) {
    settled_turns_ = settings_.settled_turns;
    return true;
  }
  const bool small =
      answer.supported && goal_.Violation(answer.point) == 0 &&
      settings_.gap_allowance * answer.estimated_gap < *search_.tolerance();
  settled_turns_ = small ? settled_turns_ + 1 : 0;
  return settled_turns_ >= settings_.settled_turns && !explorer_.basins_left();
}

// The calls that were held back go to a last review, or else to the leader.
Task<> Scheduler::Close() {
  search_.HoldBack(0);
  if (settled_turns_ >= settings_.settled_turns) co_return;
  if (CallsForCategories() > 0 && oracle_.Resume()) {
    co_await categories_->Close();
    oracle_.Interrupt();
    co_return;
  }
  if (!Reviews() || search_.iterations() == 0 || !oracle_.Resume()) co_return;
  const int64_t calls = context_.calls();
  co_await Review(search_.remaining(), /*last=*/true);
  if (context_.calls() == calls && !race_.leader().constrained()) {
    co_await race_.leader().Advance(search_.remaining());
  }
  oracle_.Interrupt();
}

Task<> Scheduler::Open() {
  const std::optional<Vector> start = std::exchange(retreat_.start, {});
  if (start || categories_) race_.Lead({.x = start.value_or(space_.start())});
  if (start) race_.Report();
  if (start && retreat_.fragile.empty()) co_return;
  const Archive* earlier = search_.earlier().archive.any_worked()
                               ? &search_.earlier().archive
                               : nullptr;
  if (categories_) {
    co_await categories_->Open(earlier);
  } else if (earlier == nullptr && oracle_.start_points()[0].defined()) {
    race_.Lead(co_await explorer_.ChooseStart());
  } else if (earlier == nullptr) {
    const Vector x = co_await FindDefinedPoint(context_);
    race_.Lead({x});
  } else {
    race_.Lead({.x = space_.start(), .earlier = earlier});
  }
}

// The periods grow with the run, so what comes between them costs a small
// share.
Task<> Scheduler::Descend() {
  confirmed_ = false;
  const Candidate earlier = race_.Answer();
  // The smallest budgets have none to spare from the first steps.
  const bool reviews =
      global_ && Reviews() && !race_.leader().constrained() &&
      search_.budget() - search_.reserve() > context_.Sweeps(common_.period);
  const int64_t closing = CallsForCategories();
  search_.HoldBack(
      closing > 0 || !reviews
          ? closing
          : std::llround(std::sqrt(search_.budget()) * settings_.last_review));
  const int64_t calls =
      explorer_.rugged()
          ? explorer_.wait()
          : std::max<int64_t>(
                context_.Sweeps(common_.period),
                context_.calls() *
                    (search_.tolerance() ? 1 : settings_.period_fifths) / 5);
  co_await race_.leader().Advance(calls);
  const bool may_stall = noise_.exact() && race_.leader().constrained();
  if (context_.calls() >
          context_.Sweeps(settings_.least_for_poll / (may_stall ? 3 : 1)) ||
      race_.leader().stopped()) {
    co_await Poll(earlier);
  }
  if (Reviews() && context_.running() && race_.leader().reported()) {
    co_await Review(std::max<int64_t>(4, calls / settings_.calls_per_review),
                    /*last=*/false);
  }
  co_await explorer_.LookForBasins();
}

// In noise a search can walk away from a good point. This sets its candidate
// beside those that seem better by more than selection bias explains.
Task<> Scheduler::Review(int64_t calls, bool last) {
  const Candidate answer = race_.leader().candidate();
  // The least of n normal draws is about this many deviations low.
  const double bias = std::sqrt(2 * std::log(context_.calls())) *
                      std::fmin(answer.noise, oracle_.PureError());
  // Without bounds the archive's points are all probes of this one search.
  const bool lenient = last && context_.Bounded();
  const double margin = (lenient ? settings_.last_bias_share : 1) * bias;
  const auto lower = [&](const DesignPoint& point) {
    return point.means[0] + margin / std::sqrt(point.calls) <
           answer.point.means[0];
  };
  std::vector<Start> starts =
      Contenders(oracle_, race_.minima().widths(), calls, lower);
  std::erase_if(starts, [&](const Start& each) { return !lower(each.known); });
  starts.resize(
      std::min<size_t>(starts.size(), 1 + calls / settings_.calls_per_rival));
  for (Start& start : starts) {
    if (answer.extents.size() > 0) {
      start.radii = common_.narrowing * answer.extents;
    }
  }
  calls = std::min(calls, search_.remaining());
  const double errors =
      lenient ? context_.settings.race.slight_lead : context_.ClearLead();
  co_await race_.Consider(starts, calls, errors);
}

// Where a model is misled, moving one variable at a time may still gain.
Task<> Scheduler::Poll(const Candidate& earlier) {
  const Candidate answer = race_.Answer();
  const Vector& x = answer.point.x;
  LocalSearch& leader = race_.leader();
  std::vector<FlatVariable> flat = co_await FindFlatVariables(context_, answer);
  if (!context_.running()) co_return;
  flat_ = std::move(flat);
  flat_at_ = x;
  if (search_.remaining() < context_.calls() / 10) co_return;
  Vector better = x;
  for (const FlatVariable& variable : flat_) {
    better =
        (co_await BeyondTheEdge(context_, better, variable)).value_or(better);
  }
  // Among the kinks of a limit a search creeps, and never quite stalls.
  const bool may_creep =
      oracle_.violations() > 0 &&
      context_.calls() > context_.Sweeps(settings_.least_for_poll);
  if (noise_.exact() && leader.constrained() &&
      !goal_.Beats(
          answer.point, earlier.point,
          may_creep ? settings_.creeping_share : settings_.near_enough)) {
    const Vector end = co_await SearchCoordinates(context_, x);
    const std::vector<Start> starts = {
        {end, settings_.nearby_radius * context_.scaling.sizes()}};
    if (co_await race_.Consider(starts, 0, 0)) co_return;
  }
  if (better == x) co_return;
  if (leader.stopped()) {
    const Start start = {better};
    co_await race_.Challenge(start, settings_.near_enough, false);
  } else {
    leader.Shift(x, better);
  }
}

Task<> Scheduler::Explore() {
  search_.HoldBack(CallsForCategories());
  co_await explorer_.Round();
  // The winner may suit one scenario, on which some variable has no effect.
  if (noise_.objective() == NoiseFound::kCommon) {
    co_await race_.leader().Advance(explorer_.wait() / 5);
    co_await Poll(race_.Answer());
  }
  const bool moved = co_await explorer_.Conclude();
  if (moved) confirmed_ = false;

  nearby_restarts_ = 0;
}

// A search from close by escapes a saddle, or a stop that came too soon. It
// confirms the minimum only by coming back to the same value.
Task<> Scheduler::Confirm() {
  const Vector x = Best();
  const bool exact = !noise_.any();
  const bool constrained = race_.leader().constrained();
  const Region region = space_.WithCategoriesOf(x, space_.region());
  const Vector& sizes = context_.scaling.sizes();
  const double allowance =
      constrained || nearby_restarts_ >= settings_.exact_restarts
          ? settings_.near_enough
          : 0;
  Start start = {RandomPoint(
      BoxAround(context_, x,
                std::pow(0.1, constrained ? 2 : 1 + nearby_restarts_ % 3)),
      search_.stream())};
  ++nearby_restarts_;
  if (region.integer.all()) {
    start = {x, 1e-9 * sizes};
  } else if (constrained) {
    const Region rest = region.WithIntegersFixed(x);
    start = {rest.Nearest(start.x, sizes).value_or(x),
             settings_.nearby_radius * sizes, rest};
  } else if (explorer_.rugged() || !global_) {
    start = {x + (start.x - x) / 10, settings_.nearby_radius * sizes};
  }
  start.x = space_.Project(start.x);
  Outcome outcome = co_await race_.Challenge(start, allowance, false);
  // A step in an integer may pay only once the other variables have followed
  // it.
  for (const Vector& next :
       Neighbours(region, {x, SectionOf(sizes.asDiagonal(), region)})) {
    if (outcome != Outcome::kTied || region.integer.all()) break;
    start = {next, settings_.neighbour_radius * sizes,
             region.WithIntegersFixed(next)};
    if (co_await race_.Challenge(start, allowance, false) == Outcome::kWon) {
      outcome = Outcome::kWon;
    }
  }
  if (outcome == Outcome::kTied && categories_) {
    if (!co_await categories_->Confirm()) outcome = Outcome::kWon;
  }
  if (outcome == Outcome::kWon) nearby_restarts_ = 0;
  // An answer that was taken for exact may have come by chance.
  confirmed_ =
      outcome == Outcome::kTied && context_.running() && exact == !noise_.any();
}

Task<> Scheduler::Restart() {
  const bool exact = !noise_.any();
  const Start start = {space_.Project(
      RandomPoint(BoxAround(context_, Best(), 2), search_.stream()))};
  if (co_await race_.Challenge(start, settings_.near_enough, true) ==
          Outcome::kWon ||
      exact != !noise_.any()) {
    confirmed_ = false;
    nearby_restarts_ = 0;
  }
}

Ending Scheduler::End(bool idle) {
  Ending ending = search_.Interruption();
  // The last calls may have found a better point.
  if (noise_.exact() && Best() != search_.latest().x &&
      search_.iterations() > 0 && ending.termination != Termination::kStopped) {
    race_.Report();
    ending = search_.Interruption();
  }
  const Minima& minima = race_.minima();
  // A run that was still looking for a better basin has not converged, unless
  // it has spent three quarters of its calls on that in vain.
  const bool basins_left =
      explorer_.basins_left() && !context_.running() &&
      context_.calls() < settings_.vain_ratio * arrival_calls_;
  if (confirmed_ && !basins_left &&
      (context_.running() || ending.termination == Termination::kBudget)) {
    ending =
        race_.leader().blocked()
            ? Search::Stalled(/*blocked=*/true, 0)
            : Ending{Termination::kConverged,
                     minima.searches() == 0
                         ? "a second search, from nearby, found nothing better"
                         : absl::StrCat(
                               "searches from nearby, and ", minima.searches(),
                               " from further away, found nothing better")};
  } else if (context_.running() && settled_turns_ >= settings_.settled_turns) {
    ending = {Termination::kTolerance,
              absl::StrCat("more calls are unlikely to gain ",
                           search_.tolerance().value_or(0))};
  } else if (idle) {
    ending = {Termination::kBudget, "the search has no new point to try"};
  }
  ending.message += RareEventCaveats(oracle_, search_.budget());
  ending.basins_left = explorer_.basins_left() && !AtTheFloor();
  if (!oracle_.undefined().empty()) {
    ending.notes.push_back(oracle_.undefined());
  }
  if (const Candidate& last = race_.leader().candidate();
      minima.Near(last.point.x, search_.latest().x)) {
    ending.sensitivity = last.sensitivity;
  }
  if (sensitivity_ && minima.Near(sensitivity_->x, search_.latest().x)) {
    ending.sensitivity = sensitivity_;
  }
  for (const FlatVariable& variable : flat_) {
    if (minima.Near(flat_at_, Best())) {
      ending.flat_variables.push_back(variable.index);
    }
  }
  ending.other_minima =
      minima.Others(race_.Answer().point, oracle_.start_points()[0]);
  return ending;
}

}  // namespace

Task<Ending> RunAuto(Search& search, const AutoOptions& options,
                     const AutoSettings& settings) {
  Oracle oracle(search);
  co_await oracle.Open();
  VariableScaling scaling(search.space(), oracle, settings);
  Context context = {search, options, settings, oracle, scaling};
  if (options.initial_step) {
    context.first_radii =
        Vector::Constant(search.space().dimension(), *options.initial_step);
  }
  // All that was found before failures became a constraint is suspect.
  for (Retreat retreat;;) {
    Scheduler scheduler(context, retreat);
    if (std::optional<Ending> ending = co_await scheduler.Run()) {
      co_return *std::move(ending);
    }
    oracle.Restart();
    search.HoldBack(0);
  }
}

}  // namespace stratopt::internal
