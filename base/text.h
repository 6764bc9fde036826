// Numbers to and from text, exactly and whatever the locale, and the pieces of
// error messages about text.

#ifndef STRATOPT_BASE_TEXT_H_
#define STRATOPT_BASE_TEXT_H_

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace stratopt {

// Reads one number with optional spaces around it: "+3", "1.5E+02", Fortran's
// "1.5D+02", "inf" or "nan". Anything else, "1,5" included, is not a number.
std::optional<double> ReadNumber(absl::string_view text);

// As ReadNumber, with an error that quotes the text.
absl::StatusOr<double> ParseNumber(absl::string_view text);

// The items between commas, with or without square brackets round them all.
std::vector<absl::string_view> SplitList(absl::string_view text);

// Reads such a list of numbers.
absl::StatusOr<std::vector<double>> ParseNumbers(absl::string_view text);

// The shortest text that reads back as exactly `value`.
std::string FormatNumber(double value);
std::string FormatNumbers(std::span<const double> values,
                          absl::string_view separator = ",");

// As FormatNumbers, but whole numbers never get an exponent, so that any
// program can read them as integers.
std::string FormatPoint(std::span<const double> values,
                        absl::string_view separator = ",");

// Whether it takes at least so many to write. Two such values are unlikely to
// be equal by chance.
bool HasManyDigits(double value, int digits);

// The start of `text` in quotes, with control characters escaped.
std::string Quote(absl::string_view text, size_t limit = 200);

// `text` as one word for a POSIX shell.
std::string ShellWord(absl::string_view text);

// The one of `known` that `name` may be a slip for, or nothing.
std::string NearestName(absl::string_view name,
                        std::span<const std::string> known);

// The error for a `kind` of thing called `name` that is not among `known`. It
// suggests the nearest name, if one is near, and lists them all.
absl::Status UnknownName(absl::string_view kind, absl::string_view name,
                         std::span<const std::string> known);

}  // namespace stratopt

#endif  // STRATOPT_BASE_TEXT_H_
