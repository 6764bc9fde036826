#include "stratopt/solvers/auto/global/categories.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <numeric>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/estimation/intervals.h"
#include "stratopt/solvers/selection/ranking.h"

namespace stratopt::internal {
namespace {

using Eigen::Index;

// The share of the budget that screens the categories.
constexpr double kScreening = 0.55;
constexpr double kExactScreening = 0.4;
// In standard errors, the benefit of the doubt that a point gets.
constexpr double kOptimism = 2;
constexpr int64_t kTrialPoints = 200;
constexpr size_t kFinalists = 5;
// With more combinations, only those that differ in one category confirm an
// answer.
constexpr double kMostCombinations = 1000;
constexpr int64_t kClosingCalls = 4;

std::vector<size_t> BestFirst(const GlobalModel::Forecast& forecast) {
  std::vector<std::pair<double, double>> ranks(forecast.violations.size());
  for (Index j = 0; j < forecast.violations.size(); ++j) {
    ranks[j] = {forecast.violations[j],
                std::fmin(forecast.responses(0, j), HUGE_VAL)};
  }
  return Order(ranks);
}

}  // namespace

CategorySearch::CategorySearch(const Context& context, Race& race,
                               std::vector<Choice> fragile)
    : context_(context),
      oracle_(context.oracle),
      space_(context.search.space()),
      race_(race),
      fragile_(std::move(fragile)),
      model_(space_, oracle_.goal(), 0, BoxAround(context, space_.start(), 2),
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
  for (const size_t j : BestFirst(
           oracle_.exact() ? model_.Observed() : model_.Predict(called, 0.5))) {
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
  constexpr double kApart = 0.1;
  const int64_t trials = kTrialPoints + 4 * static_cast<int64_t>(count);
  std::vector<Vector> points =
      model_.Around(Finalists(kFinalists), 2 * trials / 3, false);
  std::ranges::move(model_.Spread(trials / 3), std::back_inserter(points));
  std::vector<Vector> chosen;
  for (const size_t j : BestFirst(model_.Predict(points, -kOptimism))) {
    if (chosen.size() < count && !oracle_.Knows(points[j]) &&
        std::ranges::none_of(chosen, [&](const Vector& x) {
          return model_.Distance(x, points[j]) < kApart;
        })) {
      chosen.push_back(points[j]);
    }
  }
  return chosen;
}

void CategorySearch::Screen(int64_t calls) {
  const int64_t end = context_.calls() + calls;
  const int64_t terms = space_.dimension() + switches_ + 1;
  const int64_t each =
      CallsPerPoint(oracle_.goal(), oracle_.any_noise(), calls, 5 * terms);
  const auto room = [&] {
    return std::min<int64_t>((end - context_.calls()) / each,
                             GlobalModel::kMostPoints - model_.points().size());
  };
  std::vector<Vector> points = model_.Spread(std::max<int64_t>(
      0, std::min(2 * terms - std::ssize(model_.points()), room() / 2)));
  points.push_back(space_.start());
  do {
    const Block block = oracle_.NewBlock(each);
    const std::vector<DesignPoint> design = oracle_.Measure(points, block);
    if (!context_.running()) break;
    for (DesignPoint point : design) {
      point.block = oracle_.sharing()
                        ? block.number
                        : -static_cast<int>(model_.points().size());
      model_.Add(std::move(point));
    }
    fitted_ = model_.Fit(oracle_.any_noise());
    const Vector best = Finalists(1)[0];
    if (oracle_.noise() == NoiseKind::kUnseen) oracle_.Repeat(best);
    // The race is not yet run, but a run that is stopped needs an answer.
    race_.Lead(StartAt(best));
    race_.Report();
    const int64_t count = std::min(
        room(),
        std::max<int64_t>({context_.search.batch() / each,
                           std::ssize(model_.points()) / 20,
                           oracle_.any_noise() && oracle_.sharing() ? 4 : 2}));
    points = count <= 0 ? std::vector<Vector>()
             : fitted_  ? Propose(count)
                        : model_.Spread(count);
  } while (!points.empty() && context_.running());
}

Start CategorySearch::StartAt(const Vector& x) const {
  const bool warm = earlier_ != nullptr && earlier_->Find(x) != nullptr;
  return {.x = x,
          .region = space_.region(),
          .earlier = warm ? earlier_ : &oracle_.archive()};
}

void CategorySearch::Open(const Archive* earlier) {
  earlier_ = earlier;
  if (earlier != nullptr) {
    oracle_.Recall(*earlier);
    const Design design = earlier->Points();
    const size_t stride = 1 + 2 * design.size() / GlobalModel::kMostPoints;
    const Vector best =
        BestEarlierPoint(context_.search, *earlier, oracle_.any_noise());
    for (size_t j = 0; j < design.size(); ++j) {
      if (j % stride != 0 && design[j].x != best) continue;
      DesignPoint point = design[j];
      point.block = -static_cast<int>(model_.points().size());
      model_.Add(std::move(point));
    }
  }
  oracle_.Repeat(space_.start(), 2);
  const auto budget =
      static_cast<double>(context_.search.evaluator().remaining());
  // Calls are better spent on the combinations themselves, if all can have
  // some.
  ranks_all_ = space_.categorical().all() &&
               combinations_ <= static_cast<double>(kMaxCandidates) &&
               combinations_ * (oracle_.any_noise() ? 5 : 1) <= budget;
  if (ranks_all_) return;
  Screen(std::llround(budget *
                      (oracle_.any_noise() ? kScreening : kExactScreening) *
                      (space_.categorical().all() ? 1.3 : 1)));
  if (!fitted_) return;
  std::vector<Vector> finalists = Finalists(kFinalists);
  // A point that the model vouches for is better than the luckiest call.
  for (Vector& x : finalists) {
    for (int pass = 0; pass < 3 && oracle_.any_noise() && earlier == nullptr;
         ++pass) {
      std::vector<Vector> points =
          model_.Around({&x, 1}, kTrialPoints / 3, true);
      points.push_back(x);
      x = points[BestFirst(model_.Predict(points, 0.5))[0]];
    }
  }
  const std::vector<size_t> order = BestFirst(model_.Predict(finalists, 0.5));
  const GlobalModel::Forecast hopes = model_.Predict(finalists, -kOptimism);
  const GlobalModel::Forecast means = model_.Predict(finalists, 0);
  const auto first = static_cast<Index>(oracle_.exact() ? 0 : order[0]);
  for (const size_t place : order) {
    const auto j = static_cast<Index>(place);
    if (j != first && (means.violations[first] > 0 ||
                       (hopes.violations[j] == 0 &&
                        hopes.responses(0, j) < means.responses(0, first)))) {
      rivals_.push_back(finalists[j]);
    }
  }
  race_.Lead(StartAt(finalists[first]));
}

Ending CategorySearch::RankAll() {
  Search& search = context_.search;
  Evaluator& evaluator = search.evaluator();
  const std::vector<Vector> points =
      ranks_all_ ? Combinations(space_.start())
                 : Finalists(std::max<int64_t>(1, evaluator.remaining() / 8));
  const bool all = static_cast<double>(points.size()) == combinations_;
  std::vector<Sample> samples;
  samples.reserve(points.size());
  for (const Vector& x : points) samples.push_back({x});
  Ranking ranking(evaluator, oracle_.goal(), std::move(samples),
                  search.confidence(), search.batch());
  // A journal's run may have been continued with a larger budget.
  while (context_.running() && (ranking.Round(evaluator.remaining()) ||
                                (!ranking.exact() && search.Continue(1)))) {
    const size_t best = ranking.best();
    if (!search.Report({points[best], ranking.Mean(best, 0), NAN,
                        ranking.sample(best).size()})) {
      break;
    }
  }
  if (!ranking.exact() || !all) return search.Interruption();
  search.SetNoiseFree(true);
  return {Termination::kConverged, "every combination was tried"};
}

void CategorySearch::TryARival(int64_t calls) {
  if (rivals_.empty() || !context_.running()) return;
  const Vector x = rivals_.front();
  rivals_.pop_front();
  if (!space_.SameCategories(x, race_.Answer().point.x)) {
    race_.Sprint(StartAt(x), calls);
  }
}

bool CategorySearch::Confirm() {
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
  if (fitted_) order = BestFirst(model_.Predict(points, -kOptimism));
  for (const size_t j : order) {
    if (std::ranges::any_of(searched_, [&](const Vector& done) {
          return space_.SameCategories(done, points[j]);
        })) {
      continue;
    }
    searched_.push_back(points[j]);
    if (race_.Challenge({.x = points[j]}, kAllowance, true) == Outcome::kWon ||
        !context_.running()) {
      return false;
    }
  }
  return true;
}

int64_t CategorySearch::CallsToClose() const {
  const int64_t budget = context_.search.budget();
  const int64_t least = kClosingCalls * (switches_ + 1);
  // So few calls could not show that another category fails seldom enough.
  return oracle_.any_noise() && !oracle_.goal().failures().avoidable() &&
                 10 * least <= budget
             ? std::max(least, budget / 25)
             : 0;
}

void CategorySearch::Close() {
  const Candidate answer = race_.Answer();
  std::vector<Vector> points = Switches(answer.point.x);
  points.push_back(answer.point.x);
  const int64_t each =
      context_.search.evaluator().remaining() / std::ssize(points);
  if (each < kClosingCalls) return;
  const std::vector<Sample> samples =
      oracle_.Samples(points, oracle_.NextScenarios(each), each);
  if (!context_.running() || !race_.open()) return;
  // The answer gives way only to one that is clearly better.
  const Goal& goal = oracle_.goal();
  const Eigen::ArrayXd own = goal.DefinedResponses(samples.back()).row(0);
  const Sample* best = nullptr;
  double least = 0;
  for (const Sample& sample : samples) {
    RunningMoments rises;
    for (const double rise :
         (goal.DefinedResponses(sample).row(0).transpose() - own).eval()) {
      rises.Add(rise);
    }
    const Estimate rise = rises.estimate();
    const Archive::Entry* entry = oracle_.archive().Find(sample.x);
    const bool may_fail =
        sample.moments.count() < samples.back().moments.count();
    if (rise.mean <
            -StudentQuantile(context_.ClearLead(), rise.degrees_of_freedom) *
                rise.standard_error() &&
        entry != nullptr && goal.Violation(entry->point) == 0 && !may_fail &&
        rise.mean < least) {
      best = &sample;
      least = rise.mean;
    }
  }
  if (best == nullptr) return;
  race_.Lead(StartAt(best->x));
  race_.Report();
}

}  // namespace stratopt::internal
