#include "stratopt/solvers/auto/global/explorer.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "stratopt/solvers/auto/global/convexity.h"
#include "stratopt/solvers/auto/global/evolution_strategy.h"
#include "stratopt/solvers/auto/global/line_scan.h"
#include "stratopt/solvers/auto/global/starts.h"
#include "stratopt/solvers/auto/global/trend_search.h"
#include "stratopt/solvers/auto/race/plateau.h"

namespace stratopt::internal {
namespace {

// A start that is better than this many other points is taken to be good.
constexpr int kTriesToBeatTheStart = 4;
constexpr int kMostRays = 6;
constexpr int kMostTurns = 200;
// In calls over d + 1: the first round, and one that is too short for a race.
constexpr int kFirstRound = 200;
constexpr int kShortRound = 30;
// The same for the sweep, for a search from another start, for the leader
// between two of those, and for the calls that must be left if exploring is to
// pay.
constexpr int kLongestSweep = 5;
constexpr int kLongestSprint = 20;
constexpr int kLeadersTurn = 3;
constexpr int kLeastToExplore = 3;
constexpr int kLeastToExploreInNoise = 10;
// The share of a round for each of its smaller parts.
constexpr double kSlice = 0.1;
// A search is slow once it expects less than this share of its descent so far.
constexpr double kSlow = 0.1;
constexpr double kSlowInNoise = 0.3;
// How far along rays convexity is tested, in turn, and the calls that pay for
// one.
constexpr std::array kRayShares = {0.25, 0.08, 0.03};
constexpr int64_t kCallsPerRay = 125;
// As shares of the box: a point that is far away, the sweep's width, and how
// far a search from a scan's best point reaches.
constexpr double kFar = 0.15;
constexpr double kSweepWidth = 0.8;
constexpr double kReachAfterScan = 0.025;
// How far the sweep and the trend lean from the middle towards the best point.
constexpr double kLean = 0.4;
// The evolution strategy takes over from a model that fits this badly, with
// steps that are this much longer, or where this share of the noise is left.
constexpr double kPoorFit = 0.3;
constexpr double kWidening = 8;
constexpr double kFallenNoise = 0.3;
// In calls over d + 1: those made and those left before it is tried, and each
// of its spells.
constexpr int kLeastBeforeEvolving = 20;
constexpr int kLeastToEvolve = 50;
constexpr int kSpell = 6;

}  // namespace

Explorer::Explorer(const Context& context, Race& race)
    : context_(context),
      constants_(context.constants),
      search_(context.search),
      oracle_(context.oracle),
      race_(race),
      box_(BoxAround(context, search_.space().start(), 2)),
      bounded_(box_.lower == context.box().lower &&
               box_.upper == context.box().upper),
      first_noise_(oracle_.PureError()) {}

Start Explorer::ChooseStart() {
  const SearchSpace& space = search_.space();
  if (!context_.Explores() || !bounded_ || context_.options.initial_step ||
      space.region().whole.any() || space.proportional().any() ||
      oracle_.violations() > 0 || oracle_.goal().has_equality() ||
      !(context_.RanksByCalls() || oracle_.goal().calibrates())) {
    return {space.start()};
  }
  // A random point is worth less with more variables, and where a search needs
  // few calls for a step.
  const double thinning = 3 / static_cast<double>(context_.Sweeps(1));
  const int64_t most = std::min<int64_t>(
      context_.Sweeps(kLongestSweep),
      std::llround((oracle_.noisy() && !oracle_.sharing() ? 1 : 1.0 / 3) *
                   constants_.sweep_share * thinning *
                   static_cast<double>(search_.evaluator().remaining())));
  const Vector middle = box_.Middle();
  DesignPoint best = oracle_.start_points()[0];
  best.means[0] =
      std::min(best.means[0], oracle_.start_points().back().means[0]);
  for (int64_t tries = 0;
       tries < most && context_.running() &&
       (tries < kTriesToBeatTheStart || best.x != space.start());) {
    std::vector<Vector> points;
    for (int64_t i = 0; i < search_.batch(); ++i, ++tries) {
      const Vector x =
          tries == 0 ? middle
                     : box_.Project(
                           middle + kLean / 2 * (best.x - middle) +
                           kSweepWidth * std::pow(thinning, 0.25) *
                               (RandomPoint(box_, search_.stream()) - middle));
      if (space.Admits(x)) points.push_back(x);
    }
    for (const DesignPoint& point : oracle_.Survey(points)) {
      far_.push_back(point.x);
      if (oracle_.goal().Beats(point, best)) best = point;
    }
  }
  far_.push_back(space.start());
  return {best.x};
}

Vector Explorer::FarPoint(const Vector& x) {
  while (!far_.empty()) {
    Vector far = std::move(far_.back());
    far_.pop_back();
    if (Distance(far, x, box_.Widths()) > kFar) return far;
  }
  return RandomPoint(box_, search_.stream());
}

void Explorer::LookForBasins() {
  if (!context_.Explores() || !context_.RanksByCalls() || rugged_) return;
  const Candidate answer = race_.Answer();
  const Vector& x = answer.point.x;
  const bool stopped = race_.leader().stopped();
  const int64_t remaining = search_.evaluator().remaining();
  const bool room =
      remaining >= context_.Sweeps(oracle_.exact() ? kLeastToExplore
                                                   : kLeastToExploreInNoise);
  if (!bounded_) box_ = BoxAround(context_, x, 2);
  // A search that has stopped has no use for the calls, and a model that misses
  // by far more than the noise has met ripples.
  rugged_ = race_.leader().on_plateau() ||
            (bounded_ &&
             (stopped || (room && answer.noise > constants_.misfit_ratio *
                                                     oracle_.PureError())));
  // While the search gains fast, its calls are worth more than these.
  const bool slow = answer.estimated_gap <
                    (oracle_.exact() ? kSlow : kSlowInNoise) *
                        oracle_.goal().FromStart(answer.point.means[0]);
  if (!room || !(stopped || (bounded_ && slow))) return;
  const int64_t rays =
      stopped ? kMostRays
              : std::min<int64_t>(
                    kMostRays, (oracle_.exact() ? 2 : 1) +
                                   std::min(remaining, context_.Sweeps(100)) /
                                       kCallsPerRay);
  const Region region = search_.space().region().WithWholesFixed(x);
  for (int64_t i = 0; i < rays && !rugged_; ++i) {
    const Vector far = region.Nearest(FarPoint(x), box_.Widths()).value_or(x);
    rugged_ =
        far != x && RefutesConvexity(context_, answer, far,
                                     kRayShares[rays_++ % kRayShares.size()]);
  }
}

int64_t Explorer::Part(double share) const {
  return std::llround(share * effort_ * static_cast<double>(round_calls_));
}

int64_t Explorer::Room(int64_t calls) const {
  return std::min(calls, exploring_end_ - context_.calls());
}

bool Explorer::Short() const {
  return round_calls_ < context_.Sweeps(kShortRound);
}

void Explorer::Round() {
  const int64_t first = context_.calls();
  before_ = Best();
  round_calls_ =
      std::clamp<int64_t>(search_.evaluator().remaining(), 1,
                          std::max(context_.Sweeps(kFirstRound), first));
  const bool last_calls = next_round_ > 0 && round_calls_ < first / 2;
  next_round_ = first + round_calls_;
  exploring_end_ =
      first + Part(1 - ((oracle_.exact() ? 1 : 2) * constants_.polish_share));
  // Hardly any point that is not searched for meets an equality.
  const bool sampling = !oracle_.goal().has_equality();
  // A run with a tolerance wants only to know whether other basins are left.
  const bool brief = search_.tolerance() && oracle_.exact();
  if (sampling && !last_calls && !(brief && oracle_.goal().calibrates())) {
    FollowTheTrend();
    ScanLines();
  }
  for (int turn = 0; context_.running() && Room(1) > 0 && turn < kMostTurns &&
                     !(brief && race_.minima().Exhausted());
       ++turn) {
    const bool races = !sampling || (oracle_.exact() &&
                                     Room(round_calls_) >= context_.Sweeps(3));
    if (sampling) {
      SampleWidely(context_, box_,
                   Room(std::max<int64_t>(
                       2, Part(races && !Short() ? kSlice / 3 : kSlice))));
    }
    if (races) TryAnotherStart(turn);
  }
  // The lowest of many calls is the likeliest to owe something to a rare event.
  if (oracle_.exact() && Best() != before_) {
    oracle_.Repeat(Best(), Short() ? 1 : 3);
  }
  const int64_t calls = SelectionCalls();
  race_.Consider(Contenders(oracle_, box_.Widths(), calls),
                 calls / (Short() ? 5 : 2), race_.LeadToWin());
}

void Explorer::FollowTheTrend() {
  const Vector middle = box_.Middle();
  Start end = FollowTrend(context_, box_, middle + kLean * (Best() - middle),
                          Room(Part(constants_.trend_share)));
  *end.radii /= 3;
  if (Short()) {
    race_.Consider({end}, Part(kSlice));
  } else if (race_.Sprint(end, Part(kSlice))) {
    race_.leader().Advance(Room(context_.Sweeps(kLeadersTurn)));
  }
  // Noise that falls with the value hides nothing from a comparison of ranks.
  if (!Short() && oracle_.PureError() < kFallenNoise * first_noise_) {
    Evolve(3 * *end.radii, 0, Room(round_calls_));
  }
}

void Explorer::TryWithoutAModel() {
  const Candidate answer = race_.Answer();
  const int64_t remaining = search_.evaluator().remaining();
  if (!context_.Explores() || rugged_ || !oracle_.exact() ||
      race_.leader().stopped() || answer.misfit < kPoorFit ||
      context_.calls() <
          std::max(next_evolution_, context_.Sweeps(kLeastBeforeEvolving)) ||
      remaining < context_.Sweeps(kLeastToEvolve)) {
    return;
  }
  next_evolution_ = 3 * context_.calls();
  // Kinks have flattened the leader's ellipsoid, so only its volume is kept.
  const double share = std::exp(
      answer.extents.cwiseQuotient(box_.Widths()).array().log().mean());
  Evolve(kWidening * share * box_.Widths(), answer.estimated_gap / 10,
         remaining * 9 / 10);
}

// It must first beat the answer by `least_gain`, and then goes on for as long
// as it gains.
void Explorer::Evolve(const Vector& radii, double least_gain, int64_t calls) {
  EvolutionStrategy strategy(context_, Best(), radii);
  const int64_t end = context_.calls() + calls - context_.Sweeps(kSpell);
  const auto value_at = [&](const Vector& x) {
    return oracle_.Values({&x, 1}, 3)[0];
  };
  double record = value_at(Best()) - least_gain;
  bool gained = false;
  for (int idle = 0;
       idle < (gained ? 3 : 2) && context_.running() && context_.calls() < end;
       ++idle) {
    strategy.Advance(context_.Sweeps(kSpell));
    const double value = value_at(strategy.best());
    if (!(value < record)) continue;
    record = value;
    gained = true;
    idle = -1;
    race_.Report();
  }
  if (gained || oracle_.exact()) {
    race_.Consider({{strategy.best(), strategy.Extents()}},
                   context_.Sweeps(kLeadersTurn));
  }
}

// It goes on for as long as it gains.
void Explorer::ScanLines() {
  if (Room(1) <= 0 || !context_.running()) return;
  const int64_t calls = std::max<int64_t>(2, Part(constants_.scan_share));
  LineScan scan(context_, box_, Best());
  if (!scan.Advance(Room(calls))) return;
  while (scan.Advance(Room(calls / 2))) {
  }
  race_.Consider({{scan.best(), kReachAfterScan * box_.Widths()}}, calls / 2,
                 race_.LeadToWin());
}

void Explorer::TryAnotherStart(int turn) {
  // Far from every better point, and then nearer, where a rugged bowl has its
  // next dimple.
  const double distance = turn % 2 == 0 ? kFar : kFar / 3;
  if (!Short() && turn > 0) {
    race_.leader().Advance(Room(context_.Sweeps(kLeadersTurn)));
  }
  std::vector<Start> starts =
      BestFarApart(oracle_, box_.Widths(), distance, 2, used_starts_);
  std::erase_if(starts, [&](const Start& start) {
    return Distance(start.x, race_.leader().candidate().point.x,
                    box_.Widths()) < kSameBasin;
  });
  if (starts.empty() || oracle_.goal().has_equality()) {
    starts = {{search_.space().Project(RandomPoint(box_, search_.stream())),
               distance * box_.Widths()}};
  }
  used_starts_.push_back(starts[0].x);
  race_.Sprint(starts[0], Room(context_.Sweeps(kLongestSprint)));
}

int64_t Explorer::SelectionCalls() const {
  return oracle_.exact() ? 0 : Part((Short() ? 2 : 1) * kSlice);
}

bool Explorer::Conclude() {
  const int64_t calls = SelectionCalls();
  race_.leader().Advance(wait() - calls);
  if (!oracle_.exact()) {
    race_.Consider(Contenders(oracle_, box_.Widths(), calls),
                   std::min(calls, search_.evaluator().remaining()),
                   race_.LeadToWin());
    if (Distance(Best(), before_, box_.Widths()) < kFar / 2) effort_ /= 4;
  }
  return Best() != before_;
}

bool Explorer::basins_left() const {
  return rugged_ && !race_.minima().Exhausted() && effort_ >= 0.25;
}

}  // namespace stratopt::internal
