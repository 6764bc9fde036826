#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/benchmarks/scoring/board.h"
#include "stratopt/benchmarks/scoring/constrained.h"
#include "stratopt/experiments/bootstrap.h"
#include "stratopt/experiments/variants.h"

namespace stratopt {

absl::Status AddConstrainedBoard(const BoardOptions& options, Page& page) {
  std::vector<Subject> subjects = ConstrainedSuite();
  STRATOPT_RETURN_IF_ERROR(KeepChosen(options.problems, subjects));
  for (Subject& subject : subjects) {
    subject.test.budget = std::llround(
        options.budget_factor * static_cast<double>(subject.test.budget));
  }
  STRATOPT_ASSIGN_OR_RETURN(const std::vector<Contender> contenders,
                            MakeContenders(options.solvers));
  for (const Contender& contender : contenders) {
    TextTable table = {{"problem", "truly feasible",
                        "median % of the start's gap left", "all `met`",
                        "wrongly"}};
    for (const Subject& subject : subjects) {
      STRATOPT_ASSIGN_OR_RETURN(
          ConstrainedTally tally,
          RunConstrained(subject.test, contender.solver,
                         {.seed = static_cast<uint64_t>(options.seed),
                          .threads = options.threads},
                         options.macroreplications));
      for (double& gap : tally.gaps) gap *= 100;
      table.push_back(
          {subject.name, absl::StrCat(tally.gaps.size(), " of ", tally.runs),
           tally.gaps.empty() ? "-" : Brief(BootstrapMedian(tally.gaps)),
           absl::StrCat(tally.runs_met), absl::StrCat(tally.runs_wrongly_met)});
    }
    page.AddHeading(contender.name);
    page.AddTable(table);
  }
  return absl::OkStatus();
}

}  // namespace stratopt
