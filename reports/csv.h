// The cells of the CSV files that stratopt writes.

#ifndef STRATOPT_REPORTS_CSV_H_
#define STRATOPT_REPORTS_CSV_H_

#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "stratopt/base/text.h"

namespace stratopt {

// A spreadsheet would run text that starts like a formula.
inline std::string TextCell(std::string text) {
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
  if (text.find_first_of(",;\"\r\n") == std::string::npos) return text;
  return absl::StrCat("\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

inline std::string NumberCell(double value) {
  return std::isnan(value) ? "" : FormatNumber(value);
}

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_CSV_H_
