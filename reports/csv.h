// The cells of the CSV files that stratopt writes.

#ifndef STRATOPT_REPORTS_CSV_H_
#define STRATOPT_REPORTS_CSV_H_

#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/point_text.h"

namespace stratopt {

// A spreadsheet would run text that starts like a formula.
inline std::string TextCell(std::string text) {
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
  if (text.find_first_of(",;\"\r\n") == std::string::npos) return text;
  return absl::StrCat("\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

// `categories` has those of each variable, or of only the first few.
inline std::string PointCells(
    std::span<const std::vector<std::string>> categories,
    std::span<const double> x) {
  std::string cells;
  for (size_t i = 0; i < x.size(); ++i) {
    const bool is_text = i < categories.size() && !categories[i].empty();
    absl::StrAppend(&cells, i > 0 ? "," : "",
                    is_text ? TextCell(FormatValue(categories[i], x[i]))
                            : FormatValue({}, x[i]));
  }
  return cells;
}

inline std::string NumberCell(double value) {
  return std::isnan(value) ? "" : FormatNumber(value);
}

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_CSV_H_
