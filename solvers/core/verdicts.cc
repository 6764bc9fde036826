#include "stratopt/solvers/core/verdicts.h"

#include <algorithm>
#include <cmath>

#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/quantiles.h"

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
  RunningMoments moments;
  moments.Add(values);
  double skewness = 0;
  for (const double value : values) {
    skewness +=
        std::pow((value - moments.mean()) / std::sqrt(moments.variance()), 3) /
        calls;
  }
  // A long upper tail makes both the mean and its error seem small; this is the
  // first term of the Edgeworth expansion. The samples that mislead are those
  // that miss the tail, so the skewness is taken at its own upper limit. The
  // longer the tail, the further that is from a small sample's.
  const double z = NormalQuantile(1 - risk);
  const double doubt = z * std::sqrt(6 / calls);
  skewness = (skewness + doubt) * (1 + doubt);
  const double errors =
      StudentQuantile(z, estimate.degrees_of_freedom) +
      std::max(0.0, skewness) * (2 * z * z + 1) / (6 * std::sqrt(calls));
  return estimate.mean + errors * estimate.standard_error() <= 0;
}

// Calls that all agree prove little if the outputs are counts or indicators.
double UnseenJump(const Evaluator& evaluator, const Sample& fresh,
                  const Constraint& constraint, const Belief& belief) {
  if (fresh.scenarios->IsExact(fresh.size())) return 0;
  if (!std::isnan(belief.noise_range)) return belief.noise_range;
  double jump = 0;
  for (const auto& [output, coefficient] : constraint.outputs) {
    for (const double value : evaluator.Outputs(fresh, output)) {
      if (value != std::trunc(value)) continue;
      jump = std::max(jump, std::abs(coefficient));
    }
  }
  return jump;
}

ConstraintCheck Check(const Evaluator& evaluator, const Sample& fresh,
                      const Constraint& constraint, const Belief& belief,
                      double risk) {
  std::vector<double> values = evaluator.LeftSides(fresh, constraint);
  Estimate estimate = fresh.scenarios->Summarize(values);
  ConstraintCheck check = {constraint.text, estimate.mean,
                           estimate.standard_error()};
  std::erase_if(values, [](double value) { return std::isnan(value); });
  const auto [low, high] = std::ranges::minmax(values);
  const double jump = UnseenJump(evaluator, fresh, constraint, belief);
  if (fresh.scenarios->IsExact(fresh.size()) ||
      (low == high && jump == 0 &&
       (values.size() > 1 || belief.noise_range == 0))) {
    if (low == high) check.estimate = low;
    check.standard_error = 0;
    check.verdict = constraint.MetBy(check.estimate) ? Compliance::kMet
                                                     : Compliance::kBroken;
    return check;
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
    check.verdict = Compliance::kMet;
  } else if (surely(-1, risk)) {
    check.verdict = Compliance::kBroken;
  }
  return check;
}

}  // namespace

absl::Status CheckConfidence(double confidence) {
  if (confidence >= 0.5 && confidence < 1) return absl::OkStatus();
  return Invalid("confidence must be at least 0.5 and below 1, not ",
                 confidence);
}

double StudentQuantile(double z, double degrees_of_freedom) {
  const double freedom = std::max(1.0, degrees_of_freedom);
  const double stretched = z * (8 * freedom + 3) / (8 * freedom + 1);
  return std::sqrt(freedom * std::expm1(stretched * stretched / freedom));
}

std::vector<OutputMean> MeasureOutputs(const Evaluator& evaluator,
                                       const Sample& fresh) {
  std::vector<OutputMean> means;
  for (const std::string& name : evaluator.output_names()) {
    OutputMean& mean = means.emplace_back(OutputMean{name});
    if (fresh.moments.count() == 0) continue;
    const Estimate estimate =
        fresh.scenarios->Summarize(evaluator.Outputs(fresh, means.size() - 1));
    mean = {name, estimate.mean, estimate.standard_error()};
  }
  return means;
}

std::vector<ConstraintCheck> CheckConstraints(const SearchSpace& space,
                                              const Evaluator& evaluator,
                                              const Sample& fresh,
                                              std::span<const Belief> beliefs,
                                              double confidence) {
  const std::vector<double> x = space.ToProblem(fresh.x);
  std::vector<ConstraintCheck> checks;
  for (const Constraint& constraint : space.constraints()) {
    const Belief belief = beliefs.empty() ? Belief() : beliefs[checks.size()];
    if (!constraint.on_outputs()) {
      checks.push_back(
          {constraint.text, Constraint::Sum(constraint.variables, x), 0,
           constraint.HoldsAt(x) ? Compliance::kMet : Compliance::kBroken});
    } else if (fresh.moments.count() == 0) {
      checks.push_back({constraint.text, belief.estimate});
    } else {
      checks.push_back(
          Check(evaluator, fresh, constraint, belief, 1 - confidence));
    }
  }
  return checks;
}

}  // namespace stratopt
