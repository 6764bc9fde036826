#include "stratopt/solvers/auto/global/categories.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/base/least.h"
#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/auto/race/playoff.h"
#include "stratopt/solvers/selection/selector.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// With more combinations, only those that differ in one category confirm an
// answer.
constexpr double kMostCombinations = 1000;

std::vector<size_t> BestFirst(const GlobalModel::Forecast& forecast) {
  std::vector<std::pair<double, double>> ranks(forecast.violations.size());
  for (Index j = 0; j < forecast.violations.size(); ++j) {
    ranks[j] = {forecast.violations[j],
                std::fmin(forecast.responses(0, j), HUGE_VAL)};
  }
  return Least(ranks);
}

}  // namespace

CategorySearch::CategorySearch(const Context& context, Race& race,
                               std::vector<Choice> fragile)
    : context_(context),
      oracle_(context.oracle),
      space_(context.search.space()),
      race_(race),
      fragile_(std::move(fragile)),
      model_(space_, goal_, 0, BoxAround(context, space_.start(), 2),
             context.search.stream()) {
  for (Index i = 0; i < space_.dimension(); ++i) {
    if (!space_.categorical()[i]) continue;
    combinations_ *= space_.box().upper[i] + 1;
    switches_ += std::llround(space_.box().upper[i]);
  }
}

std::vector<Vector> CategorySearch::Switches(const Vector& x) const {
  std::vector<Vector> points;
  for (Index i = 0; i < x.size(); ++i) {
    for (int64_t label = 0; space_.categorical()[i] &&
                            label <= std::llround(space_.box().upper[i]);
         ++label) {
      if (label != std::llround(x[i])) {
        points.emplace_back(x)[i] = static_cast<double>(label);
      }
    }
  }
  return points;
}

std::vector<Vector> CategorySearch::Combinations(const Vector& x) const {
  std::vector<Vector> points = {x};
  for (const Vector& other : Switches(x)) {
    const Mask moved = other.array() != x.array();
    for (size_t j = 0, count = points.size(); j < count; ++j) {
      if ((moved && points[j].array() != x.array()).any()) continue;
      points.emplace_back(Vector(moved.select(other, points[j])));
    }
  }
  return points;
}

std::vector<Vector> CategorySearch::Finalists(size_t count) {
  const std::vector<Vector> called = model_.Places();
  std::vector<Vector> finalists;
  if (!fitted_) return {race_.Answer().point.x};
  for (const size_t j :
       BestFirst(noise_.exact() ? model_.Observed()
                                : model_.Predict(called, settings_.caution))) {
    if (finalists.size() < count && model_.points()[j].defined() &&
        std::ranges::none_of(fragile_,
                             [&](const Choice& choice) {
                               return called[j][choice.first] == choice.second;
                             }) &&
        std::ranges::none_of(finalists, [&](const Vector& x) {
          return space_.SameCategories(x, called[j]);
        })) {
      finalists.push_back(called[j]);
    }
  }
  if (finalists.empty()) finalists.push_back(race_.Answer().point.x);
  return finalists;
}

// The points with the lowest confidence bounds, kept apart from each other.
std::vector<Vector> CategorySearch::Propose(size_t count) {
  const int64_t trials =
      settings_.trial_points + 4 * static_cast<int64_t>(count);
  std::vector<Vector> points =
      model_.Around(Finalists(settings_.finalists), 2 * trials / 3, false);
  std::ranges::move(model_.Spread(trials / 3), std::back_inserter(points));
  std::vector<Vector> chosen;
  for (const size_t j :
       BestFirst(model_.Predict(points, -settings_.optimism))) {
    if (chosen.size() < count && !oracle_.Knows(points[j]) &&
        std::ranges::none_of(chosen, [&](const Vector& x) {
          return model_.Distance(x, points[j]) < settings_.apart;
        })) {
      chosen.push_back(points[j]);
    }
  }
  return chosen;
}

Task<> CategorySearch::Screen(int64_t calls) {
  const int64_t end = context_.calls() + calls;
  const int64_t terms = space_.dimension() + switches_ + 1;
  const int64_t each = CallsPerPoint(goal_, noise_.any(), calls, 5 * terms);
  const auto room = [&] {
    return std::min<int64_t>((end - context_.calls()) / each,
                             GlobalModel::kMostPoints - model_.points().size());
  };
  std::vector<Vector> points = model_.Spread(std::max<int64_t>(
      0, std::min(2 * terms - std::ssize(model_.points()), room() / 2)));
  points.push_back(space_.start());
  do {
    const Block block = oracle_.NewBlock(each);
    const std::vector<DesignPoint> design =
        co_await oracle_.Measure(points, block);
    if (!context_.running()) break;
    for (DesignPoint point : design) {
      point.block = noise_.common() ? block.number
                                    : -static_cast<int>(model_.points().size());
      model_.Add(std::move(point));
    }
    fitted_ = model_.Fit(noise_.any());
    const Vector best = Finalists(1)[0];
    if (noise_.objective() == NoiseFound::kUnknown) {
      co_await oracle_.Repeat(best);
    }
    // The race is not yet run, but a run that is stopped needs an answer.
    race_.Lead(StartAt(best));
    race_.Report();
    const int64_t count = std::min(
        room(), std::max<int64_t>({context_.search.batch() / each,
                                   std::ssize(model_.points()) / 20,
                                   noise_.any() && noise_.common() ? 4 : 2}));
    points = count <= 0 ? std::vector<Vector>()
             : fitted_  ? Propose(count)
                        : model_.Spread(count);
  } while (!points.empty() && context_.running());
}

Start CategorySearch::StartAt(const Vector& x) const {
  const bool warm = earlier_ != nullptr && earlier_->Find(x) != nullptr;
  return {.x = x,
          .region = space_.region(),
          .earlier = warm ? earlier_ : &archive_};
}

Task<> CategorySearch::Open(const Archive* earlier) {
  earlier_ = earlier;
  if (earlier != nullptr) {
    noise_.Recall(*earlier);
    const Design design = earlier->Points();
    const size_t stride = 1 + 2 * design.size() / GlobalModel::kMostPoints;
    const Vector best = BestEarlierPoint(context_.search, noise_.any());
    for (size_t j = 0; j < design.size(); ++j) {
      if (j % stride != 0 && design[j].x != best) continue;
      DesignPoint point = design[j];
      point.block = -static_cast<int>(model_.points().size());
      model_.Add(std::move(point));
    }
  }
  co_await oracle_.Repeat(space_.start(), 2);
  const auto budget = static_cast<double>(context_.search.remaining());
  // Calls are better spent on the combinations themselves, if all can have
  // some.
  ranks_all_ = space_.categorical().all() &&
               combinations_ <= static_cast<double>(kMaxCandidates) &&
               combinations_ * (noise_.any() ? 5 : 1) <= budget;
  if (ranks_all_) co_return;
  const double share =
      noise_.any() ? settings_.screening : settings_.exact_screening;
  const double boost =
      space_.categorical().all() ? settings_.categorical_boost : 1;
  co_await Screen(std::llround(budget * share * boost));
  if (!fitted_) co_return;
  std::vector<Vector> finalists = Finalists(settings_.finalists);
  // A point that the model vouches for is better than the luckiest call.
  for (Vector& x : finalists) {
    for (int pass = 0; pass < 3 && noise_.any() && earlier == nullptr; ++pass) {
      std::vector<Vector> points =
          model_.Around({&x, 1}, settings_.trial_points / 3, true);
      points.push_back(x);
      x = points[BestFirst(model_.Predict(points, settings_.caution))[0]];
    }
  }
  const size_t first =
      noise_.exact()
          ? 0
          : BestFirst(model_.Predict(finalists, settings_.caution))[0];
  race_.Lead(StartAt(finalists[first]));
}

Task<Ending> CategorySearch::RankAll() {
  Search& search = context_.search;

  const std::vector<Vector> points =
      ranks_all_ ? Combinations(space_.start())
                 : Finalists(std::max<int64_t>(1, search.remaining() / 8));
  const bool all = static_cast<double>(points.size()) == combinations_;
  std::vector<Sample> samples;
  samples.reserve(points.size());
  for (const Vector& x : points) samples.push_back({x});
  Selector selector(search, std::move(samples));
  while (context_.running()) {
    const bool called = co_await selector.Round(search.remaining());
    // A journal's run may have been continued with a larger budget.
    if (!called && (selector.exact() || !search.Continue(1))) break;
    const size_t best = selector.best();
    if (!search.Offer({points[best], selector.Mean(best, 0), NAN,
                       selector.sample(best).size()})) {
      break;
    }
  }
  if (!selector.exact() || !all) co_return search.Interruption();
  for (Index i = 0; i < goal_.response_count(); ++i) noise_.TakeForExact(i);
  co_return {Termination::kConverged, "every combination was tried"};
}

Task<bool> CategorySearch::Confirm() {
  constexpr double kAllowance = 1e-6;
  const Vector x = race_.Answer().point.x;
  searched_.push_back(x);
  std::vector<Vector> points =
      combinations_ <= kMostCombinations ? Combinations(x) : Switches(x);
  // The best that screening found is a better start than another's optimum.
  for (const Vector& finalist : Finalists(GlobalModel::kMostPoints)) {
    for (Vector& point : points) {
      if (space_.SameCategories(point, finalist)) point = finalist;
    }
  }
  std::vector<size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  if (fitted_) order = BestFirst(model_.Predict(points, -settings_.optimism));
  for (const size_t j : order) {
    if (std::ranges::any_of(searched_, [&](const Vector& done) {
          return space_.SameCategories(done, points[j]);
        })) {
      continue;
    }
    searched_.push_back(points[j]);
    const Start start = {points[j]};
    if (co_await race_.Challenge(start, kAllowance, true) == Outcome::kWon ||
        !context_.running()) {
      co_return false;
    }
  }
  co_return true;
}

int64_t CategorySearch::CallsToClose() const {
  const int64_t budget = context_.search.budget();
  const int64_t least = settings_.closing_calls * (switches_ + 1);
  // So few calls could not show that another category fails seldom enough.
  return noise_.any() && !goal_.limits_failures() && 10 * least <= budget
             ? std::max(least, budget / settings_.budget_per_close)
             : 0;
}

Task<> CategorySearch::Close() {
  std::vector<Vector> points = Switches(race_.Answer().point.x);
  points.insert(points.begin(), race_.Answer().point.x);
  const int64_t calls = context_.search.remaining();
  if (calls < settings_.closing_calls * std::ssize(points) || !race_.open()) {
    co_return;
  }
  // Every point gets its share, since these calls also show each one's effect.
  const Standings standings =
      co_await Playoff(context_, points, calls, context_.ClearLead(), calls);
  const Vector& x = points[standings.best];
  const std::optional<DesignPoint> known = oracle_.Known(x);
  if (x == points[0] || !known || goal_.Violation(*known) > 0) co_return;
  race_.Lead(StartAt(x));
  race_.Report();
}

}  // namespace stratopt::internal
