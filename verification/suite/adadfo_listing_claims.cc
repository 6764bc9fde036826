// Works Liang's Algorithms 3.1 and 3.2 through again on the values that a run's
// calls gave, and checks that the run made just the calls that they ask for.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/solvers/adadfo/adadfo.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/objectives.h"
#include "stratopt/verification/suite/runs.h"

namespace stratopt {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

struct Call {
  Vector x;
  int64_t scenario;
  double value;
};

// One coordinate's difference quotients, by perturbation.
using Quotients = std::map<double, std::vector<double>>;

// No two quotients may have a scenario in common. The ends of one have, if the
// options say so.
Quotients ReadQuotients(const AdaDfoOptions& options, const Vector& x,
                        Index axis, std::span<const Call> calls) {
  std::map<double, std::vector<Call>> by_offset;
  for (const Call& call : calls) {
    if (call.x[axis] == x[axis]) continue;
    RC_ASSERT((call.x.array() != x.array()).count() == 1);
    by_offset[call.x[axis] - x[axis]].push_back(call);
  }
  RC_ASSERT(std::ssize(by_offset) == 2 * options.perturbations);
  Quotients quotients;
  std::set<int64_t> used;
  auto below = by_offset.begin();
  for (auto above = by_offset.rbegin(); above->first > 0; ++above, ++below) {
    const double step = above->first;
    RC_ASSERT(std::abs(step + below->first) < 1e-12);
    RC_ASSERT(above->second.size() * by_offset.size() * x.size() ==
              calls.size());
    RC_ASSERT(above->second.size() == below->second.size());
    for (size_t j = 0; j < above->second.size(); ++j) {
      const Call& up = above->second[j];
      const Call& down = below->second[j];
      RC_ASSERT(used.insert(up.scenario).second);
      RC_ASSERT((down.scenario == up.scenario) == options.shared_sample);
      RC_ASSERT(used.insert(down.scenario).second != options.shared_sample);
      quotients[step].push_back((up.value - down.value) / (2 * step));
    }
  }
  return quotients;
}

// The regressions of section 2.2, and then the samples of (2.4).
RunningMoments Transformed(const Quotients& quotients) {
  const Index count = std::ssize(quotients);
  const auto pairs =
      static_cast<double>(quotients.size() * quotients.begin()->second.size());
  ArrayXd squares(count);
  ArrayXd means(count);
  double noise = 0;
  for (Index k = 0; const auto& [step, values] : quotients) {
    RunningMoments moments;
    moments.Add(values);
    squares[k] = step * step;
    means[k++] = moments.mean();
    noise += 2 * step * step * moments.variance() / static_cast<double>(count);
  }
  const ArrayXd centered = squares - squares.mean();
  const double bias = (centered * means).sum() / centered.square().sum();
  const double slope = means.mean() - bias * squares.mean();
  const double best = std::pow(noise / (4 * pairs * bias * bias), 1.0 / 6);
  RunningMoments samples;
  for (const auto& [step, values] : quotients) {
    for (const double value : values) {
      samples.Add(step / best * (value - slope - bias * step * step) + slope +
                  bias * best * best);
    }
  }
  return samples;
}

// The gradient, and the sum of its samples' variances.
std::pair<Vector, double> Gradient(const AdaDfoOptions& options,
                                   const Vector& x,
                                   std::span<const Call> calls) {
  std::pair gradient(x, 0.0);
  for (Index axis = 0; axis < x.size(); ++axis) {
    const RunningMoments samples =
        Transformed(ReadQuotients(options, x, axis, calls));
    gradient.first[axis] = samples.mean();
    gradient.second += samples.variance();
  }
  return gradient;
}

// The calls that follow the gradient's, each of which may be read once.
struct LineCalls {
  Vector PointAt(double step) const { return x - step * gradient; }
  bool IsAt(const Vector& point, double step) const {
    return (point - PointAt(step)).norm() <= 1e-6 * step * gradient.norm();
  }
  double Read(double step) {
    const auto call = std::ranges::find_if(
        unread, [&](const Call& each) { return IsAt(each.x, step); });
    RC_ASSERT(call != unread.end());
    const double value = call->value;
    unread.erase(call);
    return value;
  }

  Vector x;
  Vector gradient;
  std::vector<Call> unread;
};

// Returns the step.
double SearchLine(const AdaDfoOptions& options, LineCalls& calls) {
  const double margin = 2 * *options.noise_deviation;
  const double rate = options.armijo * calls.gradient.squaredNorm();
  double step = *options.step;
  double base = calls.Read(0);
  double trial = calls.Read(step);
  // (3.3).
  while (trial > base - rate * step + margin) {
    step *= options.backtrack;
    trial = calls.Read(step);
  }
  // (3.5). Each step after the first has fresh values at the current point.
  for (bool first = true; step > *options.min_step; first = false) {
    double increases = trial - (first ? base : calls.Read(0));
    for (int64_t count = 1; count <= options.confirmations; ++count) {
      if (count > 1) increases += calls.Read(step) - calls.Read(0);
      const auto size = static_cast<double>(count);
      if (increases / size <= -rate * step - margin / std::sqrt(size)) {
        return step;
      }
    }
    step *= options.backtrack;
    trial = calls.Read(step);
  }
  return step;
}

void AssertIteration(const AdaDfoOptions& options,
                     const IterationRecord& before, std::span<const Call> calls,
                     const IterationRecord& after) {
  const Vector x = Vector::Map(before.x.data(), std::ssize(before.x));
  const auto for_pairs = [&](int64_t pairs) {
    RC_ASSERT(2 * x.size() * pairs < std::ssize(calls));
    return calls.first(2 * x.size() * pairs);
  };
  int64_t pairs =
      before.iteration == 0 ? options.initial_pairs : before.sample_size;
  // (3.2), with the pairs rounded up to a multiple of K.
  const auto [first, variance] = Gradient(options, x, for_pairs(pairs));
  const double needed = variance / std::pow(options.theta * first.norm(), 2);
  if (needed > static_cast<double>(pairs)) {
    pairs = (static_cast<int64_t>(needed) / options.perturbations + 1) *
            options.perturbations;
  }
  RC_ASSERT(after.sample_size == pairs);

  const std::span rest = calls.subspan(for_pairs(pairs).size());
  LineCalls line = {x,
                    Gradient(options, x, for_pairs(pairs)).first,
                    {rest.begin(), rest.end()}};
  double step = *options.step;
  if (options.line_search) {
    step = SearchLine(options, line);
  } else {
    line.Read(step);
  }
  RC_ASSERT(line.unread.empty());
  RC_ASSERT(line.IsAt(Vector::Map(after.x.data(), x.size()), step));
}

AdaDfoOptions RandomOptions() {
  AdaDfoOptions options = LiangOptions();
  options.perturbations = static_cast<int64_t>(*Count(3, 6));
  options.initial_pairs =
      options.perturbations * static_cast<int64_t>(*Count(2, 4));
  options.theta = *Real(0.3, 1);
  options.line_search = *Count(0, 3) > 0;
  options.step = options.line_search ? *Real(0.3, 3) : *Real(0.05, 0.3);
  options.armijo = *Real(0.01, 0.4);
  options.backtrack = *Real(0.3, 0.8);
  options.min_step = *Real(0.01, 0.1);
  options.confirmations = static_cast<int64_t>(*Count(1, 12));
  options.noise_deviation = *Real(0.1, 1);
  options.shared_sample = *rc::gen::element(false, true);
  return options;
}

void FollowsListing(Trial& trial) {
  trial.CheckAlways(
      "the scenarios, (2.4), (3.2), (3.3), (3.5) and the step", [] {
        // The listing knows no limit to an iteration's calls.
        constexpr int64_t kBudget = 20000;
        const AdaDfoOptions options = RandomOptions();
        const Landscape landscape = *RandomLandscape(1, 4, Landscape::kRippled);
        std::vector<Call> calls;
        const Problem problem = {
            .objective =
                [&](std::span<const double> x, Scenario& scenario) {
                  double value =
                      landscape.Value(x) + scenario.stream().Normal(0, 0.2);
                  for (const double coordinate : x) {
                    value += coordinate * scenario.stream().Normal(0, 0.3);
                  }
                  calls.push_back({Vector::Map(x.data(), std::ssize(x)),
                                   scenario.number(), value});
                  return value;
                },
            .start = landscape.start};
        const std::vector<IterationRecord> records =
            Trace(problem, AdaDfo(options),
                  {.budget = kBudget, .seed = *rc::gen::arbitrary<uint64_t>()},
                  [](const IterationRecord& record) {
                    return record.iteration == 5;
                  });
        RC_PRE(records.size() > 1 && records[1].oracle_calls < kBudget / 2);
        for (size_t k = 1;
             k < records.size() && records[k].oracle_calls < kBudget / 2; ++k) {
          AssertIteration(options, records[k - 1],
                          {calls.begin() + records[k - 1].oracle_calls,
                           calls.begin() + records[k].oracle_calls},
                          records[k]);
        }
      });
}

}  // namespace

std::vector<Claim> AdaDfoListingClaims() {
  return {{"adadfo_follows_its_listing", "Liang, Algorithms 3.1 and 3.2",
           FollowsListing}};
}

}  // namespace stratopt
