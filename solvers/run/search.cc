#include "stratopt/solvers/run/search.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"

namespace stratopt {

int64_t DefaultEstimateCalls(int64_t calls) {
  return std::clamp<int64_t>(calls / 20, 2, 1000);
}

int64_t BatchWithin(int64_t batch, int64_t calls) {
  return std::min(batch, std::max<int64_t>(2, calls / 6));
}

Search::Search(const SearchSpace& space, Evaluator& evaluator,
               const Options& options, SearchPlan plan)
    : space_(space),
      evaluator_(evaluator),
      options_(options),
      plan_(std::move(plan)),
      stream_(plan_.key),
      latest_{.x = space.start(), .radius = NAN} {
  if (options.target) {
    target_.emplace(evaluator, *options.target, options.confidence);
  }
  evaluator_.SkipTo(plan_.stages[0].spent);
  evaluator_.set_budget(SearchBudget(budget()));
}

int64_t Search::Reserve(int64_t budget) const {
  const int64_t least =
      std::min(plan_.least_reserve, std::max<int64_t>(4, budget / 6));
  return std::min(budget, options_.estimate_calls.value_or(
                              std::max(DefaultEstimateCalls(budget), least)));
}

int64_t Search::SearchBudget(int64_t budget) const {
  return budget - held_back_ -
         (noise_free_ && !options_.estimate_calls ? CallsForOutputs()
                                                  : Reserve(budget));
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
  latest_.x = space_.start();
  latest_.estimate = {.mean = start_value, .count = 1};
  latest_.sample_size = 1;
  return Observe(nullptr) && TestTarget();
}

bool Search::TestTarget() {
  if (!target_ || !target_->Due(latest_.estimate.mean)) return true;
  for (size_t i = 0; i < latest_.constraints.size(); ++i) {
    const internal::Constraint& constraint = space_.constraints()[i];
    const Belief& belief = latest_.constraints[i];
    if (constraint.on_outputs() && belief.noise_range == 0 &&
        !constraint.MetBy(belief.estimate, std::fmax(belief.scale, 0))) {
      return true;
    }
  }
  const int64_t calls = evaluator_.declared_noise_free()
                            ? 2
                            : std::max<int64_t>(8, plan_.least_reserve / 2);
  confirmation_ = target_->Confirm(
      latest_.x, calls, [&](const Sample& fresh, double confidence) {
        std::vector<ConstraintCheck> checks = CheckConstraints(
            space_, evaluator_, fresh, latest_.constraints, confidence);
        if (const ConstraintCheck failures =
                CheckFailures(evaluator_, fresh, confidence);
            InDoubt(failures) && evaluator_.failures().has_outcomes()) {
          checks.push_back(failures);
        }
        return Overall(checks);
      });
  return !confirmation_;
}

bool Search::Report(Iterate iterate) {
  if (confirmation_) return false;
  ++iterations_;
  // The calls of a warm start may lie anywhere within the bounds.
  if (!space_.Admits(iterate.x)) iterate.x = space_.Project(iterate.x);
  // A solver may pass through an infeasible point, but must not end there.
  if (!std::isinf(iterate.estimate.mean)) latest_ = std::move(iterate);
  return Observe(nullptr) && TestTarget();
}

void Search::SetNoiseFree(bool noise_free) {
  noise_free_ = noise_free;
  HoldBack(noise_free ? 0 : held_back_);
}

void Search::HoldBack(int64_t calls) {
  held_back_ = calls;
  evaluator_.set_budget(std::max(SearchBudget(budget()), evaluator_.calls()));
}

int64_t Search::CallsForOutputs() const {
  if (evaluator_.output_names().size() == evaluator_.first_further() &&
      !space_.has_output_constraints()) {
    return 0;
  }
  return evaluator_.declared_noise_free() ? 1 : 2;
}

void Search::Finish(Iterate iterate, const Evaluation& result) {
  latest_ = std::move(iterate);
  Observe(&result);
}

bool Search::Observe(const Evaluation* result) {
  if (!options_.observer) return true;
  const Evaluation evaluation = evaluator_.Describe(latest_.estimate);
  IterationRecord record = {.iteration = iterations_,
                            .oracle_calls = evaluation.oracle_calls,
                            .x = space_.ToProblem(latest_.x),
                            .estimate = evaluation.estimate,
                            .standard_error = evaluation.standard_error,
                            .radius = latest_.radius,
                            .sample_size = latest_.sample_size,
                            .is_final = result != nullptr};
  const size_t first = evaluator_.first_further();
  if (result == nullptr) {
    record.outputs = evaluator_.OutputsNear(latest_.x);
  } else if (space_.question().misfit() == nullptr) {
    record.outputs.assign(
        result->outputs.begin() + static_cast<ptrdiff_t>(first),
        result->outputs.end());
  }
  for (size_t i = 0; i < space_.constraints().size(); ++i) {
    const internal::Constraint& constraint = space_.constraints()[i];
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
  if (stopped_) return {Termination::kStopped, "the observer asked to stop"};
  if (confirmation_) {
    return {Termination::kTarget,
            absl::StrCat(
                confirmation_->size(),
                " fresh calls show that the target is reached",
                evaluator_.declared_noise_free()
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
