#include "stratopt/solvers/run/inheritance.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/mix.h"

namespace stratopt {
namespace {

using journal::CallPurpose;
using journal::StoredCall;
using Calls = std::span<const StoredCall>;
using Point = std::vector<double>;

// Whether the last `count` calls are as versions 1 and 2 made their fresh ones:
// at one point on new scenarios, and then perhaps at the start.
bool EndsInEstimate(Calls calls, size_t count) {
  if (count < 2 || count >= calls.size()) return false;
  const Calls last = calls.last(count);
  std::unordered_set<int64_t> seeds;
  size_t at_result = 0;
  while (at_result < count && last[at_result].request.x == last[0].request.x) {
    seeds.insert(last[at_result++].request.seed);
  }
  const auto at_start = [&](const StoredCall& call) {
    return call.request.x == calls[0].request.x;
  };
  // A release that left a path began the same scenarios again on the next.
  const Calls before = calls.first(calls.size() - count)
                           .last(std::min(calls.size() - count, 8 * count));
  return 2 * at_result >= count &&
         std::ranges::all_of(last.subspan(at_result), at_start) &&
         std::ranges::none_of(before, [&](const StoredCall& call) {
           return seeds.contains(call.request.seed);
         });
}

// How many calls at the end were made after the point had been chosen.
size_t CountFreshCalls(Calls calls, int64_t budget, const Options& options) {
  if (calls.back().purpose != CallPurpose::kUnknown) {
    return std::find_if(calls.rbegin(), calls.rend(),
                        [](const StoredCall& call) {
                          return call.purpose != CallPurpose::kEstimate;
                        }) -
           calls.rbegin();
  }
  // What each release held back, and less after a search that ended early.
  const int64_t share = std::min<int64_t>(budget / 20, 1000);
  for (const int64_t count :
       {std::max<int64_t>(4, share), std::max<int64_t>(2, share),
        std::min(share, std::max<int64_t>(50, std::ssize(calls) / 21))}) {
    const size_t size = options.estimate_calls.value_or(count);
    if (EndsInEstimate(calls, size)) return size;
  }
  return 0;
}

Sample SampleOf(Calls calls, const Vector& x, Search& search) {
  const Point point = search.space().ToProblem(x);
  Sample sample = {x, search.IndependentScenarios()};
  for (const StoredCall& call : calls) {
    if (call.request.x != point) continue;
    search.goal().Add(call.outputs, sample);
  }
  return sample;
}

}  // namespace

absl::StatusOr<Inheritance> Inheritance::Read(const Journal& journal,
                                              const Problem& problem,
                                              const Options& options) {
  Inheritance inheritance;
  const size_t path_start = journal.contents().path_start();
  if (path_start == 0) return inheritance;
  STRATOPT_ASSIGN_OR_RETURN(journal::History history,
                            journal::ReadHistory(journal.path()));
  std::vector<StoredCall>& calls = inheritance.calls_ =
      std::move(history.calls);
  std::erase_if(calls, [&](const StoredCall& call) {
    return call.stage >= path_start || call.replaced;
  });
  if (calls.empty()) return inheritance;

  const size_t stage = std::ranges::max(calls, {}, &StoredCall::stage).stage;
  inheritance.first_fresh_ =
      calls.size() -
      CountFreshCalls(calls, history.stages[stage].budget, options);
  for (const StoredCall& call :
       Calls(calls).subspan(inheritance.first_fresh_)) {
    if (inheritance.chosen_.empty() || call.request.x != calls[0].request.x) {
      inheritance.chosen_ = call.request.x;
    }
  }
  for (const auto& [place, result] : history.results) {
    if (place < stage || place >= path_start ||
        result.x.size() != problem.start.size()) {
      continue;
    }
    inheritance.result_ = result;
    inheritance.chosen_ = result.x;
  }
  return inheritance;
}

void Inheritance::AddTo(internal::Archive& archive, bool fresh) const {
  for (const StoredCall& call : fresh ? Calls(calls_).subspan(first_fresh_)
                                      : Calls(calls_).first(first_fresh_)) {
    if (const auto x = archive.goal().space().FromProblem(call.request.x)) {
      archive.Add(*x, internal::Archive::StoredScenario(call.request.seed),
                  call.outputs);
    }
  }
}

void Inheritance::Recall(Evaluator& evaluator) const {
  const SearchSpace& space = evaluator.space();
  for (const StoredCall& call : calls_) {
    evaluator.Recall(space.FromProblem(call.request.x).value_or(space.start()),
                     call);
  }
}

void Inheritance::Credit(Result& result) const {
  result.inherited_calls = size();
  result.replayed_calls += size();
  if (size() == 0) return;
  absl::StrAppend(&result.message, "; the result rests on ", size(),
                  " calls of the journal that lay on another path");
}

void Inheritance::PassOn(const SolverDefinition& solver, Search& search) const {
  const SearchSpace& space = search.space();
  if (calls_.empty() || !search.earlier().archive.any_worked()) return;
  const std::optional<Vector>& chosen = search.earlier().result;
  Iterate answer = {
      .x = chosen ? *chosen : solver.best_warm_start_point(search),
      .radius = NAN};
  if (!space.Admits(answer.x)) answer.x = space.Project(answer.x);
  const Sample sample = SampleOf(calls_, answer.x, search);
  answer.estimate.mean = sample.moments.mean();
  answer.sample_size = sample.moments.count();
  if (std::isnan(answer.estimate.mean) && result_) {
    answer.estimate.mean = search.evaluator().goal().Signed(result_->estimate);
  }
  if (search.evaluator().noise().kind() == NoiseFound::kNone) {
    answer.constraints.assign(space.constraints().size(), {.noise_range = 0});
  }
  search.Inherit(std::move(answer));
}

FreshCalls Inheritance::Estimating(Search& search) const {
  // With no noise, no call flatters its point.
  const bool exact = search.evaluator().noise().kind() == NoiseFound::kNone;
  const Calls calls = Calls(calls_).subspan(exact ? 0 : first_fresh_);
  const Vector& x = search.latest().x;
  const Vector& start = search.space().start();
  FreshCalls fresh = {
      .result = SampleOf(calls, x, search),
      .start = SampleOf(x == start ? Calls() : calls, start, search),
      .paired = true};
  std::unordered_map<int64_t, double> at_result;
  const Point point = search.space().ToProblem(x);
  const Point first = search.space().ToProblem(start);
  const auto value = [&](const StoredCall& call) {
    Sample alone = {call.request.x == point ? x : start};
    search.goal().Add(call.outputs, alone);
    return alone.values[0];
  };
  for (const StoredCall& call : calls) {
    if (call.request.x == point) at_result[call.request.seed] = value(call);
  }
  for (const StoredCall& call : calls) {
    const auto partner = at_result.find(call.request.seed);
    if (call.request.x != first || partner == at_result.end()) continue;
    fresh.gains.push_back(value(call) - partner->second);
  }
  return fresh;
}

std::optional<Termination> Inheritance::EndingWith(int64_t budget) const {
  if (!result_ || result_->budget != budget) return std::nullopt;
  // Whether the result is feasible is judged again.
  return result_->termination == Name(Termination::kConverged)
             ? Termination::kConverged
             : Termination::kBudget;
}

uint64_t SeedOfPath(uint64_t seed, std::span<const journal::Stage> stages) {
  for (size_t first = stages.size(); first-- > 1;) {
    if (stages[first].restart > 0) {
      return seed + Mix(Mix(first) + stages[first].spent);
    }
  }
  return seed;
}

}  // namespace stratopt
