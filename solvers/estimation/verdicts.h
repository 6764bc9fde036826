// What fresh calls at a point say of its outputs and constraints.

#ifndef STRATOPT_SOLVERS_ESTIMATION_VERDICTS_H_
#define STRATOPT_SOLVERS_ESTIMATION_VERDICTS_H_

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "stratopt/solvers/estimation/intervals.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/goal/belief.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

Summary SummarizeOutput(const Evaluator& evaluator, const Sample& fresh,
                        size_t output, double confidence);

// Sets the outputs, the constraints and the notes on them, and the objective's
// figures too if `fresh` has calls. `beliefs` may be empty.
void MeasurePoint(const Evaluator& evaluator, const Sample& fresh,
                  std::span<const Belief> beliefs, double confidence,
                  Evaluation& evaluation);

std::vector<ConstraintCheck> CheckConstraints(const Evaluator& evaluator,
                                              const Sample& fresh,
                                              std::span<const Belief> beliefs,
                                              double confidence);

// The share of the calls that fail but for accidents, against the share that
// the problem allows.
ConstraintCheck CheckFailures(const Evaluator& evaluator, const Sample& fresh,
                              double confidence);

// Whether failures leave open that the point is no answer at all.
inline bool Unproven(const ConstraintCheck& failures) {
  return failures.estimate > 0 && failures.verdict != Compliance::kMet;
}

// This many calls might all miss an event that strikes less than the share that
// is returned; and the other way round.
double UnseenShare(int64_t calls, double confidence);
int64_t CallsToMeet(double share, double confidence);

// As in "4.9%".
std::string Percent(double share);

// Broken if any is, and met if all are.
Compliance Overall(const std::vector<ConstraintCheck>& checks);

// The note for quantities whose intervals may be too narrow.
std::string RareTailNote(std::span<const std::string> names, int64_t calls);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_VERDICTS_H_
