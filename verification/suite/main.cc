// Runs one claim, as each test target does, or all of them for the table.

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/benchmarks/program.h"
#include "stratopt/sampling/mix.h"
#include "stratopt/verification/suite/claims.h"

namespace stratopt {
namespace {

constexpr double kFalseAlarmsPerSuite = 9e-4;
constexpr int kMostChecksPerClaim = 6;
constexpr char kTableHeader[] =
    "| claim and source | check | theory | measured (interval) | rejected "
    "control |\n| --- | --- | --- | --- | --- |\n";

struct Flags {
  std::string claim;
  std::string targets;
  std::string document;
  int64_t seed = 0;
  int64_t depth = 1;
};

std::vector<Claim> AllClaims() {
  std::vector<Claim> claims;
  for (const auto& topic :
       {StratifierClaims(), MapClaims(), PcaMapClaims(),
        AdaptiveSamplingClaims(), ModelClaims(), DifferenceClaims(),
        ListingClaims(), AstroDfClaims(), ComplexityClaims(),
        AdaDfoListingClaims(), AdaDfoClaims(), GddsClaims(), AutoClaims(),
        IntervalClaims(), GoalClaims(), EffectClaims(), SelectionClaims(),
        RareEventClaims()}) {
    claims.insert(claims.end(), topic.begin(), topic.end());
  }
  return claims;
}

std::vector<Row> RunClaim(const Claim& claim, size_t claim_count,
                          const Flags& flags) {
  // From the name, so that adding a claim leaves the others' numbers alone.
  uint64_t seed = flags.seed;
  for (const char letter : absl::string_view(claim.name)) {
    seed = Mix(seed) + letter;
  }
  Trial trial(seed, static_cast<int>(flags.depth),
              {kFalseAlarmsPerSuite / static_cast<double>(claim_count),
               kMostChecksPerClaim});
  claim.run(trial);
  return trial.rows();
}

// The table is the end of the document.
absl::Status ReplaceTable(const std::string& document,
                          const std::string& table) {
  const char* workspace = std::getenv("BUILD_WORKSPACE_DIRECTORY");
  const std::string path =
      workspace != nullptr ? absl::StrCat(workspace, "/", document) : document;
  const absl::StatusOr<std::string> text = ReadTextFile(path, 1 << 20);
  STRATOPT_RETURN_IF_ERROR(In(document, text.status()));
  return WriteFile(path, text->substr(0, text->find(kTableHeader)) + table);
}

absl::Status Run(const Flags& flags) {
  std::vector<Claim> claims = AllClaims();
  std::vector<std::string> names;
  names.reserve(claims.size());
  for (const Claim& claim : claims) names.emplace_back(claim.name);
  if (!flags.targets.empty()) {
    return flags.targets == absl::StrJoin(names, ",")
               ? absl::OkStatus()
               : Invalid("verification/BUILD must list, in order: ",
                         absl::StrJoin(names, ", "));
  }
  if (!flags.claim.empty()) {
    std::erase_if(
        claims, [&](const Claim& claim) { return claim.name != flags.claim; });
  }
  if (claims.empty()) return UnknownName("claim", flags.claim, names);

  std::vector<std::vector<Row>> rows(claims.size());
  // One at a time, since RapidCheck's generators share their state.
  for (size_t i = 0; i < claims.size(); ++i) {
    rows[i] = RunClaim(claims[i], names.size(), flags);
  }
  std::string table = kTableHeader;
  bool passed = true;
  for (size_t i = 0; i < claims.size(); ++i) {
    for (const Row& row : rows[i]) {
      absl::StrAppend(
          &table, "| ",
          &row == rows[i].data()
              ? absl::StrCat("`", claims[i].name, "`: ", claims[i].source, " ")
              : "",
          "| ", row.check, " | ", row.theory, " | ",
          row.passed ? "" : "**FAILED** ", row.measured, " | ", row.control,
          " |\n");
      passed = passed && row.passed;
    }
  }
  std::cout << table;
  if (!flags.document.empty() && flags.claim.empty()) {
    STRATOPT_RETURN_IF_ERROR(ReplaceTable(flags.document, table));
  }
  return passed ? absl::OkStatus() : absl::InternalError("a check failed");
}

}  // namespace
}  // namespace stratopt

int main(int argc, char** argv) {
  stratopt::Flags flags;
  stratopt::OptionTable table;
  table.Add("claim", &flags.claim, "run only this claim");
  table.Add("seed", &flags.seed, stratopt::Range::AtLeast(0),
            "fixes every instance and every random number");
  table.Add("depth", &flags.depth, stratopt::Range::Closed(1, 1000),
            "multiplies the number of batches");
  table.Add("document", &flags.document,
            "a file in the workspace whose table to replace");
  table.Add("targets", &flags.targets,
            "only check that these are all the claims");
  return stratopt::RunProgram(argc, argv, "Checks the code against the theory.",
                              table, [&] { return stratopt::Run(flags); });
}
