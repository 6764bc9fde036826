#include "stratopt/solvers/run/warm_start_calls.h"

#include <bit>
#include <cmath>
#include <optional>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/mix.h"

namespace stratopt {

using internal::Constraint;

std::optional<WarmStartCall> ToWarmStartCall(const Problem& problem,
                                             const SearchSpace& space,
                                             const EarlierCall& call) {
  const internal::Question& question = space.question();
  if (question.Lacks(call.outputs) ||
      !question.FaultOfCall(call.x, call.outputs).empty()) {
    return std::nullopt;
  }
  // One call may leave a composite response undefined, but not its terms.
  const auto or_worst = [](double response) {
    return std::isnan(response) ? HUGE_VAL : response;
  };
  const double value = question.objective
                           ? question.objective->OfCall(call.x, call.outputs)
                           : call.outputs[0];
  std::vector<double> responses = {
      or_worst(problem.sense == Sense::kMaximize ? -value : value)};
  for (const Constraint& constraint : question.constraints) {
    if (!constraint.on_outputs()) continue;
    responses.push_back(
        or_worst(constraint.Excess(constraint.OfCall(call.x, call.outputs))));
  }
  for (const internal::Expression* expression : question.Composites()) {
    expression->AddTerms(call.x, call.outputs, responses);
  }
  const Eigen::Map<Eigen::ArrayXd> values(responses.data(),
                                          std::ssize(responses));
  const std::optional<Vector> x = space.FromProblem(call.x);
  if (!x) return std::nullopt;
  return WarmStartCall{*x, values, call.seed};
}

absl::StatusOr<std::vector<WarmStartCall>> ToWarmStartCalls(
    const Problem& problem, const SearchSpace& space,
    std::span<const EarlierCall> calls) {
  const size_t outputs = OutputNames(problem).size();
  std::vector<WarmStartCall> warm_start_calls;
  warm_start_calls.reserve(calls.size());
  for (const EarlierCall& call : calls) {
    if (call.x.size() != space.problem_dimension() ||
        call.outputs.size() != outputs) {
      return Invalid("call ", &call - calls.data() + 1, " has ", call.x.size(),
                     " variables and ", call.outputs.size(),
                     " outputs, but the problem has ",
                     space.problem_dimension(), " and ", outputs);
    }
    if (auto warm_start_call = ToWarmStartCall(problem, space, call)) {
      warm_start_calls.push_back(*std::move(warm_start_call));
    }
  }
  if (warm_start_calls.empty() && !calls.empty()) {
    return Invalid("each of its ", calls.size(),
                   " calls failed or lies outside the bounds");
  }
  return warm_start_calls;
}

uint64_t Fingerprint(std::span<const EarlierCall> calls) {
  uint64_t sum = 0;
  for (const EarlierCall& call : calls) {
    for (const auto* numbers : {&call.x, &call.outputs}) {
      for (const double number : *numbers) {
        sum = Mix(sum + 1) ^ std::bit_cast<uint64_t>(number);
      }
    }
    sum += static_cast<uint64_t>(call.seed);
  }
  return sum;
}

}  // namespace stratopt
