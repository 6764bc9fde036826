// Reads objectives such as "cost / served", and constraints such as
// "quantile(wait, 0.9) <= 15".

#ifndef STRATOPT_PROBLEMS_PARSER_H_
#define STRATOPT_PROBLEMS_PARSER_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/constraint.h"
#include "stratopt/problems/expression.h"

namespace stratopt::internal {

// An error unless `name` is a word of letters in any script, digits, "_" and
// ".", as a variable's must be.
absl::Status CheckName(absl::string_view name);
// An output's may be any text, which an expression puts between backticks.
absl::Status CheckOutputName(absl::string_view name);

// A heading such as "order size" as a variable's name.
std::string ToName(absl::string_view text);

// An error quotes the text, and says where in it the fault is. Each text may
// have a megabyte, brackets 32 deep, and 1,000 statistics unless it is a linear
// constraint.
absl::StatusOr<std::vector<Constraint>> ParseConstraints(
    std::span<const std::string> texts, std::span<const std::string> variables,
    std::span<const std::string> outputs);
absl::StatusOr<Expression> ParseObjective(
    const std::string& text, std::span<const std::string> variables,
    std::span<const std::string> outputs);

}  // namespace stratopt::internal

#endif  // STRATOPT_PROBLEMS_PARSER_H_
