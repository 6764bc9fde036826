#include "stratopt/solvers/estimation/verdicts.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/sampling/scores.h"
#include "stratopt/solvers/estimation/expression_summary.h"

namespace stratopt {
namespace {

using internal::Constraint;

// The chance of at most `count` events in `calls` calls, if it is under a half.
double BinomialTail(double count, double calls, double chance) {
  if (chance >= 1) return count < calls ? 0 : 1;
  if (count >= calls * chance) return 1;
  double log_term = calls * std::log1p(-chance);
  double sum = std::exp(log_term);
  const double log_odds = std::log(chance / (1 - chance));
  for (int64_t i = 0; static_cast<double>(i) < count; ++i) {
    const auto events = static_cast<double>(i);
    log_term += log_odds + std::log((calls - events) / (events + 1));
    sum += std::exp(log_term);
  }
  return sum;
}

// Whether the mean of `values` is under 0, with this chance of a wrong yes. If
// they are all equal, a call that was not seen might have been `jump` higher.
bool SurelyNegative(const std::vector<double>& values, const Estimate& estimate,
                    double jump, double risk) {
  const auto calls = static_cast<double>(values.size());
  const auto [low, high] = std::ranges::minmax(values);
  if (low == high) return BinomialTail(0, calls, -low / jump) <= risk;
  const auto highs = static_cast<double>(std::ranges::count(values, high));
  const auto lows = static_cast<double>(std::ranges::count(values, low));
  if (highs + lows == calls && calls > 4) {
    return BinomialTail(highs, calls, -low / (high - low)) <= risk;
  }
  // A long upper tail makes both the mean and its error seem small; this is the
  // first term of the Edgeworth expansion. The samples that mislead are those
  // that miss the tail, so the skewness is taken at its own upper limit. The
  // longer the tail, the further that is from a small sample's.
  const double z = NormalQuantile(1 - risk);
  const double allowance = z * std::sqrt(6 / calls);
  const double skewness = (Skewness(values) + allowance) * (1 + allowance);
  const double errors =
      StudentQuantile(z, estimate.degrees_of_freedom) +
      std::max(0.0, skewness) * (2 * z * z + 1) / (6 * std::sqrt(calls));
  return estimate.mean + errors * estimate.standard_error() <= 0;
}

// Of the left side, from what the run has seen of each output in it.
internal::Variation VariationOfSum(const Evaluator& evaluator,
                                   const Constraint& constraint,
                                   double variables) {
  internal::Variation sum = {.low = variables, .high = variables};
  for (const auto& [output, coefficient] : constraint.outputs) {
    const internal::Variation seen = evaluator.noise().variation(output);
    sum.spread += std::abs(coefficient) * seen.spread;
    sum.recent = constraint.outputs.size() == 1 && seen.recent;
    sum.middle = variables + coefficient * seen.middle;
    sum.low += coefficient * (coefficient > 0 ? seen.low : seen.high);
    sum.high += coefficient * (coefficient > 0 ? seen.high : seen.low);
  }
  return sum;
}

// Calls that all agree prove little if the outputs are counts or indicators.
double UnseenJump(const Evaluator& evaluator, const Sample& fresh,
                  const Constraint& constraint, const Belief& belief) {
  if (fresh.scenarios->IsExact(fresh.size())) return 0;
  if (!std::isnan(belief.noise_range)) return belief.noise_range;
  const auto is_probability = [](const internal::Statistic& statistic) {
    return statistic.kind == internal::Statistic::Kind::kProbability;
  };
  double jump = 0;
  if (constraint.expression && evaluator.noise().kind() != NoiseFound::kNone &&
      std::ranges::any_of(constraint.expression->statistics, is_probability)) {
    jump = 1;
  }
  for (const auto& [output, coefficient] : constraint.outputs) {
    for (const double value : evaluator.goal().Outputs(fresh, output)) {
      if (value != std::trunc(value)) continue;
      jump = std::max(jump, std::abs(coefficient));
    }
  }
  return jump;
}

// For a left side that has no noise.
Compliance ExactVerdict(const Evaluator& evaluator, const Sample& fresh,
                        const Constraint& constraint, const Belief& belief,
                        double left) {
  double terms = constraint.expression ? std::abs(left) : 0;
  for (const auto& [output, coefficient] : constraint.outputs) {
    RunningMoments moments;
    moments.Add(evaluator.goal().Outputs(fresh, output));
    terms += std::abs(coefficient * moments.mean());
  }
  if (constraint.MetBy(left, std::fmax(belief.scale, std::min(1.0, terms)))) {
    return evaluator.noise().hidden() ? Compliance::kUnsure : Compliance::kMet;
  }
  // One point does not show an equality's scale, which may be far above its
  // limit.
  const bool near =
      constraint.limit == 0 || std::abs(left / constraint.limit - 1) < 0.01;
  return std::isnan(belief.scale) && near && constraint.MetBy(left)
             ? Compliance::kUnsure
             : Compliance::kBroken;
}

ConstraintCheck Check(const Evaluator& evaluator, const Sample& fresh,
                      const Constraint& constraint, double variables,
                      const Belief& belief, double confidence) {
  const double risk = 1 - confidence;
  std::vector<double> values = evaluator.goal().LeftSides(fresh, constraint);
  Estimate estimate = fresh.scenarios->Summarize(values);
  internal::Variation seen =
      constraint.expression
          ? VariationOf(evaluator, *constraint.expression, fresh.x)
          : VariationOfSum(evaluator, constraint, variables);
  // Outputs that vary may still have a sum that does not.
  if (constraint.outputs.size() > 1 && belief.noise_range == 0) seen.spread = 0;
  const Summary summary =
      Summarize(*fresh.scenarios, values, {confidence, seen});
  ConstraintCheck check = {constraint.text, summary.estimate,
                           summary.standard_error, Compliance::kUnsure,
                           summary.interval};
  std::erase_if(values, [](double value) { return std::isnan(value); });
  const auto [low, high] = std::ranges::minmax(values);
  const double jump =
      std::max(seen.spread, UnseenJump(evaluator, fresh, constraint, belief));
  if (fresh.scenarios->IsExact(fresh.size()) ||
      (low == high && jump == 0 &&
       (values.size() > 1 || belief.noise_range == 0))) {
    return {constraint.text,
            check.estimate,
            0,
            ExactVerdict(evaluator, fresh, constraint, belief, check.estimate),
            {check.estimate, check.estimate}};
  }
  if (low == high && jump == 0) return check;
  const auto surely = [&](double side, double chance) {
    std::vector<double> excesses = values;
    for (double& value : excesses) value = side * constraint.Excess(value);
    estimate.mean = side * constraint.Excess(check.estimate);
    return SurelyNegative(excesses, estimate, jump, chance);
  };
  // Noise can disprove an equality, but never prove one.
  if (constraint.relation == internal::Relation::kEqual) {
    if (surely(1, risk / 2) || surely(-1, risk / 2)) {
      check.verdict = Compliance::kBroken;
    }
  } else if (surely(1, risk)) {
    const bool unproven = summary.unmet_event &&
                          std::max(constraint.Excess(check.interval.low),
                                   constraint.Excess(check.interval.high)) > 0;
    if (!unproven) check.verdict = Compliance::kMet;
  } else if (surely(-1, risk)) {
    check.verdict = Compliance::kBroken;
  }
  return check;
}

ConstraintCheck CheckComposite(const Evaluator& evaluator, const Sample& fresh,
                               const Constraint& constraint,
                               const Belief& belief, double confidence) {
  const auto summarize = [&](double sure) {
    return SummarizeComposite(evaluator, fresh, *constraint.expression, sure);
  };
  const Summary summary = summarize(confidence);
  ConstraintCheck check = {constraint.text, summary.estimate,
                           summary.standard_error, Compliance::kUnsure,
                           summary.interval};
  if (std::isnan(summary.estimate)) {
    check.verdict = Compliance::kBroken;
  } else if (summary.standard_error == 0) {
    check.verdict =
        ExactVerdict(evaluator, fresh, constraint, belief, summary.estimate);
  } else {
    // A verdict on an inequality can err on only one side.
    const bool equal = constraint.relation == internal::Relation::kEqual;
    const auto [low, high] =
        equal ? summary.interval
              : summarize(std::max(0.1, 2 * confidence - 1)).interval;
    const auto [least, most] =
        std::minmax({constraint.Excess(low), constraint.Excess(high)});
    if (least > 0 || (equal && most < 0)) check.verdict = Compliance::kBroken;
    if (most <= 0 && !equal) check.verdict = Compliance::kMet;
  }
  return check;
}

// Calls that all agree show nothing of an event that none of them met.
template <typename Figure>
void DropExactness(Figure& figure) {
  if (figure.standard_error != 0) return;
  figure.standard_error = NAN;
  figure.interval = {};
}

void NoteLimitsOfCalls(const Evaluator& evaluator, const Sample& fresh,
                       double confidence, Evaluation& evaluation) {
  const int64_t worked = fresh.moments.count();
  if (worked == 0) return;
  evaluation.unseen_share = fresh.scenarios->IsExact(fresh.size())
                                ? 0
                                : UnseenShare(worked, confidence);
  evaluation.failure_share = CheckFailures(evaluator, fresh, confidence);
  if (evaluation.failure_share.estimate > 0) {
    evaluation.notes.push_back(absl::StrCat(
        fresh.size() - worked, " of the ", fresh.size(),
        " calls at this point failed, and its figures are of the others"));
  }
  if (!evaluator.noise().hidden()) return;
  DropExactness(evaluation);
  for (OutputMean& output : evaluation.outputs) DropExactness(output);
  evaluation.notes.emplace_back(
      "the model draws random numbers, but no call has shown their effect, so "
      "a rare event may have been missed. If they have none, set noise to "
      "none");
}

}  // namespace

ConstraintCheck CheckFailures(const Evaluator& evaluator, const Sample& fresh,
                              double confidence) {
  const internal::NoiseModel& noise = evaluator.noise();
  const double asked = evaluator.goal().failure_share();
  ConstraintCheck check = {absl::StrCat("failure_share <= ", asked)};
  if (fresh.size() == 0) return check;
  const auto calls = static_cast<double>(fresh.size());
  const bool accidents = noise.only_accidents() && fresh.mostly_worked();
  const double failed =
      accidents ? 0 : calls - static_cast<double>(fresh.moments.count());
  const double lost = failed > 0 ? noise.accident_share() : 0;
  const auto without_accidents = [&](double share) {
    return std::max(0.0, (share - lost) / (1 - lost));
  };
  check.estimate = without_accidents(failed / calls);
  if (fresh.scenarios->IsExact(fresh.size())) {
    return {check.text,
            check.estimate,
            0,
            check.estimate <= asked ? Compliance::kMet : Compliance::kBroken,
            {check.estimate, check.estimate}};
  }
  const auto at_most = [&](double count) {
    return ShareAtMost(std::min(calls, count + 0.5), calls,
                       NormalQuantile((1 + confidence) / 2));
  };
  check.standard_error =
      std::sqrt(std::max(1.0, failed) * std::max(1.0, calls - failed) / calls) /
      calls;
  check.interval = {
      failed == 0 ? 0 : without_accidents(1 - at_most(calls - failed)),
      without_accidents(at_most(failed))};
  const double score = ExcessScore(failed, calls, std::lerp(asked, 1.0, lost));
  const double sure = NormalQuantile(confidence);
  if (score <= -sure) check.verdict = Compliance::kMet;
  // Failures that no repeat has tested may all be accidents.
  if (score > sure && (noise.has_outcomes() || !fresh.mostly_worked())) {
    check.verdict = Compliance::kBroken;
  }
  return check;
}

double UnseenShare(int64_t calls, double confidence) {
  return 1 - std::pow(1 - confidence, 1 / static_cast<double>(calls));
}

int64_t CallsToMeet(double share, double confidence) {
  return std::llround(std::ceil(std::log1p(-confidence) / std::log1p(-share)));
}

std::string Percent(double share) {
  return share < 0.995 ? absl::StrFormat("%.2g%%", 100 * share) : "100%";
}

Summary SummarizeOutput(const Evaluator& evaluator, const Sample& fresh,
                        size_t output, double confidence) {
  if (fresh.moments.count() == 0) return {};
  return Summarize(*fresh.scenarios, evaluator.goal().Outputs(fresh, output),
                   {confidence, evaluator.noise().variation(output)});
}

void MeasurePoint(const Evaluator& evaluator, const Sample& fresh,
                  std::span<const Belief> beliefs, double confidence,
                  Evaluation& evaluation) {
  std::vector<OutputMean>& outputs = evaluation.outputs;
  std::vector<std::string> rare;
  for (const std::string& name : evaluator.goal().output_names()) {
    const Summary summary =
        SummarizeOutput(evaluator, fresh, outputs.size(), confidence);
    const int64_t absent =
        std::ranges::count_if(evaluator.goal().Outputs(fresh, outputs.size()),
                              [](double value) { return std::isnan(value); });
    outputs.push_back({name, summary.estimate, summary.standard_error,
                       summary.interval,
                       absent - (fresh.size() - fresh.moments.count())});
    if (summary.rare_tail) rare.push_back(name);
  }
  const internal::Question& question = evaluator.space().question();
  const Summary objective = SummarizeObjective(evaluator, fresh, confidence);
  if (fresh.moments.count() > 0) {
    evaluation.estimate = objective.estimate;
    evaluation.standard_error = objective.standard_error;
    evaluation.interval = objective.interval;
  }
  // An observation is matched whatever its own mean's interval is.
  if (question.misfit() != nullptr) rare.clear();
  if (question.objective && question.objective->is_mean &&
      objective.rare_tail) {
    rare.push_back(question.objective->text);
  }
  for (const internal::Expression* expression : question.Composites()) {
    const Summary summary =
        SummarizeComposite(evaluator, fresh, *expression, confidence);
    if (summary.rare_tail) rare.push_back(expression->text);
    std::string caveat = Caveat(evaluator, fresh, *expression, summary);
    if (!caveat.empty()) evaluation.notes.push_back(std::move(caveat));
  }
  evaluation.constraints =
      CheckConstraints(evaluator, fresh, beliefs, confidence);
  if (!rare.empty()) {
    evaluation.notes.push_back(RareTailNote(rare, fresh.moments.count()));
  }
  NoteLimitsOfCalls(evaluator, fresh, confidence, evaluation);
}

Compliance Overall(const std::vector<ConstraintCheck>& checks) {
  for (const Compliance verdict : {Compliance::kBroken, Compliance::kUnsure}) {
    if (std::ranges::count(checks, verdict, &ConstraintCheck::verdict) > 0) {
      return verdict;
    }
  }
  return Compliance::kMet;
}

std::string RareTailNote(std::span<const std::string> names, int64_t calls) {
  constexpr size_t kMostNamed = 5;
  return absl::StrCat(
      absl::StrJoin(names.first(std::min(names.size(), kMostNamed)), ", "),
      names.size() > kMostNamed ? " and others" : "",
      ": a tail is too rare for ", calls,
      " fresh calls to measure, so the standard error and the interval may be "
      "too small. More calls at this point would settle it");
}

std::vector<ConstraintCheck> CheckConstraints(const Evaluator& evaluator,
                                              const Sample& fresh,
                                              std::span<const Belief> beliefs,
                                              double confidence) {
  const SearchSpace& space = evaluator.space();
  const std::vector<double> x = space.ToProblem(fresh.x);
  // The calls that failed may be the very ones that would break a limit.
  const bool blind = Unproven(CheckFailures(evaluator, fresh, confidence));
  std::vector<ConstraintCheck> checks;
  for (const Constraint& constraint : space.constraints()) {
    const Belief belief = beliefs.empty() ? Belief() : beliefs[checks.size()];
    const double variables = constraint.nonlinear()
                                 ? constraint.OfCall(x, {})
                                 : Constraint::Sum(constraint.variables, x);
    if (!constraint.on_outputs()) {
      checks.push_back(
          {constraint.text,
           variables,
           0,
           constraint.HoldsAt(x) ? Compliance::kMet : Compliance::kBroken,
           {variables, variables}});
    } else if (fresh.moments.count() == 0) {
      checks.push_back({constraint.text, belief.estimate});
    } else if (constraint.expression && !constraint.expression->is_mean) {
      checks.push_back(
          CheckComposite(evaluator, fresh, constraint, belief, confidence));
    } else {
      checks.push_back(
          Check(evaluator, fresh, constraint, variables, belief, confidence));
    }
    ConstraintCheck& check = checks.back();
    if (constraint.Outputs().empty()) continue;
    if (evaluator.noise().hidden()) DropExactness(check);
    if (blind && check.verdict == Compliance::kMet) {
      check.verdict = Compliance::kUnsure;
    }
  }
  return checks;
}

}  // namespace stratopt
