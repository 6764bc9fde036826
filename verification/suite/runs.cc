#include "stratopt/verification/suite/runs.h"

#include <algorithm>

#include "stratopt/solvers/run_solver.h"
#include "stratopt/verification/order_check.h"

namespace stratopt {

std::vector<IterationRecord> Trace(
    const Problem& problem, const Solver& solver, Options options,
    const std::function<bool(const IterationRecord&)>& enough) {
  std::vector<IterationRecord> records;
  options.estimate_calls = 0;
  options.explain = false;
  options.observer = [&](const IterationRecord& record) {
    if (!record.is_final) records.push_back(record);
    return enough && enough(record) ? Verdict::kStop : Verdict::kContinue;
  };
  // A refused option is a fault of the claim, and value() ends the program.
  [[maybe_unused]] const Result result =
      Minimize(problem, solver, options).value();
  return records;
}

const IterationRecord& LastWithin(const std::vector<IterationRecord>& records,
                                  double calls) {
  return *(std::ranges::upper_bound(records, static_cast<int64_t>(calls), {},
                                    &IterationRecord::oracle_calls) -
           1);
}

double SlopeInCalls(
    const std::vector<IterationRecord>& records,
    const std::vector<double>& calls,
    const std::function<double(const IterationRecord&)>& measure) {
  std::vector<double> values;
  values.reserve(calls.size());
  for (const double limit : calls) {
    values.push_back(measure(LastWithin(records, limit)));
  }
  return LogLogSlope(calls, values);
}

}  // namespace stratopt
