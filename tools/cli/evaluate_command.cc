#include <iostream>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/output.h"
#include "stratopt/tools/cli/problem_flags.h"
#include "stratopt/tools/cli/remote.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {
namespace {

class EvaluateCommand final : public Command {
 public:
  EvaluateCommand() {
    problem_.AddTo(flags(), /*for_search=*/false);
    flags().Add("x", &x_, "the point; a built-in problem's start if not given");
    run_.AddTo(flags(), RunKind::kEvaluate);
  }

  std::string Help() const override {
    return R"(Estimate the mean outputs at one point, on random numbers that no solver sees,
and give each constraint a verdict.

  stratopt evaluate --problem=newsvendor --x=0.19 --replications=100000
  stratopt evaluate --simulator='python3 sim.py' --x=3,-1 --replications=500

Two points evaluated with the same --seed get the same scenarios, which makes
their difference far more exact than either estimate.
)";
  }

  absl::Status Run(std::set<std::string> given, Cluster* cluster) override {
    STRATOPT_RETURN_IF_ERROR(CheckRequest(run_, /*as_flags=*/true));
    STRATOPT_RETURN_IF_ERROR(problem_.ReadNomad(given, run_));
    problem_.set_variable_count(given.contains("x") ? SplitList(x_).size() : 0);
    STRATOPT_ASSIGN_OR_RETURN(
        TestProblem test, problem_.Make(given, run_, {}, run_.options.journal));
    if (!ShareCalls(cluster, test.problem, run_.options.threads)) {
      return absl::OkStatus();
    }
    const absl::StatusOr<std::vector<double>> point =
        given.contains("x") ? ParsePoint(test.problem, x_) : test.problem.start;
    STRATOPT_RETURN_IF_ERROR(In("--x", point.status()));
    const std::vector<double>& x = *point;
    if (x.empty()) {
      return Invalid(
          "--x is needed with --simulator: the point, as in --x=1,2");
    }
    STRATOPT_RETURN_IF_ERROR(ValidateAt(test.problem, x, "--x"));
    STRATOPT_ASSIGN_OR_RETURN(
        const Evaluation evaluation,
        Evaluate(test.problem, x, ToEvaluateOptions(run_)));
    if (absl::IsInvalidArgument(AbortReason())) return AbortReason();
    NoteCalls(evaluation);
    if (evaluation.oracle_calls < run_.replications && !InterruptFlag() &&
        !run_.options.tolerance) {
      Note(absl::StrCat("made ", evaluation.oracle_calls,
                        " calls, the most within ", run_.replications,
                        " that this sampler can use"));
    }
    std::cout << FormatEvaluation(evaluation,
                                  VariableNames(test.problem, x.size()),
                                  run_.options.confidence, run_.format);
    return absl::OkStatus();
  }

 private:
  ProblemFlags problem_;
  RunFlags run_;
  std::string x_;
};

}  // namespace

std::unique_ptr<Command> MakeEvaluateCommand() {
  return std::make_unique<EvaluateCommand>();
}

}  // namespace stratopt
