#include "stratopt/solvers/auto/race/failure_review.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/race/plateau.h"
#include "stratopt/solvers/evaluation/failure_record.h"

namespace stratopt::internal {
namespace {

// A review takes about this share of the budget at most, or this many calls.
constexpr int64_t kReviewShare = 5;
constexpr int64_t kLeastCalls = 32;
// It calls the answer until this many scenarios have failed.
constexpr double kWantedFailures = 3;
// Another point is safer once it has done without the failures that so many
// were expected to be; or more, for one that it has had. Chance gives either
// about once in 300 times.
constexpr double kMissedFailures = 5.7;
constexpr double kPerFailure = 2.3;
// As a share of the sizes, a move that changes a failure only by chance.
constexpr double kTinyMove = 2e-3;
constexpr int kRandomPoints = 3;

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
  for (int i = 0; i < kRandomPoints; ++i) {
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
        record_(context.search.evaluator().failures()),
        allowed_(std::min(
            context.search.evaluator().remaining() / 2,
            std::max(kLeastCalls, context.search.budget() / kReviewShare))),
        end_(context.calls() + allowed_),
        each_(std::clamp<int64_t>(2 * allowed_ / kLeastCalls, 1,
                                  context.search.batch())) {}

  std::optional<Vector> Run(const Vector& x);

 private:
  bool Affords() const { return context_.running() && context_.calls() < end_; }
  Sample Call(const Vector& x, const Scenarios& scenarios) {
    return oracle_.Samples({&x, 1}, scenarios, each_)[0];
  }
  Count CallAnswer(const Vector& x);
  bool FailuresFollowScenarios(const Vector& x);
  // Of the scenarios on which the answer failed.
  double ShareThatWorks(const Vector& point);
  bool FailsLessThan(const Vector& point, double share);
  Count Lately() const;

  const Context& context_;
  Oracle& oracle_;
  FailureRecord& record_;
  int64_t allowed_;
  int64_t end_;
  // Calls to make at once.
  int64_t each_;
  // The answer's samples that had a failure.
  std::vector<Sample> failed_;
};

Count Review::CallAnswer(const Vector& x) {
  Count count;
  while (Affords() && count.failures < kWantedFailures &&
         2 * count.calls < static_cast<double>(allowed_) &&
         ExcessScore(count.failures, count.calls + 1, 2 * record_.limit()) >
             -1.5) {
    Sample sample = Call(x, oracle_.NextScenarios(each_));
    count.Add(sample);
    if (sample.moments.count() < sample.size()) {
      failed_.push_back(std::move(sample));
    }
  }
  return count;
}

// In many simulations the least change to a point draws all else anew, and then
// a scenario that works elsewhere shows nothing.
bool Review::FailuresFollowScenarios(const Vector& x) {
  const SearchSpace& space = context_.search.space();
  if (!oracle_.sharing() || !context_.search.evaluator().repeatable()) {
    return false;
  }
  for (const double side : {1, -1}) {
    const Vector near =
        space.Project(x + side * kTinyMove * context_.scaling.sizes());
    if (near != x) return ShareThatWorks(near) == 0;
  }
  return false;
}

double Review::ShareThatWorks(const Vector& point) {
  Count answer;
  Count there;
  for (const Sample& sample : failed_) {
    answer.Add(sample);
    there.Add(Call(point, sample.scenarios));
  }
  return context_.running()
             ? std::max(0.0, 1 - there.failures / answer.failures)
             : 0;
}

bool Review::FailsLessThan(const Vector& point, double share) {
  Count count;
  for (;;) {
    const double missed = -std::log1p(-share) * count.calls;
    if (missed >= kMissedFailures + kPerFailure * count.failures) return true;
    if (!Affords() || missed < kPerFailure * count.failures - 1) return false;
    count.Add(Call(point, oracle_.NextScenarios(each_)));
  }
}

// At the newest half of the points.
Count Review::Lately() const {
  const auto& entries = oracle_.archive().entries();
  Count count;
  for (size_t i = entries.size() / 2; i < entries.size(); ++i) {
    const DesignPoint& point = entries[i].point;
    count.failures += point.failures;
    count.calls += point.calls + point.failures;
  }
  return count;
}

std::optional<Vector> Review::Run(const Vector& x) {
  const Count answer = CallAnswer(x);
  if (answer.failures < 2 ||
      answer.failures <= record_.limit() * answer.calls) {
    return std::nullopt;
  }
  const bool paired = FailuresFollowScenarios(x);
  const Count lately = Lately();
  // The review was set off by a run of failures, which flatters their share.
  const double share =
      1 - ShareAtMost(lately.calls - lately.failures, lately.calls, 1.5);
  for (const Vector& point : PointsToTry(context_, x)) {
    if (!Affords()) break;
    if (paired ? ShareThatWorks(point) <= 0.5 : !FailsLessThan(point, share)) {
      continue;
    }
    record_.Tolerate(0);
    oracle_.AvoidFailures();
    return point;
  }
  record_.Tolerate(std::max(1.3 * lately.failures / lately.calls,
                            ShareAtMost(lately.failures, lately.calls, 2)));
  return std::nullopt;
}

}  // namespace

std::optional<Vector> FindSaferPoint(const Context& context, const Vector& x) {
  return Review(context).Run(x);
}

Vector FindDefinedPoint(const Context& context) {
  const Vector& start = context.search.space().start();
  Oracle& oracle = context.oracle;
  const int64_t calls =
      oracle.any_noise() ? 2 * oracle.goal().least_calls() : 1;
  for (int64_t round = 0; round < context.Sweeps(kRandomPoints); ++round) {
    for (const Vector& x : PointsToTry(context, start)) {
      if (!context.running() || 2 * context.calls() > context.search.budget()) {
        return start;
      }
      if (oracle.MeasureAlone(x, calls).defined()) return x;
    }
  }
  return start;
}

}  // namespace stratopt::internal
