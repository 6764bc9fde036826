// What the commands print on stdout.

#ifndef STRATOPT_TOOLS_CLI_OUTPUT_H_
#define STRATOPT_TOOLS_CLI_OUTPUT_H_

#include <cstdint>
#include <string>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/result.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {

// Text is rounded to the digits that mean something; JSON is exact.
std::string FormatResult(const Result& result, const Problem& problem,
                         int64_t seed, Format format);
std::string FormatEvaluation(const Evaluation& evaluation,
                             const std::vector<std::string>& names,
                             Format format);

// Tells the user on stderr if the search cannot begin at the problem's own
// start.
void NoteMovedStart(const Problem& problem);

// Tells the user on stderr if any call failed or came from a journal.
void NoteCalls(const Evaluation& evaluation);

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_OUTPUT_H_
