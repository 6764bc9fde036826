#include "stratopt/tools/nomad/keywords.h"

#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt::nomad {
namespace {

struct Unsupported {
  const char* keyword;
  const char* effect;
  // The value at which it does nothing, if there is one.
  enum { kNever, kOff } harmless = kOff;
};

constexpr std::array<Unsupported, 13> kUnsupported = {{
    {"BB_INPUT_INCLUDE_SEED", "changes what the black box reads"},
    {"BB_INPUT_INCLUDE_TAG", "changes what the black box reads"},

    {"CAT_GROUP", "makes variables categorical", Unsupported::kNever},
    {"DISCO_MADS_OPTIMIZATION", "asks for a point away from discontinuities"},

    {"EVAL_SURROGATE_OPTIMIZATION", "minimises the surrogate instead"},

    {"H_MIN", "lets constraints be broken"},
    {"LH_EVAL", "samples instead of minimising"},
    {"NEIGHBORS_EXE", "makes variables categorical", Unsupported::kNever},
    {"OPT_ONLY_SGTE", "minimises the surrogate instead"},
    {"PERIODIC_VARIABLE", "lets variables wrap round their bounds",
     Unsupported::kNever},
    {"STAT_SUM_TARGET", "stops at a target sum", Unsupported::kNever},
    {"STOP_IF_FEASIBLE", "stops at the first feasible point"},
    {"USE_IBEX", "adds constraints from another file"},
}};

// Keywords, and what follows from ignoring them.
constexpr std::array<std::pair<absl::string_view, const char*>, 7> kMissed = {{
    {"MAX_ITERATIONS MAX_MEGA_ITERATIONS MIN_MESH_SIZE MIN_FRAME_SIZE "
     "MIN_POLL_SIZE MAX_SIM_BB_EVAL MAX_CONSECUTIVE_FAILED_ITERATIONS",
     "the run does not stop there, but at its budget; set that with --budget"},
    {"CACHE_FILE",
     "its calls may be made again, and new ones are not saved; use --journal. "
     "Without X0 it does give the start"},
    {"HOT_RESTART_READ_FILES HOT_RESTART_WRITE_FILES",
     "earlier calls are neither read nor saved; use --journal, and "
     "--warm-start "
     "for a CSV file of them"},
    {"LH_SEARCH VNS_SEARCH VNS_MADS_SEARCH",
     "the search begins at the start alone, and may stay in its valley"},
    {"SOLUTION_FILE HISTORY_FILE STATS_FILE EVAL_STATS_FILE",
     "that file is not written; use --format=json, --journal or --trace"},
    {"SEED", "the seed is that of --seed"},
    {"NB_THREADS_OPENMP NB_THREADS_PARALLEL_EVAL",
     "calls are made one at a time; use --workers and --batch"},
}};

}  // namespace

std::string WhatIsLost(const Entry& entry) {
  for (const auto& [keywords, loss] : kMissed) {
    if (!IsOff(entry) &&
        absl::StrContains(absl::StrCat(" ", keywords, " "),
                          absl::StrCat(" ", entry.keyword, " "))) {
      return absl::StrCat(entry.keyword, " is ignored, so ", loss);
    }
  }
  return "";
}

bool IsOff(const Entry& entry) {
  if (entry.words.size() != 1) return false;
  bool value = false;
  return absl::SimpleAtob(entry.words[0], &value)
             ? !value
             : ReadNumber(entry.words[0]) == 0.0;
}

absl::Status CheckIgnorable(const Entry& entry,
                            const std::vector<std::string>& supported) {
  for (const auto& [keyword, effect, harmless] : kUnsupported) {
    if (entry.keyword != keyword) continue;
    if (harmless == Unsupported::kOff && IsOff(entry)) {
      return absl::OkStatus();
    }
    return Invalid("it ", effect, ", which stratopt does not support");
  }
  // A space for an underscore leaves the first part of a keyword.
  if (!entry.words.empty()) {
    const std::string joined =
        absl::StrCat(entry.keyword, "_", absl::AsciiStrToUpper(entry.words[0]));
    for (const std::string& keyword : supported) {
      if (!absl::StartsWith(keyword + "_", joined + "_")) continue;
      return Invalid("there is no such keyword (did you mean ", keyword, "?)");
    }
  }
  if (const std::string nearest = NearestName(entry.keyword, supported);
      !nearest.empty()) {
    return Invalid("there is no such keyword (did you mean ", nearest, "?)");
  }
  return absl::OkStatus();
}

}  // namespace stratopt::nomad
