// Lists of names, in which a name may itself have a comma.

#ifndef STRATOPT_BASE_NAME_LIST_H_
#define STRATOPT_BASE_NAME_LIST_H_

#include <span>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace stratopt {

// The names between commas, without the spaces round them. As in CSV, one may
// be in double quotes, within which two of those stand for one. Empty text has
// no names.
std::vector<std::string> SplitNames(absl::string_view text);

// The text that splits into `names`. It quotes only those that need it.
std::string JoinNames(std::span<const std::string> names);

}  // namespace stratopt

#endif  // STRATOPT_BASE_NAME_LIST_H_
