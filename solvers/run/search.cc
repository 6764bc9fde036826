#include "stratopt/solvers/run/search.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/estimation/target.h"
#include "stratopt/solvers/estimation/verdicts.h"
#include "stratopt/solvers/evaluation/evaluator.h"

namespace stratopt {

int64_t DefaultEstimateCalls(int64_t calls) {
  return std::clamp<int64_t>(calls / 20, 2, 1000);
}

int64_t BatchWithin(int64_t batch, int64_t calls) {
  return std::min(batch, std::max<int64_t>(2, calls / 6));
}

Search::Search(Evaluator& evaluator, const Options& options,
               const WarmStartCalls& earlier, SearchPlan plan)
    : evaluator_(evaluator),
      goal_(evaluator.goal()),
      archive_(evaluator.archive()),
      noise_(evaluator.noise()),
      options_(options),
      earlier_(earlier),
      plan_(std::move(plan)),
      stream_(plan_.key),
      latest_{.x = space().start(), .radius = NAN} {
  if (options.target) {
    target_ = std::make_unique<TargetTest>(evaluator, *options.target,
                                           options.confidence);
  }
  evaluator_.SkipTo(plan_.stages[0].spent);
  UpdateBudget();
}

Search::~Search() = default;

void Search::Serve() {
  using enum internal::Request::State;
  const auto [request, asker] = std::exchange(waiting_, {});
  UpdateBudget();
  if (request->state == kUnderWay) {
    while (request->state == kUnderWay) evaluator_.Next();
  } else if (TestTarget()) {
    evaluator_.Submit(request);
  } else {
    request->state = kRefused;
  }
  // What to hold back depends on the noise that has been found.
  UpdateBudget();
  asker.resume();
}

Ending Search::Conduct(internal::Task<Ending> search) {
  Drive(search);
  Ending ending = search.await_resume();
  if (!confirmation_ && !stopped_ && !TestTarget()) {
    ending.termination = Termination::kTarget;
    ending.message = Interruption().message;
  }
  return ending;
}

Search::Answer Search::Grow(std::vector<Growth> batch) {
  return Await(
      std::make_shared<internal::Request>(internal::Request{std::move(batch)}));
}

Search::Answer Search::Grow(std::span<Sample> samples, int64_t size) {
  return Grow(GrowthsOf(samples, size));
}

Scenarios Search::NextScenarios(int64_t count) {
  return evaluator_.NextScenarios(count);
}
Scenarios Search::IndependentScenarios() {
  return evaluator_.NewScenarios(Sampler::kIid);
}
Sample Search::NewSample(const Vector& x, const Scenarios& shared) {
  return evaluator_.NewSample(x, shared);
}
bool Search::stratified() const { return evaluator_.stratified(); }
const std::vector<Sample>& Search::start_samples() const {
  return evaluator_.start_samples();
}
int64_t Search::calls() const { return evaluator_.calls(); }
int64_t Search::failed_calls() const { return evaluator_.failed_calls(); }
int64_t Search::remaining() const { return evaluator_.remaining(); }
int64_t Search::search_budget() const { return evaluator_.budget(); }
bool Search::halted() const { return evaluator_.halted(); }
bool Search::busy() const { return evaluator_.busy(); }

int64_t Search::Reserve(int64_t budget) const {
  return std::min(budget, options_.estimate_calls
                              ? *options_.estimate_calls
                              : plan_.reserve(noise_, budget));
}

int64_t Search::SearchBudget(int64_t budget) const {
  return budget - (noise_free() && !options_.estimate_calls
                       ? CallsForOutputs()
                       : held_back_ + Reserve(budget));
}

void Search::UpdateBudget() {
  evaluator_.set_budget(std::max(SearchBudget(budget()), evaluator_.calls()));
}

bool Search::Continue(int64_t calls) {
  for (size_t next = stage_ + 1;
       next < plan_.stages.size() && !evaluator_.halted() && !stopped_ &&
       !confirmation_;
       ++next) {
    const int64_t budget = plan_.stages[next].budget;
    const int64_t spent = plan_.stages[next].spent;
    if (std::max(evaluator_.calls(), spent) + calls > SearchBudget(budget)) {
      continue;
    }
    stage_ = next;
    evaluator_.SkipTo(spent);
    evaluator_.set_budget(SearchBudget(budget));
    return true;
  }
  return false;
}

void Search::Inherit(Iterate iterate) {
  latest_ = std::move(iterate);
  inherited_ = true;
  // The calls that found it stand for a step.
  iterations_ = 1;
}

bool Search::Begin(double start_value) {
  if (inherited_) return Observe(nullptr);
  latest_.x = space().start();
  latest_.estimate = {.mean = start_value, .count = 1};
  latest_.sample_size = 1;
  target_due_ = true;
  return Observe(nullptr) && TestTarget();
}

bool Search::TestTarget() {
  if (!std::exchange(target_due_, false) || !target_ ||
      !target_->Due(latest_.estimate.mean)) {
    return !confirmation_;
  }
  for (size_t i = 0; i < latest_.constraints.size(); ++i) {
    const internal::Constraint& constraint = space().constraints()[i];
    const Belief& belief = latest_.constraints[i];
    if (constraint.on_outputs() && belief.noise_range == 0 &&
        !constraint.MetBy(belief.estimate, std::fmax(belief.scale, 0))) {
      return true;
    }
  }
  const int64_t calls = noise_.declared_absent()
                            ? 2
                            : std::max<int64_t>(8, plan_.least_reserve / 2);
  confirmation_ = target_->Confirm(
      latest_.x, calls, [&](const Sample& fresh, double confidence) {
        std::vector<ConstraintCheck> checks = CheckConstraints(
            evaluator_, fresh, latest_.constraints, confidence);
        if (const ConstraintCheck failures =
                CheckFailures(evaluator_, fresh, confidence);
            Unproven(failures) && noise_.has_outcomes()) {
          checks.push_back(failures);
        }
        return Overall(checks);
      });
  return !confirmation_;
}

bool Search::Offer(Iterate iterate) {
  if (confirmation_) return false;
  ++iterations_;
  // The calls of a warm start may lie anywhere within the bounds.
  if (!space().Admits(iterate.x)) iterate.x = space().Project(iterate.x);
  // A solver may pass through an infeasible point, but must not end there.
  if (!std::isinf(iterate.estimate.mean)) latest_ = std::move(iterate);
  target_due_ = true;
  return Observe(nullptr);
}

void Search::DistrustExactness() {
  plan_.trusts_exactness = false;
  UpdateBudget();
}

void Search::HoldBack(int64_t calls) {
  held_back_ = calls;
  UpdateBudget();
}

int64_t Search::CallsForOutputs() const {
  if (goal_.further() == 0 && !space().has_output_constraints()) {
    return 0;
  }
  return noise_.declared_absent() ? 1 : 2;
}

void Search::Finish(Iterate iterate, const Evaluation& result) {
  latest_ = std::move(iterate);
  Observe(&result);
}

// At `x` itself if it was called, and otherwise at the nearest of the latest
// points.
std::vector<OutputMean> Search::OutputsNear(const Vector& x) const {
  constexpr size_t kLatest = 64;
  if (goal_.further() == 0) return {};
  const internal::Archive::Entry* nearest = archive_.Find(x);
  const std::span entries = archive_.entries();
  for (const auto& entry : entries.last(std::min(kLatest, entries.size()))) {
    if (entry.worked > 0 && entry.worked >= entry.failed &&
        (nearest == nullptr || (archive_.x(entry) - x).squaredNorm() <
                                   (archive_.x(*nearest) - x).squaredNorm())) {
      nearest = &entry;
    }
  }
  std::vector<OutputMean> means;
  if (nearest == nullptr) return means;
  const Sample sample = archive_.SampleAt(*nearest);
  for (size_t i = goal_.first_further(); i < goal_.output_names().size(); ++i) {
    RunningMoments moments;
    moments.Add(goal_.Outputs(sample, i));
    means.push_back({goal_.output_names()[i], moments.mean(),
                     moments.estimate().standard_error()});
  }
  return means;
}

bool Search::Observe(const Evaluation* result) {
  if (!options_.observer) return true;
  const Evaluation evaluation = evaluator_.Describe(latest_.estimate);
  IterationRecord record = {.iteration = iterations_,
                            .oracle_calls = evaluation.oracle_calls,
                            .x = space().ToProblem(latest_.x),
                            .estimate = evaluation.estimate,
                            .standard_error = evaluation.standard_error,
                            .radius = latest_.radius,
                            .sample_size = latest_.sample_size,
                            .is_final = result != nullptr};
  const size_t first = goal_.first_further();
  if (result == nullptr) {
    if (!goal_.calibrates()) record.outputs = OutputsNear(latest_.x);
  } else if (space().question().misfit() == nullptr) {
    record.outputs.assign(
        result->outputs.begin() + static_cast<ptrdiff_t>(first),
        result->outputs.end());
  }
  for (size_t i = 0; i < space().constraints().size(); ++i) {
    const internal::Constraint& constraint = space().constraints()[i];
    record.constraints.push_back(
        result != nullptr             ? result->constraints[i].estimate
        : !constraint.on_outputs()    ? constraint.OfCall(record.x, {})
        : latest_.constraints.empty() ? NAN
                                      : latest_.constraints[i].estimate);
    // The solver's model of an output is far steadier than one point's calls.
    if (result == nullptr && constraint.outputs.size() == 1 &&
        constraint.variables.empty() && !std::isnan(record.constraints[i])) {
      const auto [place, coefficient] = constraint.outputs[0];
      if (place < first || place - first >= record.outputs.size()) continue;
      record.outputs[place - first].estimate =
          record.constraints[i] / coefficient;
      record.outputs[place - first].standard_error = NAN;
    }
  }
  stopped_ = options_.observer(record) == Verdict::kStop;
  return !stopped_;
}

Ending Search::Interruption() const {
  if (evaluator_.cancelled()) return {Termination::kCancelled, "cancelled"};
  if (evaluator_.out_of_time()) {
    return {Termination::kTimeLimit, "the time ran out"};
  }
  if (!evaluator_.refused_point().empty()) {
    return {Termination::kFailures,
            absl::StrCat("the solver asked for a call that is not allowed: ",
                         evaluator_.NoResult().message())};
  }
  if (evaluator_.outage() > 0) {
    return {Termination::kFailures,
            absl::StrCat("the last ", evaluator_.outage(),
                         " calls failed, even repeats of one that had worked, "
                         "so the simulator seems to be down")};
  }
  if (stopped_) return {Termination::kStopped, "the observer asked to stop"};
  if (confirmation_) {
    return {Termination::kTarget,
            absl::StrCat(
                confirmation_->size(),
                " fresh calls show that the target is reached",
                noise_.declared_absent()
                    ? ""
                    : absl::StrCat(", unless they missed an event on under ",
                                   Percent(UnseenShare(confirmation_->size(),
                                                       confidence())),
                                   " of calls"))};
  }
  if (iterations_ == 0 && evaluator_.failed_calls() > 0) {
    return {Termination::kBudget,
            "failed calls left too few for one step; this is the start"};
  }
  if (iterations_ > 0) {
    return {Termination::kBudget, "too few calls are left for another step"};
  }
  return {Termination::kBudget,
          absl::StrCat(
              "the budget is too small for one step, which needs at least ",
              evaluator_.refused_calls(), " calls; this is the start")};
}

Ending Search::Stalled(bool blocked, double length) {
  if (blocked) {
    return {Termination::kFailures,
            "calls fail at points next to this one, however close"};
  }
  return {Termination::kConverged, absl::StrCat("no step longer than ", length,
                                                " improves on this point")};
}

}  // namespace stratopt
