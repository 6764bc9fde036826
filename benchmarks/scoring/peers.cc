#include "stratopt/benchmarks/scoring/peers.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"

namespace stratopt {

absl::StatusOr<Peers> ReadBestPeers(
    const std::string& path, const std::map<std::string, std::string>& only) {
  const absl::StatusOr<std::string> text = ReadTextFile(path, 1 << 20);
  STRATOPT_RETURN_IF_ERROR(In(path, text.status()));
  std::vector<std::string> columns;
  Peers best;
  for (const absl::string_view line :
       absl::StrSplit(*text, '\n', absl::SkipEmpty())) {
    if (absl::StartsWith(line, "#")) continue;
    const std::vector<std::string> cells = absl::StrSplit(line, ',');
    if (columns.empty()) {
      columns = cells;
      continue;
    }
    if (cells.size() != columns.size()) {
      return Invalid(path, ": expected ", columns.size(), " columns in ",
                     Quote(line));
    }
    std::map<std::string, std::string> row;
    for (size_t i = 0; i < cells.size(); ++i) row[columns[i]] = cells[i];
    if (!std::ranges::includes(row, only)) continue;
    STRATOPT_ASSIGN_OR_RETURN(const double gap, ParseNumber(row["median_gap"]));
    const std::string& problem = row["problem"];
    if (!best.contains(problem) || gap < best[problem].median_gap) {
      best[problem] = {row["peer"], gap};
    }
  }
  return best;
}

}  // namespace stratopt
