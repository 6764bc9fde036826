#include "stratopt/solvers/auto/race/race.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/auto/race/selector.h"

namespace stratopt::internal {
namespace {

// In calls over d + 1, what a new search gets before it is judged.
constexpr double kFirstSweeps = 4;
// The same, after which the leader is replaced only on clear evidence.
constexpr double kSeasoned = 60;
constexpr size_t kEarlierAnswers = 5;
// A comparison takes this many calls at least, about a tenth of the
// challenger's, and this many standard errors to win.
constexpr int64_t kLeastComparison = 16;
constexpr double kWinningErrors = 3;
// Polishing the same minimum by less than this share of the descent is no win.
constexpr double kLeastWin = 1e-13;
// A search that is behind need not be polished.
constexpr double kRoughTolerance = 1e-4;
constexpr double kFineTolerance = 1e-8;

}  // namespace

Race::Race(const Context& context)
    : context_(context),
      oracle_(context.oracle),
      minima_(oracle_.goal(),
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
  const double descent = oracle_.goal().FromStart(candidate.point.means[0]);
  if (search.calls() > 0) {
    minima_.Add(candidate,
                search.stopped() || candidate.estimated_gap < 0.02 * descent);
  }
}

Candidate Race::Answer() const {
  Candidate answer = held_.value_or(leader_->candidate());
  if (oracle_.exact() &&
      oracle_.goal().Beats(oracle_.lowest(), answer.point, kLeastWin)) {
    answer.point = oracle_.lowest();
  }
  return answer;
}

std::vector<Start> Race::EarlierAnswers() const {
  std::vector<Start> starts;
  for (const DesignPoint& point : earlier_answers_) {
    if (point.worked()) starts.push_back({.x = point.x, .known = point});
  }
  std::ranges::stable_sort(
      starts, {}, [](const Start& start) { return start.known.means[0]; });
  return starts;
}

void Race::Report() {
  const Candidate answer = Answer();
  const DesignPoint& point = answer.point;
  if (context_.calls() >= next_kept_ && reported_.x.size() > 0) {
    next_kept_ = context_.calls() * 5 / 4;
    // The one before has lasted until now.
    earlier_answers_.push_back(reported_);
    if (earlier_answers_.size() > kEarlierAnswers) earlier_answers_.pop_front();
  }
  reported_ = point;
  Iterate iterate = {point.x,
                     {point.means[0]},
                     answer.radius,
                     std::llround(point.calls),
                     answer.estimated_gap};
  Eigen::Index response = 0;
  for (const Constraint& constraint : context_.search.space().constraints()) {
    Belief& belief = iterate.constraints.emplace_back();
    if (!constraint.on_outputs()) continue;
    const NoiseProfile& profile = oracle_.profile(++response);
    belief.estimate = oracle_.goal().LeftSide(response, point.means[response]);
    if (point.scales.size() > 0) belief.scale = point.scales[response];
    if (profile.noisy) belief.noise_range = profile.high - profile.low;
    if (oracle_.KnownExact(response)) belief.noise_range = 0;
  }
  if (!context_.search.Report(std::move(iterate))) oracle_.Interrupt();
}

Outcome Race::Compare(const Candidate& challenger, int64_t calls, double errors,
                      double allowance) {
  const Goal& goal = oracle_.goal();
  if (!challenger.point.worked()) return Outcome::kLost;
  if (oracle_.exact()) {
    const DesignPoint& best = leader_->candidate().point;
    if (goal.Beats(challenger.point, best, std::max(kLeastWin, allowance))) {
      return Outcome::kWon;
    }
    return goal.Beats(best, challenger.point,
                      std::max(2 * kLeastWin, allowance))
               ? Outcome::kLost
               : Outcome::kTied;
  }
  const Candidate answer = Answer();
  const auto feasible = [&](const Candidate& each) {
    return each.supported && goal.Violation(each.point) == 0;
  };
  if (!feasible(challenger) || !feasible(answer)) {
    return feasible(challenger) ? Outcome::kWon : Outcome::kLost;
  }
  const Selection selection = Select(
      oracle_, std::array{answer.point.x, challenger.point.x}, calls, errors);
  const double lead = selection.means[0] - selection.means[1];
  if (context_.running() &&
      std::abs(lead) <=
          std::max(kLeastWin, allowance) * goal.FromStart(selection.means[0])) {
    return Outcome::kTied;
  }
  if (selection.best == 1) return Outcome::kWon;
  return selection.contenders[1] && context_.running() ? Outcome::kTied
                                                       : Outcome::kLost;
}

Outcome Race::Challenge(Start start, double allowance, bool distant) {
  std::unique_ptr<LocalSearch> search = NewSearch(std::move(start));
  Outcome outcome = Outcome::kLost;
  while (context_.running() && !search->stopped() && outcome != Outcome::kWon) {
    search->set_tolerance(distant || outcome == Outcome::kTied
                              ? kRoughTolerance
                              : kFineTolerance);
    search->Advance(
        oracle_.exact() ? 1 : std::max(10 * kLeastComparison, search->calls()));
    outcome = Compare(search->candidate(),
                      std::max(kLeastComparison, search->calls() / 10),
                      kWinningErrors, allowance);
  }
  if (outcome == Outcome::kWon) {
    Promote(std::move(search));
  } else if (distant && context_.running()) {
    Retire(*search);
  }
  return outcome;
}

// A search that has averaged many calls is seldom beaten by a new one in its
// own basin, and all that would be lost.
double Race::LeadToWin() const {
  const double share = static_cast<double>(leader_->calls()) /
                       static_cast<double>(context_.Sweeps(kSeasoned));
  return std::lerp(kSlightLead, context_.ClearLead(), std::min(1.0, share));
}

bool Race::Sprint(Start start, int64_t calls, int64_t least) {
  const Goal& goal = oracle_.goal();
  const int64_t end = context_.calls() + calls;

  std::unique_ptr<LocalSearch> search = NewSearch(std::move(start));
  search->set_tolerance(kRoughTolerance);
  search->Advance(
      std::min(calls, std::max(least, context_.Sweeps(kFirstSweeps))));
  const Candidate& challenger = search->candidate();

  while (context_.running() && context_.calls() < end) {
    const Candidate& best = leader_->candidate();
    const bool ahead = goal.Beats(challenger.point, best.point);
    LocalSearch& behind = ahead ? *leader_ : *search;
    const double deficit =
        std::abs(challenger.point.means[0] - best.point.means[0]);
    const Candidate& last = behind.candidate();
    if (behind.stopped() ||
        (goal.Violation(last.point) == 0 && last.estimated_gap < deficit)) {
      break;
    }
    // They are in one basin.
    if (last.extents.size() > 0 &&
        ((challenger.point.x - best.point.x).array().abs() <
         last.extents.array() / 2)
            .all()) {
      break;
    }
    behind.Advance(oracle_.exact() ? 1 : context_.Sweeps(1));
  }
  const bool hopeless =
      oracle_.noise() == NoiseKind::kIndependent &&
      challenger.point.means[0] > Answer().point.means[0] + challenger.noise;
  if (hopeless || Compare(challenger, std::max<int64_t>(4, calls / 6),
                          LeadToWin(), 0) != Outcome::kWon) {
    Retire(*search);
    return false;
  }
  Promote(std::move(search));
  Report();
  return true;
}

bool Race::Consider(const std::vector<Start>& starts, int64_t calls,
                    double errors) {
  const Goal& goal = oracle_.goal();
  if (oracle_.exact()) {
    bool won = false;
    for (const Start& start : starts) {
      if (!goal.Beats(oracle_.Survey({&start.x, 1})[0],
                      leader_->candidate().point)) {
        continue;
      }
      Lead(start);
      won = true;
    }
    return won;
  }
  if (!open()) return false;
  std::vector<Vector> points = {leader_->candidate().point.x};
  if (held_ && held_->point.x != points[0]) points.push_back(held_->point.x);
  const size_t first = points.size();
  std::vector<const Start*> entered;
  for (const Start& start : starts) {
    const Archive::Entry* known = oracle_.archive().Find(start.x);
    if (std::ranges::find(points, start.x) != points.end() ||
        (known != nullptr && (goal.Violation(known->point) > 0 ||
                              known->point.failures > known->point.calls))) {
      continue;
    }
    points.push_back(start.x);
    entered.push_back(&start);
  }
  const Selection selection = Select(oracle_, points, calls, errors);
  if (!context_.running() || points.size() == 1) return false;
  const bool won = selection.best >= first;
  if (won) {
    Lead(*entered[selection.best - first]);
    held_ = leader_->candidate();
    held_->point.means[0] = selection.means[selection.best];
  } else if (selection.best == 0) {
    held_.reset();
  }
  Report();
  return won;
}

}  // namespace stratopt::internal
