#include "stratopt/solvers/auto/race/failure_review.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "stratopt/sampling/scores.h"
#include "stratopt/solvers/auto/race/plateau.h"

namespace stratopt::internal {
namespace {

// Another point is safer once it has done without the failures that so many
// were expected to be; or more, for one that it has had. Chance gives either
// about once in 300 times.
constexpr double kMissedFailures = 5.7;
constexpr double kPerFailure = 2.3;

struct Count {
  void Add(const Sample& sample) {
    calls += static_cast<double>(sample.size());
    failures += static_cast<double>(sample.size() - sample.moments.count());
  }

  double failures = 0;
  double calls = 0;
};

// Another category, the start, more of everything, less, and anywhere.
std::vector<Vector> PointsToTry(const Context& context, const Vector& x) {
  const SearchSpace& space = context.search.space();
  const Box box = BoxAround(context, x, 2);
  std::vector<Vector> wanted;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (!space.categorical()[i]) continue;
    wanted.emplace_back(x)[i] = std::fmod(x[i] + 1, space.box().upper[i] + 1);
  }
  wanted.emplace_back(space.categorical().select(x, space.start()));
  for (const Vector& corner : {box.upper, box.lower}) {
    wanted.emplace_back(space.categorical().select(x, x + 0.6 * (corner - x)));
  }
  for (int i = 0; i < context.settings.race.random_points; ++i) {
    wanted.push_back(RandomPoint(box, context.search.stream()));
  }
  std::vector<Vector> points;
  for (const Vector& point : wanted) {
    Vector allowed = space.Project(point);
    if (allowed != x && std::ranges::count(points, allowed) == 0) {
      points.push_back(std::move(allowed));
    }
  }
  return points;
}

class Review {
 public:
  explicit Review(const Context& context)
      : context_(context),
        oracle_(context.oracle),

        allowed_(std::min(
            context.search.remaining() / 2,
            std::max(settings_.least_review,
                     context.search.budget() / settings_.budget_per_review))),
        end_(context.calls() + allowed_),
        each_(std::clamp<int64_t>(2 * allowed_ / settings_.least_review, 1,
                                  context.search.batch())) {}

  Task<std::optional<Vector>> Run(const Vector& x);

 private:
  bool Affords() const { return context_.running() && context_.calls() < end_; }

  Task<Count> CallAnswer(const Vector& x);
  Task<bool> FailuresFollowScenarios(const Vector& x);
  // Of the scenarios on which the answer failed.
  Task<double> ShareThatWorks(const Vector& point);
  Task<bool> FailsLessThan(const Vector& point, double share);
  Count Lately() const;

  const Context& context_;
  const RaceSettings& settings_ = context_.settings.race;
  Oracle& oracle_;
  const Archive& archive_ = oracle_.archive();
  NoiseModel& noise_ = oracle_.noise();

  int64_t allowed_;
  int64_t end_;
  // Calls to make at once.
  int64_t each_;
  // The answer's samples that had a failure.
  std::vector<Sample> failed_;
};

Task<Count> Review::CallAnswer(const Vector& x) {
  Count count;
  while (Affords() && count.failures < settings_.wanted_failures &&
         2 * count.calls < static_cast<double>(allowed_) &&
         ExcessScore(count.failures, count.calls + 1,
                     2 * context_.goal.failure_limit()) > -1.5) {
    Sample sample = co_await oracle_.SampleAt(x, each_);
    count.Add(sample);
    if (sample.moments.count() < sample.size()) {
      failed_.push_back(std::move(sample));
    }
  }
  co_return count;
}

// In many simulations the least change to a point draws all else anew, and then
// a scenario that works elsewhere shows nothing.
Task<bool> Review::FailuresFollowScenarios(const Vector& x) {
  const SearchSpace& space = context_.search.space();
  if (!noise_.common() || !context_.noise.repeatable().value_or(false)) {
    co_return false;
  }
  for (const double side : {1, -1}) {
    const Vector near = space.Project(x + side * settings_.tiny_move *
                                              context_.scaling.sizes());
    if (near != x) co_return co_await ShareThatWorks(near) == 0;
  }
  co_return false;
}

Task<double> Review::ShareThatWorks(const Vector& point) {
  Count answer;
  Count there;
  for (const Sample& sample : failed_) {
    answer.Add(sample);
    there.Add(co_await oracle_.SampleAt(point, each_, sample.scenarios));
  }
  co_return context_.running()
      ? std::max(0.0, 1 - there.failures / answer.failures)
      : 0;
}

Task<bool> Review::FailsLessThan(const Vector& point, double share) {
  Count count;
  for (;;) {
    const double missed = -std::log1p(-share) * count.calls;
    if (missed >= kMissedFailures + kPerFailure * count.failures) {
      co_return true;
    }
    if (!Affords() || missed < kPerFailure * count.failures - 1) {
      co_return false;
    }
    count.Add(co_await oracle_.SampleAt(point, each_));
  }
}

// At the newest half of the points.
Count Review::Lately() const {
  const auto& entries = archive_.entries();
  Count count;
  for (size_t i = entries.size() / 2; i < entries.size(); ++i) {
    count.failures += entries[i].failed;
    count.calls += entries[i].calls();
  }
  return count;
}

Task<std::optional<Vector>> Review::Run(const Vector& x) {
  const Count answer = co_await CallAnswer(x);
  if (answer.failures < 2 ||
      answer.failures <= context_.goal.failure_limit() * answer.calls) {
    co_return std::nullopt;
  }
  const bool paired = co_await FailuresFollowScenarios(x);
  const Count lately = Lately();
  // The review was set off by a run of failures, which flatters their share.
  const double share =
      1 - ShareAtMost(lately.calls - lately.failures, lately.calls, 1.5);
  for (const Vector& point : PointsToTry(context_, x)) {
    if (!Affords()) break;
    if (paired) {
      if (co_await ShareThatWorks(point) <= 0.5) continue;
    } else if (!co_await FailsLessThan(point, share)) {
      continue;
    }
    context_.search.goal().Tolerate(0);
    oracle_.AvoidFailures();
    co_return point;
  }
  context_.search.goal().Tolerate(
      std::max(settings_.tolerated_ratio * lately.failures / lately.calls,
               ShareAtMost(lately.failures, lately.calls, 2)));
  co_return std::nullopt;
}

}  // namespace

Task<std::optional<Vector>> FindSaferPoint(const Context& context,
                                           const Vector& x) {
  Review review(context);
  co_return co_await review.Run(x);
}

Task<Vector> FindDefinedPoint(const Context& context) {
  const Vector& start = context.search.space().start();
  Oracle& oracle = context.oracle;
  const int64_t calls =
      context.noise.any() ? 2 * context.goal.least_calls() : 1;
  for (int64_t round = 0;
       round < context.Sweeps(1) * context.settings.race.random_points;
       ++round) {
    for (const Vector& x : PointsToTry(context, start)) {
      if (!context.running() || 2 * context.calls() > context.search.budget()) {
        co_return start;
      }
      if ((co_await oracle.MeasureAlone(x, calls)).defined()) co_return x;
    }
  }
  co_return start;
}

}  // namespace stratopt::internal
