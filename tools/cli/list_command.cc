#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/catalogue.h"
#include "stratopt/readers/input_spec.h"
#include "stratopt/reports/json.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {
namespace {

template <typename Product>
Json Entry(const Recipe<Product>& recipe) {
  Json options = Json::array();
  for (const Option& option : recipe.options.options()) {
    options.push_back({{"name", option.name},
                       {"default", option.get()},
                       {"help", option.help}});
  }
  return {
      {"name", recipe.name}, {"summary", recipe.summary}, {"options", options}};
}

class ListCommand final : public Command {
 public:
  ListCommand() {
    flags().Add("problem", &problem_, "show only this problem");
    flags().Add("solver", &solver_, "show only this solver");
    AddFormatFlag(&format_, flags());
  }

  std::string Help() const override {
    return R"(Show the problems, the solvers, and the options that --set can change.

  stratopt list
  stratopt list --solver=sastro-df
)";
  }

  absl::Status Run(std::set<std::string> given, Cluster* /*cluster*/) override {
    if (given.contains("problem")) {
      STRATOPT_RETURN_IF_ERROR(In("--problem", FindProblem(problem_).status()));
    }
    if (given.contains("solver")) {
      STRATOPT_RETURN_IF_ERROR(In("--solver", FindSolver(solver_).status()));
    }
    const bool all = problem_.empty() && solver_.empty();
    if (all || !problem_.empty()) STRATOPT_RETURN_IF_ERROR(ListProblems());
    if (all || !solver_.empty()) ListSolvers();
    if (all) {
      json_["distributions"] = DistributionForms();
      absl::StrAppend(&text_, "Distributions for --inputs\n  ",
                      absl::StrJoin(DistributionForms(), "\n  "), "\n");
    }
    std::cout << (format_ == Format::kJson ? ToText(json_) : text_);
    return absl::OkStatus();
  }

 private:
  absl::Status ListProblems() {
    text_ += "Problems\n";
    for (const Recipe<TestProblem>& recipe : ProblemCatalogue()) {
      if (!problem_.empty() && recipe.name != problem_) continue;
      STRATOPT_ASSIGN_OR_RETURN(const TestProblem test, recipe.make());
      const size_t variables = test.problem.start.size();
      const size_t inputs = test.problem.inputs.input_count();
      json_["problems"]
          .emplace_back(Entry(recipe))
          .update({{"variables", variables},
                   {"inputs", inputs},
                   {"budget", test.budget},
                   {"start", test.problem.start}});
      absl::StrAppendFormat(
          &text_, "  %-26s%s\n%28svariables %d, inputs %d, budget %d\n%s",
          recipe.name, recipe.summary, "", variables, inputs, test.budget,
          FormatOptions(recipe.options, "      "));
    }
    text_ += "\n";
    return absl::OkStatus();
  }

  void ListSolvers() {
    text_ += "Solvers\n";
    std::string previous_options;
    for (const Recipe<Solver>& recipe : SolverCatalogue()) {
      if (!solver_.empty() && recipe.name != solver_) continue;
      json_["solvers"].push_back(Entry(recipe));
      const std::string options = FormatOptions(recipe.options, "      ");
      absl::StrAppendFormat(
          &text_, "  %-26s%s\n%s\n", recipe.name, recipe.summary,
          options == previous_options ? "      (the same options)\n" : options);
      previous_options = options;
    }
  }

  std::string problem_;
  std::string solver_;
  Format format_ = Format::kText;
  std::string text_;
  Json json_;
};

}  // namespace

std::unique_ptr<Command> MakeListCommand() {
  return std::make_unique<ListCommand>();
}

}  // namespace stratopt
