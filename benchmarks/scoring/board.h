// The tables that //benchmarks:scoreboard prints.

#ifndef STRATOPT_BENCHMARKS_SCORING_BOARD_H_
#define STRATOPT_BENCHMARKS_SCORING_BOARD_H_

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/reports/page.h"

namespace stratopt {

enum class Suite {
  kScoreboard,
  kSecond,
  kSmallBudget,
  kLeastSquares,
  kConstrained,
  kCalibration
};

struct BoardOptions {
  Suite suite = Suite::kScoreboard;
  std::string solvers;
  std::string problems;
  int64_t macroreplications = 20;
  int64_t seed = 0;
  double budget_factor = 1;
  double scoring_factor = 1;
  bool seed_only = false;
  bool nlopt = true;
  int64_t threads = 1;
  // The folder with the recorded peers, and the one for plots, if any.
  std::string data;
  std::string plots;
};

absl::Status AddSimulationBoard(const BoardOptions& options, Page& page);
// For the calibration suite too.
absl::Status AddLeastSquaresBoard(const BoardOptions& options, Page& page);
absl::Status AddConstrainedBoard(const BoardOptions& options, Page& page);

// Keeps the items that the comma-separated `list` names, if it names any.
template <typename Named>
absl::Status KeepChosen(const std::string& list, std::vector<Named>& items,
                        const std::string& kind = "problem") {
  std::vector<std::string> known(items.size());
  std::ranges::transform(items, known.begin(), &Named::name);
  const std::vector<std::string> chosen =
      absl::StrSplit(list, ',', absl::SkipEmpty());
  for (const std::string& name : chosen) {
    if (std::ranges::count(known, name) == 0) {
      return In("--" + kind + "s", UnknownName(kind, name, known));
    }
  }
  std::erase_if(items, [&](const Named& item) {
    return !chosen.empty() && std::ranges::count(chosen, item.name) == 0;
  });
  return absl::OkStatus();
}

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_BOARD_H_
