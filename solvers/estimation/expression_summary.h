// What fresh calls at a point show of an expression.

#ifndef STRATOPT_SOLVERS_ESTIMATION_EXPRESSION_SUMMARY_H_
#define STRATOPT_SOLVERS_ESTIMATION_EXPRESSION_SUMMARY_H_

#include <string>

#include "stratopt/problems/expression.h"
#include "stratopt/solvers/estimation/intervals.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// For an expression that is a mean: what the run has seen of one call's value,
// judged from the outputs that it reads.
internal::Variation VariationOf(const Evaluator& evaluator,
                                const internal::Expression& expression,
                                const Vector& x);

// Each statistic gets the interval that suits it, and those are combined with
// the correlation of their influences (the method of variance estimates
// recovery). The estimate is NaN where the expression is undefined, and the
// interval has no ends if it may divide by 0.
Summary SummarizeComposite(const Evaluator& evaluator, const Sample& fresh,
                           const internal::Expression& expression,
                           double confidence);

// Why a composite expression has no estimate or no interval, or nothing.
std::string Caveat(const Evaluator& evaluator, const Sample& fresh,
                   const internal::Expression& expression,
                   const Summary& summary);

// Of any expression, a mean or not. Some calls must have worked.
Summary SummarizeExpression(const Evaluator& evaluator, const Sample& fresh,
                            const internal::Expression& expression,
                            double confidence);

// Of any objective, in the problem's sense. `fresh` may be empty.
Summary SummarizeObjective(const Evaluator& evaluator, const Sample& fresh,
                           double confidence);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_EXPRESSION_SUMMARY_H_
