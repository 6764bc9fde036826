#ifndef STRATOPT_REPORTS_RESULT_TEXT_H_
#define STRATOPT_REPORTS_RESULT_TEXT_H_

#include <string>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/reports/json.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

enum class Format { kText, kJson };

// Text is rounded to the digits that mean something; JSON is exact.
std::string FormatResult(const Result& result, const Problem& problem,
                         const Options& options, Format format);
std::string FormatEvaluation(const Evaluation& evaluation,
                             const std::vector<std::string>& names,
                             double confidence, Format format);

// Parts of those, for other kinds of result.
std::string EvaluationLines(const Evaluation& evaluation, double confidence);
std::string NoteLines(const Evaluation& evaluation);
// The estimate, its outputs and its constraints.
Json FiguresJson(const Evaluation& evaluation);
// The counts and the ending.
Json RunJson(const Result& result, const Problem& problem,
             const Options& options);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_RESULT_TEXT_H_
