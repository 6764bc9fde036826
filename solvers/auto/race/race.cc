#include "stratopt/solvers/auto/race/race.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/auto/race/playoff.h"

namespace stratopt::internal {
namespace {

// Polishing the same minimum by less than this share of the descent is no win.
constexpr double kLeastWin = 1e-13;
constexpr double kFineTolerance = 1e-8;

}  // namespace

Race::Race(const Context& context)
    : context_(context),
      oracle_(context.oracle),
      minima_(goal_,
              BoxAround(context, context.search.space().start(), 2).Widths()) {}

std::unique_ptr<LocalSearch> Race::NewSearch(Start start) {
  return std::make_unique<LocalSearch>(context_, std::move(start),
                                       [this] { Report(); });
}

void Race::Lead(Start start) { Promote(NewSearch(std::move(start))); }

void Race::Promote(std::unique_ptr<LocalSearch> search) {
  if (leader_ && !minima_.Near(leader_->candidate().point.x,
                               search->candidate().point.x)) {
    Retire(*leader_);
  }
  leader_ = std::move(search);
  leader_->set_leading(true);
  leader_->set_tolerance(kFineTolerance);
  held_.reset();
}

void Race::Retire(const LocalSearch& search) {
  const Candidate& candidate = search.candidate();
  const double descent = goal_.FromStart(candidate.point.means[0]);
  if (search.calls() > 0) {
    minima_.Add(candidate,
                search.stopped() || candidate.estimated_gap <
                                        settings_.settled_share * descent);
  }
}

Candidate Race::Answer() const {
  Candidate answer = held_.value_or(leader_->candidate());
  if (noise_.exact() &&
      goal_.Beats(oracle_.lowest(), answer.point, kLeastWin)) {
    answer.point = oracle_.lowest();
  }
  return answer;
}

void Race::Report() {
  const Candidate answer = Answer();
  const DesignPoint& point = answer.point;
  Iterate iterate = {point.x,
                     {point.means[0]},
                     answer.radius,
                     std::llround(point.calls),
                     answer.estimated_gap};
  Eigen::Index response = 0;
  for (const Constraint& constraint : context_.search.space().constraints()) {
    Belief& belief = iterate.constraints.emplace_back();
    if (!constraint.on_outputs()) continue;
    const NoiseProfile& profile = noise_.profile(++response);
    belief.estimate = goal_.LeftSide(response, point.means[response]);
    if (point.scales.size() > 0) belief.scale = point.scales[response];
    if (profile.noisy) belief.noise_range = profile.high - profile.low;
    if (noise_.KnownExact(response)) belief.noise_range = 0;
  }
  if (!context_.search.Offer(std::move(iterate))) oracle_.Interrupt();
}

Task<Outcome> Race::Compare(const Candidate& challenger, int64_t calls,
                            double errors, double allowance) {
  if (!challenger.point.worked()) co_return Outcome::kLost;
  if (noise_.exact()) {
    const DesignPoint& best = leader_->candidate().point;
    if (goal_.Beats(challenger.point, best, std::max(kLeastWin, allowance))) {
      co_return Outcome::kWon;
    }
    co_return goal_.Beats(best, challenger.point,
                          std::max(2 * kLeastWin, allowance))
        ? Outcome::kLost
        : Outcome::kTied;
  }
  const Candidate answer = Answer();
  const auto feasible = [&](const Candidate& each) {
    return each.supported && goal_.Violation(each.point) == 0;
  };
  if (!feasible(challenger) || !feasible(answer)) {
    co_return feasible(challenger) ? Outcome::kWon : Outcome::kLost;
  }
  const std::array points = {answer.point.x, challenger.point.x};
  const Standings selection = co_await Playoff(context_, points, calls, errors);
  const double lead = selection.means[0] - selection.means[1];
  if (context_.running() &&
      std::abs(lead) <= std::max(kLeastWin, allowance) *
                            goal_.FromStart(selection.means[0])) {
    co_return Outcome::kTied;
  }
  if (selection.best == 1) co_return Outcome::kWon;
  co_return selection.contenders[1] && context_.running() ? Outcome::kTied
                                                          : Outcome::kLost;
}

Task<Outcome> Race::Challenge(Start start, double allowance, bool distant) {
  std::unique_ptr<LocalSearch> search = NewSearch(std::move(start));
  Outcome outcome = Outcome::kLost;
  while (context_.running() && !search->stopped() && outcome != Outcome::kWon) {
    search->set_tolerance(distant || outcome == Outcome::kTied
                              ? settings_.rough_tolerance
                              : kFineTolerance);
    const int64_t calls =
        noise_.exact()
            ? 1
            : std::max(10 * settings_.least_comparison, search->calls());
    co_await search->Advance(calls);
    outcome = co_await Compare(
        search->candidate(),
        std::max(settings_.least_comparison, search->calls() / 10),
        settings_.winning_errors, allowance);
  }
  if (outcome == Outcome::kWon) {
    Promote(std::move(search));
  } else if (distant && context_.running()) {
    Retire(*search);
  }
  co_return outcome;
}

// A search that has averaged many calls is seldom beaten by a new one in its
// own basin, and all that would be lost.
double Race::LeadToWin() const {
  const double share =
      static_cast<double>(leader_->calls()) /
      static_cast<double>(context_.Sweeps(settings_.established));
  return std::lerp(settings_.slight_lead, context_.ClearLead(),
                   std::min(1.0, share));
}

Task<bool> Race::Compete(Start start, int64_t calls) {
  const int64_t end = context_.calls() + calls;

  std::unique_ptr<LocalSearch> search = NewSearch(std::move(start));
  search->set_tolerance(settings_.rough_tolerance);
  co_await search->Advance(
      std::min(calls, context_.Sweeps(settings_.first_sweeps)));
  const Candidate& challenger = search->candidate();

  while (context_.running() && context_.calls() < end) {
    const Candidate& best = leader_->candidate();
    const bool ahead = goal_.Beats(challenger.point, best.point);
    LocalSearch& behind = ahead ? *leader_ : *search;
    const double deficit =
        std::abs(challenger.point.means[0] - best.point.means[0]);
    const Candidate& last = behind.candidate();
    if (behind.stopped() ||
        (goal_.Violation(last.point) == 0 && last.estimated_gap < deficit)) {
      break;
    }
    // They are in one basin.
    if (last.extents.size() > 0 &&
        ((challenger.point.x - best.point.x).array().abs() <
         last.extents.array() / 2)
            .all()) {
      break;
    }
    const int64_t turn = noise_.exact() ? 1 : context_.Sweeps(1);
    co_await behind.Advance(turn);
  }
  const bool far_behind =
      noise_.objective() == NoiseFound::kIndependent &&
      challenger.point.means[0] > Answer().point.means[0] + challenger.noise;
  Outcome outcome = Outcome::kLost;
  if (!far_behind) {
    outcome = co_await Compare(
        challenger,
        std::max<int64_t>(4, calls / settings_.calls_per_comparison),
        LeadToWin(), 0);
  }
  if (outcome != Outcome::kWon) {
    Retire(*search);
    co_return false;
  }
  Promote(std::move(search));
  Report();
  co_return true;
}

Task<bool> Race::Consider(std::span<const Start> starts, int64_t calls,
                          double errors) {
  if (noise_.exact()) {
    bool won = false;
    for (const Start& start : starts) {
      if (!goal_.Beats(co_await oracle_.SurveyAt(start.x),
                       leader_->candidate().point)) {
        continue;
      }
      Lead(start);
      won = true;
    }
    co_return won;
  }
  if (!open()) co_return false;
  std::vector<Vector> points = {leader_->candidate().point.x};
  if (held_ && held_->point.x != points[0]) points.push_back(held_->point.x);
  const size_t first = points.size();
  std::vector<const Start*> entered;
  for (const Start& start : starts) {
    const std::optional<DesignPoint> known = oracle_.Known(start.x);
    if (std::ranges::find(points, start.x) != points.end() ||
        (known &&
         (goal_.Violation(*known) > 0 || known->failures > known->calls))) {
      continue;
    }
    points.push_back(start.x);
    entered.push_back(&start);
  }
  const Standings selection = co_await Playoff(context_, points, calls, errors);
  if (!context_.running() || points.size() == 1) co_return false;
  const bool won = selection.best >= first;
  if (won) {
    Lead(*entered[selection.best - first]);
    held_ = leader_->candidate();
    held_->point.means[0] = selection.means[selection.best];
  } else if (selection.best == 0) {
    held_.reset();
  }
  Report();
  co_return won;
}

}  // namespace stratopt::internal
