#include "stratopt/solvers/auto/scheduler.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/auto/calibration/differences.h"
#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/constrained/lattice.h"
#include "stratopt/solvers/auto/global/categories.h"
#include "stratopt/solvers/auto/global/explorer.h"
#include "stratopt/solvers/auto/global/starts.h"
#include "stratopt/solvers/auto/race/failure_review.h"
#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/auto/race/poll.h"
#include "stratopt/solvers/auto/race/race.h"
#include "stratopt/solvers/auto/race/rare_events.h"
#include "stratopt/solvers/auto/race/selector.h"

namespace stratopt::internal {
namespace {

// The calls for the last review, over the budget's square root.
constexpr double kLastReview = 0.9;
constexpr int64_t kNeighbourCalls = 4;
// After this many tries a search from nearby need only come within a millionth
// of the whole descent, since on a kink no two stop at quite the same value.
constexpr int kExactingNudges = 3;
constexpr double kNearEnough = 1e-6;
// A run that pays for no call in this many turns has nothing to learn.
constexpr int kMostIdle = 60;
// In calls over d + 1: the first spell of descent, and the least before a poll.
constexpr double kFirstSpell = 4;
constexpr double kLeastForPoll = 30;
// A run stops for its tolerance once this many times its estimated gap has been
// under that for this many turns.
constexpr double kGapAllowance = 2;
constexpr int kSettledTurns = 3;

// What a run keeps when failures make it begin again.
struct Retreat {
  std::optional<Vector> start;
  std::vector<CategorySearch::Choice> fragile;
};

class Driver {
 public:
  Driver(const Context& context, Retreat& retreat)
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

  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  ~Driver() { oracle_.set_failure_review(nullptr); }

  // It is empty if the run is to begin again, as the retreat now says.
  std::optional<Ending> Run();

 private:
  Vector Best() const { return race_.Answer().point.x; }
  // Whether a search from afar might still find something.
  bool Unexplored() const { return global_ && !race_.minima().Exhausted(); }
  // A round of exploring ends with a review of its own.
  bool Reviews() const {
    return !oracle_.exact() && race_.open() && !explorer_.rugged();
  }
  int64_t CallsForCategories() const {
    return categories_ ? categories_->CallsToClose() : 0;
  }
  void Open();
  bool Continues();
  void ReviewFailures();
  void Descend();
  void Review(int64_t calls, bool last);
  void Poll(const Candidate& earlier);
  void TryANeighbour();
  void Explore();
  void Confirm();
  void Restart();
  void MeasureSensitivity();
  bool AtTheFloor();
  bool WithinTolerance();
  void Close();
  Ending End(bool idle);

  const Context& context_;
  Search& search_;
  Oracle& oracle_;
  const SearchSpace& space_;
  Retreat& retreat_;
  std::optional<Archive> warm_start_;
  Race race_;
  Explorer explorer_;
  std::optional<CategorySearch> categories_;
  bool global_;
  // Whether a second search has come back to the answer, and how many have not.
  bool confirmed_ = false;
  int nudges_ = 0;
  bool tried_neighbour_ = false;

  std::vector<FlatVariable> flat_;
  // Where those were found.
  Vector flat_at_;
  // In a calibration with no noise, by differences at the answer.
  std::shared_ptr<const Sensitivity> sensitivity_;
  // The turns in a row that have left less than the tolerance to gain.
  int settled_turns_ = 0;
  // Where the best point last moved to another basin, and after how many calls.
  Vector arrival_ = space_.start();
  int64_t arrival_calls_ = 0;
};

std::optional<Ending> Driver::Run() {
  Open();
  oracle_.set_failure_review([this] { ReviewFailures(); });
  if (categories_ && space_.categorical().all()) return categories_->RankAll();
  int idle = 0;
  for (int turn = 0; idle < kMostIdle && Continues(); ++turn) {
    const int64_t calls = context_.calls();
    const bool stopped = race_.leader().stopped();
    if (explorer_.rugged() && (explorer_.wait() <= 0 || confirmed_ ||
                               (stopped && nudges_ > kExactingNudges))) {
      Explore();
    } else if (!stopped) {
      Descend();
    } else if (!confirmed_ && (turn % 4 < 3 || !Unexplored())) {
      Confirm();
    } else {
      Restart();
    }
    MeasureSensitivity();
    if (!race_.minima().Near(arrival_, Best())) {
      arrival_ = Best();
      arrival_calls_ = context_.calls();
    }
    idle = context_.calls() > calls ? 0 : idle + 1;
  }
  if (retreat_.start) return std::nullopt;
  oracle_.set_failure_review(nullptr);
  Close();
  return End(idle == kMostIdle);
}

bool Driver::Continues() {
  if (!context_.running() || WithinTolerance()) return false;
  if (!confirmed_ || Unexplored()) return true;
  if (!FindsHiddenNoise(context_, Best())) return false;
  confirmed_ = false;
  race_.Lead({.x = Best()});
  return context_.running();
}

// Once the share of failures is a constraint, the probes of a search that meets
// it still fail more often than its answer.
void Driver::ReviewFailures() {
  const Candidate answer = race_.Answer();
  if (oracle_.goal().failures().avoidable() && answer.supported &&
      race_.leader().constrained()) {
    return;
  }
  const Vector& x = answer.point.x;
  retreat_.start = FindSaferPoint(context_, x);
  if (!retreat_.start) return;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (space_.categorical()[i] && (*retreat_.start)[i] != x[i]) {
      retreat_.fragile.emplace_back(i, x[i]);
    }
  }
  oracle_.Interrupt();
}

// A search that has stopped has crowded its calls too closely to show slopes.
void Driver::MeasureSensitivity() {
  if (oracle_.goal().calibrates() && oracle_.exact() &&
      race_.leader().stopped() && !race_.leader().constrained() &&
      context_.running() &&
      !(sensitivity_ && race_.minima().Near(sensitivity_->x, Best()))) {
    sensitivity_ = SensitivityByDifferences(context_, Best());
  }
}

// No misfit is below 0, so no other basin can gain more than this one leaves.
bool Driver::AtTheFloor() {
  const DesignPoint answer = race_.Answer().point;
  return search_.tolerance() && oracle_.goal().calibrates() &&
         oracle_.exact() && race_.leader().stopped() &&
         oracle_.goal().Violation(answer) == 0 &&
         answer.means[0] < *search_.tolerance();
}

// One estimate of the gap is often too low, so several in a row must agree.
bool Driver::WithinTolerance() {
  if (!search_.tolerance()) return false;
  const Candidate answer = race_.Answer();
  if (AtTheFloor()) {
    settled_turns_ = kSettledTurns;
    return true;
  }
  const bool small =
      answer.supported && oracle_.goal().Violation(answer.point) == 0 &&
      kGapAllowance * answer.estimated_gap < *search_.tolerance();
  settled_turns_ = small ? settled_turns_ + 1 : 0;
  return settled_turns_ >= kSettledTurns && !explorer_.basins_left();
}

// The calls that were held back go to a last review, or else to the leader.
void Driver::Close() {
  search_.HoldBack(0);
  if (CallsForCategories() > 0 && settled_turns_ < kSettledTurns &&
      oracle_.Resume()) {
    categories_->Close();
    oracle_.Interrupt();
    return;
  }
  if (!Reviews() || search_.iterations() == 0 ||
      settled_turns_ >= kSettledTurns || !oracle_.Resume()) {
    return;
  }
  const int64_t calls = context_.calls();
  Review(search_.evaluator().remaining(), /*last=*/true);
  if (context_.calls() == calls && !race_.leader().constrained()) {
    race_.leader().Advance(search_.evaluator().remaining());
  }
  oracle_.Interrupt();
}

void Driver::Open() {
  const std::optional<Vector> start = std::exchange(retreat_.start, {});
  if (start || categories_) race_.Lead({.x = start.value_or(space_.start())});
  if (start) race_.Report();
  if (start && retreat_.fragile.empty()) return;
  const Archive* earlier =
      search_.warm_start_calls().empty()
          ? nullptr
          : &warm_start_.emplace(ArchiveOfWarmStart(search_, oracle_.goal()));
  if (categories_) {
    categories_->Open(earlier);
  } else if (earlier == nullptr) {
    race_.Lead(oracle_.start_points()[0].defined()
                   ? explorer_.ChooseStart()
                   : Start{FindDefinedPoint(context_)});
  } else {
    race_.Lead({.x = space_.start(), .earlier = earlier});
  }
}

// The spells grow with the run, so what comes between them costs a small share.
void Driver::Descend() {
  confirmed_ = false;
  const Candidate earlier = race_.Answer();
  const bool common = oracle_.noise() == NoiseKind::kCommon;
  // The smallest budgets have none to spare from the first steps.
  const bool reviews =
      global_ && Reviews() && !race_.leader().constrained() &&
      search_.budget() - search_.reserve() > context_.Sweeps(kFirstSpell);
  search_.HoldBack(
      CallsForCategories() > 0 || !reviews
          ? CallsForCategories()
          : std::llround(std::sqrt(search_.budget()) *
                         (common ? kLastReview / 2 : kLastReview)));
  const int64_t calls =
      explorer_.rugged()
          ? explorer_.wait()
          : std::max<int64_t>(
                context_.Sweeps(kFirstSpell),
                context_.calls() * (search_.tolerance() ? 1 : 3) / 5);
  race_.leader().Advance(calls);
  if (categories_) categories_->TryARival(search_.budget() / 12);
  const bool may_stall = oracle_.exact() && race_.leader().constrained();
  if (context_.calls() > context_.Sweeps(kLeastForPoll / (may_stall ? 3 : 1)) ||
      race_.leader().stopped()) {
    Poll(earlier);
  }
  if (Reviews() && context_.running() && race_.leader().reported()) {
    Review(std::max<int64_t>(4, calls / 7), /*last=*/false);
  }
  if (oracle_.any_noise() && 4 * context_.calls() > search_.budget() &&
      !std::exchange(tried_neighbour_, true)) {
    TryANeighbour();
  }
  explorer_.LookForBasins();
  explorer_.TryWithoutAModel();
}

// In noise a search can walk away from a good point. This sets its candidate
// beside those that seem better by more than luck.
void Driver::Review(int64_t calls, bool last) {
  const Candidate answer = race_.leader().candidate();
  const bool common = oracle_.noise() == NoiseKind::kCommon;
  // Under common noise the archive's lowest points suit only one scenario.
  std::vector<Start> starts =
      common ? race_.EarlierAnswers()
             : Contenders(oracle_, race_.minima().widths(), calls);
  // The least of n normal draws is about this many deviations low.
  const double luck = common ? answer.noise
                             : std::sqrt(2 * std::log(context_.calls())) *
                                   std::fmin(answer.noise, oracle_.PureError());
  // Without bounds the archive's points are all probes of this one search.
  const bool lenient = last && (common || context_.Bounded());
  const double margin = (lenient  ? context_.constants.last_luck
                         : common ? 2
                                  : 1) *
                        luck;
  std::erase_if(starts, [&](const Start& start) {
    return !(start.known.means[0] + margin / std::sqrt(start.known.calls) <
             answer.point.means[0]);
  });
  starts.resize(std::min<size_t>(starts.size(), 1 + calls / 8));
  for (Start& start : starts) {
    if (answer.extents.size() > 0) start.radii = kNarrowing * answer.extents;
  }
  calls = std::min(calls, search_.evaluator().remaining());
  race_.Consider(starts, calls,
                 !lenient ? context_.ClearLead()
                 : common ? context_.ClearLead() / 2
                          : kSlightLead);
}

// Where a model is misled, moving one variable at a time may still gain.
void Driver::Poll(const Candidate& earlier) {
  const Candidate answer = race_.Answer();
  const Vector& x = answer.point.x;
  LocalSearch& leader = race_.leader();
  std::vector<FlatVariable> flat = FindFlatVariables(context_, answer);
  if (!context_.running()) return;
  flat_ = std::move(flat);
  flat_at_ = x;
  if (search_.evaluator().remaining() < context_.calls() / 10) return;
  Vector better = x;
  for (const FlatVariable& variable : flat_) {
    better = BeyondTheEdge(context_, better, variable).value_or(better);
  }
  if (oracle_.exact() && leader.constrained() &&
      !oracle_.goal().Beats(answer.point, earlier.point, kNearEnough)) {
    if (race_.Consider(
            {{SearchCoordinates(context_, x), 0.01 * context_.scaling.sizes()}},
            0)) {
      return;
    }
  }
  if (better == x && oracle_.noise() == NoiseKind::kCommon &&
      !leader.constrained() && !leader.stopped() && race_.open()) {
    better = PollInPairs(leader.context(), x, context_.calls() / 8);
  }
  if (better == x) return;
  if (leader.stopped()) {
    race_.Challenge({better}, kNearEnough, false);
  } else {
    leader.Shift(x, better);
  }
}

// A step in an integer may lower the objective, but meet the constraints only
// once the other variables have followed it. In noise no search stops, so
// Confirm would never try that.
void Driver::TryANeighbour() {
  const Region region = space_.WithCategoriesOf(Best(), space_.region());
  const int64_t calls = search_.budget() / 8;
  if ((region.whole == space_.categorical()).all() || region.whole.all() ||
      oracle_.violations() == 0 ||
      4 * region.whole.count() * kNeighbourCalls > calls) {
    return;
  }
  const Vector x = Best();
  std::vector<Vector> points =
      Neighbours(region, {x, context_.scaling.sizes()});
  points.push_back(x);
  const std::vector<DesignPoint> design =
      oracle_.Measure(points, oracle_.NewBlock(kNeighbourCalls));
  const DesignPoint& lowest =
      *std::ranges::min_element(design, {}, [&](const DesignPoint& point) {
        return oracle_.goal().Rank(point).second;
      });
  if (lowest.x == x || !lowest.worked() ||
      oracle_.goal().Violation(lowest) == 0) {
    return;
  }
  race_.Sprint({.x = lowest.x, .region = region.WithWholesFixed(lowest.x)},
               calls, calls);
}

void Driver::Explore() {
  search_.HoldBack(CallsForCategories());
  explorer_.Round();
  // The winner may suit one scenario, on which some variable has no effect.
  if (oracle_.noise() == NoiseKind::kCommon) {
    race_.leader().Advance(explorer_.wait() / 5);
    Poll(race_.Answer());
  }
  if (explorer_.Conclude()) confirmed_ = false;

  nudges_ = 0;
}

// A search from close by escapes a saddle, or a stop that came too soon. It
// confirms the minimum only by coming back to the same value.
void Driver::Confirm() {
  const Vector x = Best();
  const bool exact = !oracle_.any_noise();
  const bool constrained = race_.leader().constrained();
  const Region region = space_.WithCategoriesOf(x, space_.region());
  const Vector& sizes = context_.scaling.sizes();
  const double allowance =
      constrained || nudges_ >= kExactingNudges ? kNearEnough : 0;
  Start start = {RandomPoint(
      BoxAround(context_, x, std::pow(0.1, constrained ? 2 : 1 + nudges_ % 3)),
      search_.stream())};
  ++nudges_;
  if (region.whole.all()) {
    start = {x, 1e-9 * sizes};
  } else if (constrained) {
    const Region rest = region.WithWholesFixed(x);
    start = {rest.Nearest(start.x, sizes).value_or(x), 0.01 * sizes, rest};
  } else if (explorer_.rugged() || !global_) {
    start = {x + (start.x - x) / 10, 0.01 * sizes};
  }
  start.x = space_.Project(start.x);
  Outcome outcome = race_.Challenge(start, allowance, false);
  // A step in an integer may pay only once the other variables have followed
  // it.
  for (const Vector& next : Neighbours(region, {x, sizes})) {
    if (outcome != Outcome::kTied || region.whole.all()) break;
    if (race_.Challenge({next, 0.05 * sizes, region.WithWholesFixed(next)},
                        allowance, false) == Outcome::kWon) {
      outcome = Outcome::kWon;
    }
  }
  if (outcome == Outcome::kTied && categories_ && !categories_->Confirm()) {
    outcome = Outcome::kWon;
  }
  if (outcome == Outcome::kWon) nudges_ = 0;
  // An answer that was taken for exact may have been luck.
  confirmed_ = outcome == Outcome::kTied && context_.running() &&
               exact == !oracle_.any_noise();
}

void Driver::Restart() {
  const bool exact = !oracle_.any_noise();
  if (race_.Challenge({space_.Project(RandomPoint(
                          BoxAround(context_, Best(), 2), search_.stream()))},
                      kNearEnough, true) == Outcome::kWon ||
      exact != !oracle_.any_noise()) {
    confirmed_ = false;
    nudges_ = 0;
  }
}

Ending Driver::End(bool idle) {
  Ending ending = search_.Interruption();
  // The last calls may have found a better point.
  if (oracle_.exact() && Best() != search_.latest().x &&
      search_.iterations() > 0 && ending.termination != Termination::kStopped) {
    race_.Report();
    ending = search_.Interruption();
  }
  const Minima& minima = race_.minima();
  // A run that was still looking for a better basin has not converged, unless
  // it has spent three quarters of its calls on that in vain.
  const bool basins_left = explorer_.basins_left() && !context_.running() &&
                           context_.calls() < 4 * arrival_calls_;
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
  } else if (context_.running() && settled_turns_ >= kSettledTurns) {
    ending = {Termination::kTolerance,
              absl::StrCat("more calls are unlikely to gain ",
                           search_.tolerance().value_or(0))};
  } else if (idle) {
    ending = {Termination::kBudget, "the search has no new point to try"};
  }
  ending.message += RareEventCaveats(oracle_, search_.budget());
  ending.basins_left = explorer_.basins_left() && !AtTheFloor();
  if (!oracle_.goal().undefined().empty()) {
    ending.notes.push_back(oracle_.goal().undefined());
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

Ending RunAuto(Search& search, const AutoOptions& options,
               const Constants& constants) {
  Oracle oracle(search);
  VariableScaling scaling(search.space(), oracle);
  Context context = {search, options, constants, oracle, scaling};
  if (options.initial_step) {
    context.first_radii =
        Vector::Constant(search.space().dimension(), *options.initial_step);
  }
  // All that was found before failures became a constraint is suspect.
  for (Retreat retreat;;) {
    if (std::optional<Ending> ending = Driver(context, retreat).Run()) {
      return *std::move(ending);
    }
    oracle.Restart();
    search.HoldBack(0);
  }
}

}  // namespace stratopt::internal
