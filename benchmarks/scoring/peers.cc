#include "stratopt/benchmarks/scoring/peers.h"

#include <algorithm>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"

namespace stratopt {

absl::StatusOr<std::map<std::string, Peer>> ReadBestPeers(
    const std::string& path) {
  const absl::StatusOr<std::string> text = ReadTextFile(path, 1 << 20);
  STRATOPT_RETURN_IF_ERROR(In(path, text.status()));
  std::map<std::string, Peer> best;
  for (const absl::string_view line :
       absl::StrSplit(*text, '\n', absl::SkipEmpty())) {
    if (absl::StartsWith(line, "#") || absl::StartsWith(line, "problem,")) {
      continue;
    }
    const std::vector<std::string> cells = absl::StrSplit(line, ',');
    if (cells.size() != 6) {
      return Invalid(path, ": expected 6 columns in ", Quote(line));
    }
    STRATOPT_ASSIGN_OR_RETURN(const double gap, ParseNumber(cells[4]));
    if (!best.contains(cells[0]) || gap < best[cells[0]].median_gap) {
      best[cells[0]] = {cells[2], gap};
    }
  }
  return best;
}

double Advantage(double peer_gap, double gap) {
  constexpr double kCap = 30;
  return gap > 0 ? std::min(kCap, peer_gap / gap) : kCap;
}

}  // namespace stratopt
