#include "stratopt/solvers/auto/global/explorer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "stratopt/solvers/auto/global/convexity.h"
#include "stratopt/solvers/auto/global/line_scan.h"
#include "stratopt/solvers/auto/global/starts.h"
#include "stratopt/solvers/auto/global/trend_search.h"
#include "stratopt/solvers/auto/race/plateau.h"

namespace stratopt::internal {
namespace {

constexpr int kMostTurns = 200;
// How far along rays convexity is tested, in turn.
constexpr std::array kRayShares = {0.25, 0.08, 0.03};

}  // namespace

Explorer::Explorer(const Context& context, Race& race)
    : context_(context),
      search_(context.search),
      oracle_(context.oracle),
      race_(race),
      box_(BoxAround(context, search_.space().start(), 2)),
      bounded_(box_.lower == context.box().lower &&
               box_.upper == context.box().upper) {}

Task<Start> Explorer::ChooseStart() {
  const SearchSpace& space = search_.space();
  if (!context_.Explores() || !bounded_ || context_.options.initial_step ||
      space.proportional().any() ||
      !(context_.RanksByCalls() || goal_.calibrates())) {
    co_return {space.start()};
  }
  // A random point is worth less with more variables, and where a search needs
  // few calls for a step.
  const double thinning = 3 / static_cast<double>(context_.Sweeps(1));
  const int64_t most = std::min<int64_t>(
      context_.Sweeps(settings_.longest_sweep),
      std::llround((noise_.noisy() && !noise_.common() ? 1 : 1.0 / 3) *
                   settings_.sweep_share * thinning *
                   static_cast<double>(search_.remaining())));
  const Vector middle = box_.Middle();
  DesignPoint best = oracle_.start_points()[0];
  best.means[0] =
      std::min(best.means[0], oracle_.start_points().back().means[0]);
  for (int64_t tries = 0; tries < most && context_.running() &&
                          (tries < settings_.tries_to_beat_the_start ||
                           best.x != space.start());) {
    std::vector<Vector> points;
    for (int64_t i = 0; i < search_.batch(); ++i, ++tries) {
      const Vector x =
          tries == 0 ? middle
                     : box_.Project(
                           middle + settings_.lean / 2 * (best.x - middle) +
                           settings_.sweep_width * std::pow(thinning, 0.25) *
                               (RandomPoint(box_, search_.stream()) - middle));
      points.push_back(space.Project(x));
    }
    for (const DesignPoint& point : co_await oracle_.Survey(points)) {
      far_.push_back(point.x);
      if (goal_.Beats(point, best)) best = point;
    }
  }
  far_.push_back(space.start());
  co_return {best.x};
}

Vector Explorer::FarPoint(const Vector& x) {
  while (!far_.empty()) {
    Vector far = std::move(far_.back());
    far_.pop_back();
    if (Distance(far, x, box_.Widths()) > settings_.far) return far;
  }
  return RandomPoint(box_, search_.stream());
}

Task<> Explorer::LookForBasins() {
  if (!context_.Explores() || !context_.RanksByCalls() || rugged_) co_return;
  const Candidate answer = race_.Answer();
  const Vector& x = answer.point.x;
  const bool stopped = race_.leader().stopped();
  const int64_t remaining = search_.remaining();
  const bool room =
      remaining >= context_.Sweeps(noise_.exact()
                                       ? settings_.least_to_explore
                                       : settings_.least_to_explore_in_noise);
  if (!bounded_) box_ = BoxAround(context_, x, 2);
  // A search that has stopped has no use for the calls, and a model that misses
  // by far more than the noise has met ripples.
  rugged_ = race_.leader().on_plateau() ||
            (bounded_ &&
             (stopped || (room && answer.noise > settings_.misfit_ratio *
                                                     oracle_.PureError())));
  // While the search gains fast, its calls are worth more than these.
  // Under limits a test costs little, since the descent soon meets them.
  const bool slow =
      (noise_.exact() && oracle_.violations() > 0) ||
      answer.estimated_gap <
          (noise_.exact() ? settings_.slow : settings_.slow_in_noise) *
              goal_.FromStart(answer.point.means[0]);
  if (!room || !(stopped || (bounded_ && slow))) co_return;
  const int64_t rays =
      stopped
          ? settings_.most_rays
          : std::min<int64_t>(settings_.most_rays,
                              (noise_.exact() ? 2 : 1) +
                                  std::min(remaining, context_.Sweeps(100)) /
                                      settings_.calls_per_ray);
  const Region region = search_.space().region().WithIntegersFixed(x);
  for (int64_t i = 0; i < rays && !rugged_; ++i) {
    const Vector far = region.Nearest(FarPoint(x), box_.Widths()).value_or(x);
    if (far == x) continue;
    rugged_ = co_await RefutesConvexity(
        context_, answer, far, kRayShares[rays_++ % kRayShares.size()]);
  }
}

int64_t Explorer::Part(double share) const {
  return std::llround(share * effort_ * static_cast<double>(round_calls_));
}

int64_t Explorer::Room(int64_t calls) const {
  return std::min(calls, exploring_end_ - context_.calls());
}

bool Explorer::Short() const {
  return round_calls_ < context_.Sweeps(settings_.short_round);
}

Task<> Explorer::Round() {
  const int64_t first = context_.calls();
  before_ = Best();
  round_calls_ = std::clamp<int64_t>(
      search_.remaining(), 1,
      std::max(context_.Sweeps(settings_.first_round), first));
  const bool last_calls = next_round_ > 0 && round_calls_ < first / 2;
  next_round_ = first + round_calls_;
  exploring_end_ =
      first + Part(1 - ((noise_.exact() ? 1 : 2) * settings_.polish_share));
  // Hardly any point that is not searched for meets an equality.
  const bool sampling = !goal_.has_equality();
  // A run with a tolerance wants only to know whether other basins are left.
  const bool brief = search_.tolerance() && noise_.exact();
  if (sampling && !last_calls && !(brief && goal_.calibrates())) {
    co_await FollowTheTrend();
    // Noise would hide the gain that a scan looks for.
    const double descent = goal_.FromStart(race_.Answer().point.means[0]);
    if (!(oracle_.PureError() > settings_.least_gain * descent)) {
      co_await ScanLines();
    }
  }
  for (int turn = 0; context_.running() && Room(1) > 0 && turn < kMostTurns &&
                     !(brief && race_.minima().Exhausted());
       ++turn) {
    const bool races = !sampling || (noise_.exact() &&
                                     Room(round_calls_) >= context_.Sweeps(3));
    if (sampling) {
      const int64_t calls =
          Part(races && !Short() ? settings_.slice / 3 : settings_.slice);
      co_await SampleWidely(context_, box_, Room(std::max<int64_t>(2, calls)));
    }
    if (races) co_await TryAnotherStart(turn);
  }
  // The lowest of many calls is the likeliest to owe something to a rare event.
  if (noise_.exact() && Best() != before_) {
    const int64_t times = Short() ? 1 : 3;
    co_await oracle_.Repeat(Best(), times);
  }
  const int64_t calls = SelectionCalls();
  const int64_t part = calls / (Short() ? 5 : 2);
  co_await race_.Consider(Contenders(oracle_, box_.Widths(), calls), part,
                          race_.LeadToWin());
}

Task<> Explorer::FollowTheTrend() {
  const Vector middle = box_.Middle();
  Start end = co_await FollowTrend(context_, box_,
                                   middle + settings_.lean * (Best() - middle),
                                   Room(Part(settings_.trend_share)));
  *end.radii /= 3;
  if (oracle_.violations() > 0) {
    // The end is seldom feasible, so only a search can show its worth.
    co_await race_.Compete(end, Room(Part(settings_.share_after_trend)));
  } else if (Short()) {
    co_await race_.Consider(std::span(&end, 1), Part(settings_.slice),
                            context_.settings.race.slight_lead);
  } else if (co_await race_.Compete(end, Part(settings_.slice))) {
    co_await race_.leader().Advance(
        Room(context_.Sweeps(settings_.leaders_turn)));
  }
}

// It goes on for as long as it gains.
Task<> Explorer::ScanLines() {
  if (Room(1) <= 0 || !context_.running()) co_return;
  const int64_t calls = std::max<int64_t>(2, Part(settings_.scan_share));
  LineScan scan(context_, box_, co_await oracle_.SurveyAt(Best()));
  if (!co_await scan.Advance(Room(calls))) co_return;
  while (co_await scan.Advance(Room(calls / 2))) {
  }
  const std::vector<Start> best = {
      {scan.best(), settings_.reach_after_scan * box_.Widths()}};
  co_await race_.Consider(best, calls / 2, race_.LeadToWin());
}

Task<> Explorer::TryAnotherStart(int turn) {
  // Far from every better point, and then nearer, where a rugged bowl has its
  // next dimple.
  const double distance = turn % 2 == 0 ? settings_.far : settings_.far / 3;
  if (!Short() && turn > 0) {
    co_await race_.leader().Advance(
        Room(context_.Sweeps(settings_.leaders_turn)));
  }
  std::vector<Start> starts =
      BestFarApart(oracle_, box_.Widths(), distance, 2, used_starts_);
  std::erase_if(starts, [&](const Start& start) {
    return Distance(start.x, race_.leader().candidate().point.x,
                    box_.Widths()) < kSameBasin;
  });
  if (starts.empty() || goal_.has_equality()) {
    starts = {{search_.space().Project(RandomPoint(box_, search_.stream())),
               distance * box_.Widths()}};
  }
  used_starts_.push_back(starts[0].x);
  co_await race_.Compete(starts[0],
                         Room(context_.Sweeps(settings_.longest_competition)));
}

int64_t Explorer::SelectionCalls() const {
  return noise_.exact() ? 0 : Part((Short() ? 2 : 1) * settings_.slice);
}

Task<bool> Explorer::Conclude() {
  const int64_t calls = SelectionCalls();
  co_await race_.leader().Advance(wait() - calls);
  if (!noise_.exact()) {
    co_await race_.Consider(Contenders(oracle_, box_.Widths(), calls),
                            std::min(calls, search_.remaining()),
                            race_.LeadToWin());
    if (Distance(Best(), before_, box_.Widths()) < settings_.far / 2) {
      effort_ /= settings_.fading_ratio;
    }
  }
  co_return Best() != before_;
}

bool Explorer::basins_left() const {
  return rugged_ && !race_.minima().Exhausted() &&
         effort_ >= 1 / settings_.fading_ratio;
}

}  // namespace stratopt::internal
