#include "stratopt/solvers/diagnosis.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/samples/purpose.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;
using Numbers = std::vector<double>;

constexpr int kSeeds = 8;
constexpr int kRepeats = 3;
constexpr int kRoundsAtOnce = 3;

double SecondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// NaN if the call failed or left the output out.
double OutputOf(const Numbers& call, size_t output) {
  return output < call.size() && std::isfinite(call[output]) ? call[output]
                                                             : NAN;
}

OutputNoise Describe(const std::string& name, size_t output,
                     const std::vector<Numbers>& calls) {
  RunningMoments moments;
  for (const Numbers& call : calls) {
    if (!std::isnan(OutputOf(call, output))) moments.Add(call[output]);
  }
  if (moments.count() == 0) return {name};
  return {name, moments.mean(), std::sqrt(moments.variance())};
}

// The calls at two points are on the same scenarios.
double CancelledShare(size_t output, const std::vector<Numbers>& first,
                      const std::vector<Numbers>& second) {
  RunningMoments here;
  RunningMoments there;
  RunningMoments differences;
  for (size_t i = 0; i < second.size(); ++i) {
    const double change =
        OutputOf(second[i], output) - OutputOf(first[i], output);
    if (std::isnan(change)) continue;
    here.Add(first[i][output]);
    there.Add(second[i][output]);
    differences.Add(change);
  }
  if (!(here.variance() > 0)) return NAN;
  return std::max(
      0.0, 1 - differences.variance() / (here.variance() + there.variance()));
}

class Examination {
 public:
  Examination(const Problem& problem, const SearchSpace& space, uint64_t seed)
      : problem_(problem),
        space_(space),
        key_(KeyFor(Purpose::kEvaluate, seed)),
        stream_(key_),
        inputs_(problem.inputs.input_count()),
        optional_(OptionalOutputs(problem)) {
    // They stay fixed, so that only the seed varies.
    Numbers uniforms(problem.inputs.uniform_count());
    stream_.Fill(uniforms);
    if (!inputs_.empty()) problem.inputs.Apply(uniforms, inputs_);
  }

  absl::StatusOr<Diagnosis> Run(int64_t workers);

 private:
  // The outputs that are not optional, or none if the call fails. If it works,
  // `all` gets every output.
  Numbers Call(const Numbers& x, int64_t scenario, Numbers* all = nullptr);
  Numbers Nearby();
  void Compare(const std::vector<Numbers>& at_start);
  void Crowd(int64_t workers);

  const Problem& problem_;
  const SearchSpace& space_;
  uint64_t key_;
  Stream stream_;
  Numbers inputs_;
  std::vector<bool> optional_;
  // Every output of the first calls, by scenario.
  std::vector<Numbers> all_at_start_ = std::vector<Numbers>(kSeeds);
  std::mutex mutex_;
  Numbers seconds_;
  Diagnosis found_;
};

Numbers Examination::Call(const Numbers& x, int64_t scenario, Numbers* all) {
  const Clock::time_point start = Clock::now();
  Scenario call(key_, scenario, inputs_);
  Numbers outputs(1);
  if (problem_.batch_objective) {
    std::array calls = {stratopt::Call{x, call, NAN, [] {}}};
    problem_.batch_objective(calls);
    call = calls[0].scenario;
    outputs[0] = calls[0].value;
  } else {
    outputs[0] = problem_.objective(x, call);
  }
  // NaN would equal nothing.
  for (size_t i = 0; i < call.outputs().size(); ++i) {
    if (i + 1 >= optional_.size() || !optional_[i + 1]) {
      outputs.push_back(call.outputs()[i]);
    }
  }
  const std::lock_guard lock(mutex_);
  ++found_.calls;
  seconds_.push_back(SecondsSince(start));
  if (call.failure().empty() && std::ranges::all_of(outputs, [](double value) {
        return std::isfinite(value);
      })) {
    if (all != nullptr) {
      *all = {outputs[0]};
      all->insert(all->end(), call.outputs().begin(), call.outputs().end());
    }
    return outputs;
  }
  if (found_.failed_calls++ == 0) {
    found_.first_failure = call.failure().empty()
                               ? "it gave " + FormatNumbers(outputs, " ")
                               : call.failure();
  }
  return {};
}

// Every variable moves by up to a tenth of its size, or by a step or two.
Numbers Examination::Nearby() {
  const Box& box = space_.box();
  Vector x = space_.start();
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    const double size =
        std::min(x[i] == 0 ? 1 : std::abs(x[i]), box.upper[i] - box.lower[i]);
    const double reach =
        std::max(size / 10, space_.region().integer[i] ? 2.0 : 0.0);
    x[i] = stream_.Uniform(std::max(box.lower[i], x[i] - reach),
                           std::min(box.upper[i], x[i] + reach));
  }
  return space_.ToProblem(space_.Project(x));
}

void Examination::Compare(const std::vector<Numbers>& at_start) {
  const Numbers x = Nearby();
  if (!found_.repeatable || x == space_.ToProblem(space_.start())) return;
  std::vector<Numbers> nearby(found_.noisy ? kSeeds : 2);
  for (int i = 0; i < std::ssize(nearby); ++i) {
    const Numbers outputs = Call(x, i, &nearby[i]);
    if (outputs.empty() || at_start[i].empty()) continue;
    found_.responds = found_.responds.value_or(false) || outputs != at_start[i];
  }
  for (size_t i = 0; i < found_.outputs.size(); ++i) {
    found_.outputs[i].cancelled_share =
        CancelledShare(i, all_at_start_, nearby);
  }
}

void Examination::Crowd(int64_t workers) {
  const auto count = static_cast<size_t>(workers);
  std::vector<Numbers> points(count);
  std::vector<Numbers> alone(count);
  const Clock::time_point start = Clock::now();
  for (size_t i = 0; i < count; ++i) {
    points[i] = Nearby();
    alone[i] = Call(points[i], static_cast<int64_t>(i));
  }
  const double in_turn = SecondsSince(start);
  const bool reliable = found_.failed_calls == 0;
  if (found_.repeatable && std::set(alone.begin(), alone.end()).size() > 1) {
    found_.disturbed = false;
  }
  for (int round = 0; round < kRoundsAtOnce; ++round) {
    std::vector<Numbers> together(count);
    const Clock::time_point begun = Clock::now();
    {
      std::vector<std::thread> threads;
      threads.reserve(count);
      for (size_t i = 0; i < count; ++i) {
        threads.emplace_back(
            [&, i] { together[i] = Call(points[i], static_cast<int64_t>(i)); });
      }
      for (std::thread& thread : threads) thread.join();
    }
    found_.speed_up = std::fmax(found_.speed_up, in_turn / SecondsSince(begun));
    for (size_t i = 0; i < count; ++i) {
      const bool lost = together[i].empty() && !alone[i].empty() && reliable;
      const bool changed = found_.repeatable && !together[i].empty() &&
                           !alone[i].empty() && together[i] != alone[i];
      // Without a seed that works, only an answer that two calls share gives a
      // clash away.
      const bool shared = !found_.repeatable && !together[i].empty() &&
                          HasManyDigits(together[i][0], 6) &&
                          std::ranges::count(together, together[i]) > 1;
      if (lost || changed || shared) found_.disturbed = true;
    }
  }
}

absl::StatusOr<Diagnosis> Examination::Run(int64_t workers) {
  const Numbers start = space_.ToProblem(space_.start());
  std::vector<Numbers> at_start;
  for (int i = 0; i < kSeeds; ++i) {
    at_start.push_back(Call(start, i, &all_at_start_[i]));
    if (found_.failed_calls == kRepeats && found_.calls == kRepeats) {
      return absl::AbortedError(found_.first_failure);
    }
  }
  for (const std::string& name : OutputNames(problem_)) {
    found_.outputs.push_back(
        Describe(name, found_.outputs.size(), all_at_start_));
  }
  std::set<Numbers> distinct(at_start.begin(), at_start.end());
  distinct.erase(Numbers());
  found_.noisy = distinct.size() > 1;
  // Other calls have come between, so state that leaks from one to the next
  // shows too. Values with few digits agree by chance, so they are all
  // repeated.
  found_.repeatable = true;
  const int repeats =
      HasManyDigits(distinct.rbegin()->front(), 5) ? kRepeats : kSeeds;
  for (int i = repeats - 1; i >= 0; --i) {
    const Numbers again = Call(start, i);
    if (!again.empty() && !at_start[i].empty() && again != at_start[i]) {
      found_.repeatable = false;
    }
  }
  found_.noisy = found_.noisy || !found_.repeatable;
  Compare(at_start);
  found_.first_seconds = seconds_[0];
  found_.longest_seconds = std::ranges::max(seconds_);
  std::ranges::sort(seconds_);
  found_.median_seconds = seconds_[seconds_.size() / 2];
  if (workers > 1) Crowd(workers);
  return found_;
}

}  // namespace

absl::StatusOr<Diagnosis> Diagnose(const Problem& problem, uint64_t seed,
                                   int64_t workers,
                                   const std::atomic<bool>* cancel) {
  SearchSpace space(problem, problem.start, /*rescale=*/false);
  STRATOPT_RETURN_IF_ERROR(
      space.MoveStartInside([&] { return cancel != nullptr && *cancel; }));
  return Examination(problem, space, seed)
      .Run(std::min(workers, kMostCopiesTried));
}

}  // namespace stratopt
