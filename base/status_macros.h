#ifndef STRATOPT_BASE_STATUS_MACROS_H_
#define STRATOPT_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

// Returns from the enclosing function if `expression` is an error.
#define STRATOPT_RETURN_IF_ERROR(expression)                            \
  do {                                                                  \
    if (absl::Status error_status = (expression); !error_status.ok()) { \
      return error_status;                                              \
    }                                                                   \
  } while (false)

// Assigns the value of an absl::StatusOr to `target`, or returns its error.
#define STRATOPT_ASSIGN_OR_RETURN(target, expression)                 \
  STRATOPT_ASSIGN_THROUGH(STRATOPT_JOIN(value_or_, __LINE__), target, \
                          expression)

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarations.
#define STRATOPT_ASSIGN_THROUGH(holder, target, expression) \
  auto holder = (expression);                               \
  if (!holder.ok()) return std::move(holder).status();      \
  target = *std::move(holder)
// NOLINTEND(bugprone-macro-parentheses)
#define STRATOPT_JOIN(a, b) STRATOPT_JOIN_EXPANDED(a, b)
#define STRATOPT_JOIN_EXPANDED(a, b) a##b

namespace stratopt {

// An invalid-argument error whose message is the parts joined together.
template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

// Prefixes an error with where it arose. Leaves OK alone.
inline absl::Status In(absl::string_view place, const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), absl::StrCat(place, ": ", status.message())};
}

}  // namespace stratopt

#endif  // STRATOPT_BASE_STATUS_MACROS_H_
