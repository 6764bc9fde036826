// A result's explanation, as text and as JSON.

#ifndef STRATOPT_REPORTS_EFFECTS_TEXT_H_
#define STRATOPT_REPORTS_EFFECTS_TEXT_H_

#include <cstddef>
#include <string>

#include "stratopt/problems/problem.h"
#include "stratopt/reports/json.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// A variable's value after a move, to no more digits than a reader needs.
std::string MoveText(const Problem& problem, size_t variable,
                     const VariableEffects& effects, double value);

// What a move does to the objective, or "fails".
std::string EffectText(const Move& move);

// What relaxing a constraint would gain, or nothing if that is not known.
std::string GainText(const ConstraintEffects& effects);

// Lines of a result's text.
std::string EffectLines(const Explanation& explanation, const Problem& problem);

// Adds keys to a result's JSON, and to each of its constraints.
void AddEffects(const Result& result, const Explanation& explanation,
                const Problem& problem, Json& json);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_EFFECTS_TEXT_H_
