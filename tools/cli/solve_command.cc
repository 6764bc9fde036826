#include <cmath>
#include <iostream>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/output.h"
#include "stratopt/tools/cli/problem_flags.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {
namespace {

std::string TraceHeader(size_t variables) {
  std::string header =
      "iteration,oracle_calls,estimate,standard_error,radius,sample_size";
  for (size_t i = 1; i <= variables; ++i) absl::StrAppend(&header, ",x", i);
  return header + "\n";
}

std::string TraceRow(const IterationRecord& record) {
  const auto cell = [](double value) {
    return std::isnan(value) ? "" : FormatNumber(value);
  };
  return absl::StrCat(record.iteration, ",", record.oracle_calls, ",",
                      cell(record.estimate), ",", cell(record.standard_error),
                      ",", cell(record.radius), ",", record.sample_size, ",",
                      FormatNumbers(record.x), "\n");
}

class SolveCommand final : public Command {
 public:
  SolveCommand() {
    problem_.AddTo(flags());
    flags().Add("x0", &start_,
                "the start, one value per variable; needed with --simulator");
    flags().Add("maximize", &maximize_,
                "look for the largest mean, not the smallest");
    flags().Add("budget", &budget_, Range::Closed(1, kMaxBudget),
                "the most calls to make; needed with --simulator");
    flags().Add("estimate_calls", &estimate_calls_, Range::AtLeast(0),
                "calls held back to estimate the result afresh; auto is 5% of "
                "the budget, at most 1000");
    flags().Add("solver", &solver_, "`stratopt list` shows them");
    run_.AddTo(flags(), "the solver's choice");
    flags().Add("trace", &trace_path_,
                "a CSV file that gets a row per iteration");
  }

  std::string Help() const override {
    return R"(Find the x with the least mean output, within a budget of calls.

  stratopt solve --problem=san
  stratopt solve --simulator='python3 sim.py' --x0=1,2 --budget=5000
  stratopt solve --simulator=./profit --x0=50 --lower=0 --maximize \
      --inputs='lognormal(4,0.5)' --budget=1000 --format=json

Your program reads lines of the form "seed x1 ... xd" and answers each with one
number on a line. A whole sim.py:

  import random, sys
  for line in sys.stdin:
      seed, a, b = line.split()
      random.seed(int(seed))
      print((float(a) - random.gauss(3, 1)) ** 2 + (float(b) + 1) ** 2)
)";
  }

  absl::Status Run(const std::set<std::string>& given) override {
    const absl::StatusOr<Recipe<Solver>> recipe = FindSolver(solver_);
    STRATOPT_RETURN_IF_ERROR(In("--solver", recipe.status()));
    STRATOPT_ASSIGN_OR_RETURN(TestProblem test,
                              problem_.Make(given, run_, {&recipe->options}));
    STRATOPT_ASSIGN_OR_RETURN(const Solver solver, recipe->make());
    STRATOPT_RETURN_IF_ERROR(Complete(given, test));
    std::optional<OutputFile> trace;
    if (given.contains("trace")) {
      STRATOPT_RETURN_IF_ERROR(
          In("--trace", trace.emplace(trace_path_).CheckWritable()));
    }

    bool first_row = true;
    const auto observe = [&](const IterationRecord& record) {
      ShowProgress(static_cast<double>(record.oracle_calls) /
                       static_cast<double>(test.budget),
                   absl::StrFormat("%d calls, estimate %.6g",
                                   record.oracle_calls, record.estimate));
      if (trace) {
        if (std::exchange(first_row, false)) {
          trace->Write(TraceHeader(record.x.size()));
        }
        trace->Write(TraceRow(record));
        trace->Flush();
      }
      return Verdict::kContinue;
    };
    STRATOPT_ASSIGN_OR_RETURN(
        const Result result, Minimize(test.problem, solver,
                                      {.budget = test.budget,
                                       .seed = static_cast<uint64_t>(run_.seed),
                                       .threads = run_.threads,
                                       .sampler = run_.sampler,
                                       .estimate_calls = estimate_calls_,
                                       .observer = observe,
                                       .cancel = &InterruptFlag()}));
    ClearProgress();
    NoteFailures(result);
    std::cout << FormatResult(result, run_.seed, run_.format) << std::flush;
    return trace ? In("--trace", trace->Close()) : absl::OkStatus();
  }

 private:
  // Adds what only this command's flags say of the problem.
  absl::Status Complete(const std::set<std::string>& given,
                        TestProblem& test) const {
    Problem& problem = test.problem;
    if (given.contains("x0")) {
      STRATOPT_RETURN_IF_ERROR(ValidateAt(problem, start_, "--x0"));
      problem.start = start_;
    }
    if (problem.start.empty()) {
      return Invalid(
          "--x0 is needed with --simulator: the start, as in --x0=1,2");
    }
    test.budget = budget_.value_or(test.budget);
    if (test.budget == 0) {
      return Invalid(
          "--budget is needed with --simulator: the most calls to make, as in "
          "--budget=1000");
    }
    if (maximize_) problem.sense = Sense::kMaximize;
    return absl::OkStatus();
  }

  ProblemFlags problem_;
  RunFlags run_;
  std::vector<double> start_;
  bool maximize_ = false;
  std::optional<int64_t> budget_;
  std::optional<int64_t> estimate_calls_;
  std::string solver_ = SolverCatalogue().front().name;
  std::string trace_path_;
};

}  // namespace

std::unique_ptr<Command> MakeSolveCommand() {
  return std::make_unique<SolveCommand>();
}

}  // namespace stratopt
