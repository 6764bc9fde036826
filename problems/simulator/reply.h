#ifndef STRATOPT_PROBLEMS_SIMULATOR_REPLY_H_
#define STRATOPT_PROBLEMS_SIMULATOR_REPLY_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace stratopt {

// `text` without the colour and cursor codes that programs print to a terminal,
// and without surrounding white space.
std::string PlainText(absl::string_view text);

// The value on a simulator's line of reply. NaN, infinities and R's NA are read
// as such. The error is a phrase that follows "the simulator".
absl::StatusOr<double> ParseReply(absl::string_view line);

// The one number on the last line that is not blank. It may have a label, as in
// "cost = 4", unless the line above could as well be the answer.
absl::StatusOr<double> ParseLastLine(absl::string_view output);

// The last line that is not blank, as plain text.
std::string LastLine(absl::string_view output);

// Exactly `count` numbers, between spaces, commas or semicolons. A lone NaN
// stands for them all. Any other word is NaN in a place that is `optional`.
absl::StatusOr<std::vector<double>> ParseOutputs(
    absl::string_view line, size_t count,
    const std::vector<bool>& optional = {});

// How many numbers `line` has, or 0 if it has anything else.
size_t CountNumbers(absl::string_view line);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_REPLY_H_
