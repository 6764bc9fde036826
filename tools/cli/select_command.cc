#include <cstddef>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/problems/simulator/objective.h"
#include "stratopt/readers/call_columns.h"
#include "stratopt/readers/candidates.h"
#include "stratopt/readers/headings.h"
#include "stratopt/reports/points.h"
#include "stratopt/reports/selection_report.h"
#include "stratopt/solvers/select.h"
#include "stratopt/solvers/timed_budget.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/remote.h"
#include "stratopt/tools/cli/search_command.h"

namespace stratopt {
namespace {

// A problem that has its own variables takes the columns by name. It takes them
// in order if either has no names, or if the user has `listed` them.
absl::Status FitColumns(const Problem& problem, bool listed,
                        CandidateList& list) {
  std::vector<std::string> headings;
  for (const Variable& variable : list.variables) {
    if (!variable.choices.empty()) {
      return Invalid("the column ", variable.name,
                     " has words, which this problem does not take");
    }
    headings.push_back(variable.name);
  }
  if (headings.size() != problem.start.size()) {
    return Invalid("it has ", headings.size(), " columns, but the problem has ",
                   problem.start.size(), " variables");
  }
  STRATOPT_ASSIGN_OR_RETURN(const Places places,
                            FindVariables(problem, headings));
  const std::vector<std::string> names =
      VariableNames(problem, headings.size());
  if (places.empty() && !listed && !AreUnnamed(headings) &&
      names != VariableNames({}, headings.size())) {
    return Invalid(
        "it has ", ListNames(headings), ", but the variables are ",
        ListNames(names),
        "; change its headings, or list them in that order in --names");
  }
  for (std::vector<double>& x : list.points) {
    const std::vector<double> row = x;
    for (size_t i = 0; i < places.size(); ++i) x[i] = row[places[i]];
  }
  return absl::OkStatus();
}

// One candidate's values, as the simulator gets them.
std::string AsTyped(const CandidateList& list, size_t candidate) {
  std::vector<double> x = list.points[candidate];
  Problem shown;
  for (size_t i = 0; i < x.size(); ++i) {
    Variable& variable =
        shown.variables.emplace_back(Variable{list.variables[i].name});
    if (!list.spellings[i].empty()) {
      variable.choices = {list.spellings[i].at(std::exchange(x[i], 0))};
    } else if (const auto& words = list.variables[i].choices; !words.empty()) {
      variable.choices = {FormatValue(words, std::exchange(x[i], 0))};
    }
  }
  return PointText(x, shown);
}

class SelectCommand final : public SearchCommand {
 public:
  SelectCommand() : SearchCommand(RunKind::kSelect) {
    flags().Add("candidates", &path_,
                "a CSV file with a heading for each variable and a row for "
                "each candidate; --names picks the columns to send, and the "
                "rest are labels");
    AddFlags();
  }

  std::string Help() const override {
    return R"(Find the best of a list of candidates, and those that cannot be ruled out.

  stratopt select --simulator=./depot --candidates=policies.csv --budget=600
  stratopt select --simulator=./clinic --candidates=rotas.csv --budget=2000 \
      --outputs=cost,wait --constraint='wait <= 15' --workers=8 --batch=32

Your program reads lines of the form "seed x1 ... xd", which have a row's cells,
and answers each with one number on a line, or one for each of --outputs.
)";
  }

  absl::Status Run(std::set<std::string> given, Cluster* cluster) override {
    if (!given.contains("candidates")) {
      return Invalid("--candidates is needed: a CSV file with a row for each");
    }
    for (const std::string flag :
         {"x0", "choices", "integer", "binary", "step", "log"}) {
      if (given.contains(flag)) {
        return Invalid("--", flag,
                       " does not go with select, whose candidates are called "
                       "as they are");
      }
    }
    const std::string place = "--candidates " + Quote(path_);
    absl::StatusOr<CandidateList> list =
        ReadCandidates(path_, problem_.names(), problem_.table_options(run_));
    STRATOPT_RETURN_IF_ERROR(In(place, list.status()));
    Note("--candidates has " + list->summary);
    const bool has_variables = !given.contains("simulator");
    for (const Variable& variable : list->variables) {
      if (const absl::Status words = CheckWords({variable.choices});
          !words.ok() && !has_variables) {
        return Invalid(place, ", column ", variable.name, ": ", words.message(),
                       ". If it is a label, list the other columns in --names");
      }
    }
    const bool listed = !problem_.names().empty();
    problem_.UseCandidates(*list);
    STRATOPT_RETURN_IF_ERROR(Begin(given));
    Options& options = run_.options;
    STRATOPT_ASSIGN_OR_RETURN(TestProblem test,
                              problem_.Make(given, run_, {}, options.journal));
    STRATOPT_RETURN_IF_ERROR(
        ProblemFlags::CheckSearchable(test, options.max_seconds.has_value()));
    if (has_variables) {
      STRATOPT_RETURN_IF_ERROR(
          In(place, FitColumns(test.problem, listed, *list)));
    }
    if (!ShareCalls(cluster, test.problem, options.threads)) {
      return absl::OkStatus();
    }
    STRATOPT_RETURN_IF_ERROR(Prepare(given, test));
    STRATOPT_ASSIGN_OR_RETURN(
        const Selection selection,
        RunWithinTime(options, list->points.size() / 4,
                      [&](const Options& stage) {
                        return Select(test.problem, list->points, stage);
                      }));
    SelectionReport report = {selection, test.problem, options, list->points,
                              list->labels};
    for (size_t i = 0; i < report.labels.size(); ++i) {
      report.settings.push_back(has_variables
                                    ? PointText(list->points[i], test.problem)
                                    : AsTyped(*list, i));
      if (report.labels[i].empty()) report.labels[i] = report.settings[i];
    }
    if (report.settings == report.labels) report.settings.clear();
    return Present(
        selection,
        [&](Format format) {
          return format == Format::kText ? report.Text() : report.JsonText();
        },
        [&] { return report.Html(); });
  }

 private:
  std::string path_;
};

}  // namespace

std::unique_ptr<Command> MakeSelectCommand() {
  return std::make_unique<SelectCommand>();
}

}  // namespace stratopt
