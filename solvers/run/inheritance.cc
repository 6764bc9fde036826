#include "stratopt/solvers/run/inheritance.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/mix.h"
#include "stratopt/solvers/run/run_checks.h"
#include "stratopt/solvers/run/warm_start_calls.h"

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
  Evaluator& evaluator = search.evaluator();
  const Point point = search.space().ToProblem(x);
  Sample sample = {x, evaluator.NewScenarios(Sampler::kIid)};
  for (const StoredCall& call : calls) {
    if (call.request.x != point) continue;
    Append(evaluator.SampleOfCall(x, call.outputs), sample);
  }
  return sample;
}

// How many calls of the journal count against the budget of a new path.
absl::StatusOr<int64_t> CallsPaidFor(const Journal& journal,
                                     bool retry_failed) {
  const journal::Contents& contents = journal.contents();
  const size_t first = contents.path_start();
  STRATOPT_ASSIGN_OR_RETURN(const journal::History history,
                            journal::ReadHistory(journal.path()));
  return contents.stages()[first].spent +
         std::ranges::count_if(history.calls, [&](const StoredCall& call) {
           return call.stage >= first &&
                  call.stage < contents.stages().size() && !call.replaced &&
                  (call.failure.empty() || !retry_failed);
         });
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

void Inheritance::AddTo(const Problem& problem, const SearchSpace& space,
                        SearchPlan& plan) const {
  for (const StoredCall& call : calls_) {
    if (auto warm_start_call = ToWarmStartCall(
            problem, space,
            {call.request.x, call.outputs, 2 * call.request.seed + 1})) {
      plan.warm_start_calls.push_back(*std::move(warm_start_call));
    }
  }
  if (!chosen_.empty() && !plan.warm_start_calls.empty()) {
    plan.earlier_result = space.FromProblem(chosen_);
  }
}

void Inheritance::Recall(Evaluator& evaluator) const {
  const SearchSpace& space = evaluator.space();
  for (const StoredCall& call : calls_) {
    evaluator.Recall(space.FromProblem(call.request.x).value_or(space.start()),
                     call);
  }
}

std::vector<StoredSample> Inheritance::Samples(Evaluator& evaluator,
                                               bool searching,
                                               bool fresh) const {
  const size_t first = searching ? 0 : first_fresh_;
  const Calls calls = Calls(calls_).subspan(
      first, (fresh ? calls_.size() : first_fresh_) - first);
  std::map<Point, size_t> places;
  std::vector<std::vector<const StoredCall*>> groups;
  // For each point and seed, the place in its group.
  std::map<std::pair<size_t, int64_t>, size_t> requests;
  std::unordered_map<int64_t, int64_t> points_of_seed;
  for (const StoredCall& call : calls) {
    const size_t place =
        places.try_emplace(call.request.x, groups.size()).first->second;
    groups.resize(places.size());
    const auto [same, is_new] =
        requests.try_emplace({place, call.request.seed}, groups[place].size());
    if (is_new) {
      groups[place].push_back(&call);
      ++points_of_seed[call.request.seed];
    } else if (call.failure.empty()) {
      groups[place][same->second] = &call;
    }
  }
  std::vector<StoredSample> samples;
  for (std::vector<const StoredCall*>& group : groups) {
    const std::optional<Vector> x =
        evaluator.space().FromProblem(group[0]->request.x);
    if (!x) continue;
    std::ranges::stable_sort(group, {}, [&](const StoredCall* call) {
      return -points_of_seed[call->request.seed];
    });
    StoredSample& stored = samples.emplace_back(StoredSample{
        {*x, evaluator.NewScenarios(Sampler::kIid)}, group[0]->request.seed});
    for (const StoredCall* call : group) {
      Append(evaluator.SampleOfCall(*x, call->outputs), stored.sample);
    }
  }
  return samples;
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
  Recall(search.evaluator());
  if (calls_.empty() || search.warm_start_calls().empty()) return;
  const std::optional<Vector>& chosen = search.earlier_result();
  Iterate answer = {
      .x = chosen ? *chosen : solver.best_warm_start_point(search),
      .radius = NAN};
  if (!space.Admits(answer.x)) answer.x = space.Project(answer.x);
  const Sample sample = SampleOf(calls_, answer.x, search);
  answer.estimate.mean = sample.moments.mean();
  answer.sample_size = sample.moments.count();
  if (std::isnan(answer.estimate.mean) && result_) {
    answer.estimate.mean = search.evaluator().Signed(result_->estimate);
  }
  if (search.evaluator().noise() == NoiseFound::kNone) {
    answer.constraints.assign(space.constraints().size(), {.noise_range = 0});
  }
  search.Inherit(std::move(answer));
}

FreshCalls Inheritance::Estimating(Search& search) const {
  // With no noise, no call flatters its point.
  const bool exact = search.evaluator().noise() == NoiseFound::kNone;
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
    return search.space().question().ValueOfCall(call.request.x, call.outputs);
  };
  for (const StoredCall& call : calls) {
    if (call.request.x == point) at_result[call.request.seed] = value(call);
  }
  for (const StoredCall& call : calls) {
    const auto partner = at_result.find(call.request.seed);
    if (call.request.x != first || partner == at_result.end()) continue;
    fresh.gains.push_back(
        search.evaluator().Signed(value(call) - partner->second));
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

absl::Status BeginNewPath(Journal& journal, const Options& options,
                          absl::string_view method, int64_t revision) {
  STRATOPT_ASSIGN_OR_RETURN(
      const int64_t spent, CallsPaidFor(journal, options.journal.retry_failed));
  journal.Restart({options.budget, spent, revision});
  const int64_t left =
      journal.contents().has_later_stages() ? 0 : options.budget - spent;
  Notify(options,
         absl::StrCat(
             method, " takes another path than the journal's, as it does ",
             options.journal.retry_failed
                 ? "once a retry works"
                 : "after an upgrade, or with another target, tolerance or "
                   "failure share",
             ". It goes on from the ", spent,
             " stored calls as a warm start. They count against the "
             "budget, which leaves ",
             left > 0 ? absl::StrCat("at most ", left) : "no", " new calls"),
         /*is_warning=*/true);
  return absl::OkStatus();
}

std::vector<journal::Stage> StagesOfPath(const Journal* journal,
                                         const Options& options) {
  if (journal == nullptr) return {{options.budget}};
  const journal::Contents& contents = journal->contents();
  const auto stages =
      std::span(contents.stages()).subspan(contents.path_start());
  return {stages.begin(), stages.end()};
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
