#include <chrono>
#include <iostream>
#include <optional>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/readers/earlier_calls.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/observed_flags.h"
#include "stratopt/tools/cli/output.h"
#include "stratopt/tools/cli/problem_flags.h"
#include "stratopt/tools/cli/remote.h"
#include "stratopt/tools/cli/run_outputs.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr char kCalibrateHelp[] =
    R"(Find the x at which the outputs' means best match observed data, and say how
well the data determine it.

  stratopt calibrate --simulator=./epidemic --x0=0.3,0.6 --names=spread,recovery \
      --lower=0 --upper=1 --observed=cases.csv --budget=300 --report=fit.html

Your program reads lines of the form "seed x1 ... xd", and answers each with a
line that has one number for each observation, in their order. It minimises the
sum of ((an output's mean - observed) / sigma)^2.
)";

// `calibrate` is `solve` with observations.
class SolveCommand final : public Command {
 public:
  explicit SolveCommand(bool calibrates) {
    if (calibrates) observed_.emplace().AddTo(flags());
    problem_.AddTo(flags(), /*for_search=*/true);
    flags().Add("solver", &solver_, "`stratopt list` shows them");
    run_.AddTo(flags(), RunKind::kSolve);
    outputs_.AddTo(flags());
  }

  std::string Help() const override {
    if (observed_) return kCalibrateHelp;
    return R"(Find the x with the least mean output, or the least --objective, within a budget
of calls.

  stratopt solve --problem=san
  stratopt solve --simulator='python3 sim.py' --x0=1,2 --budget=5000
  stratopt solve --simulator=./profit --x0=50 --lower=0 --maximize \
      --inputs='lognormal(4,0.5)' --budget=1000 --format=json
  stratopt solve --simulator=./slow --x0=1,2 --budget=2000 --workers=8 \
      --batch=8 --timeout=600 --journal=run.journal
  stratopt solve --simulator=./clinic --names=nurses,beds --x0=8,20 --lower=1 \
      --integer=all --outputs=cost,wait --constraint='wait <= 15' \
      --constraint='2*nurses + beds <= 50' --budget=3000
  stratopt solve --simulator=./depot --x0=50 --outputs=cost,served --budget=2000 \
      --objective='cost / served' --constraint='quantile(cost, 0.9) <= 400'
  stratopt solve --nomad=param.txt

Your program reads lines of the form "seed x1 ... xd" and answers each with one
number on a line, or one for each of --outputs. A whole sim.py:

  import random, sys
  for line in sys.stdin:
      seed, a, b = line.split()
      random.seed(int(seed))
      print((float(a) - random.gauss(3, 1)) ** 2 + (float(b) + 1) ** 2)
)";
  }

  absl::Status Run(std::set<std::string> given, Cluster* cluster) override {
    // The library's clock starts a moment later, and has to run out first.
    constexpr double kGraceSeconds = 0.1;
    const Clock::time_point started = Clock::now();
    STRATOPT_RETURN_IF_ERROR(CheckRequest(run_, /*as_flags=*/true));
    STRATOPT_RETURN_IF_ERROR(ReadObserved(given));
    STRATOPT_RETURN_IF_ERROR(problem_.ReadNomad(given));
    Options& options = run_.options;
    if (!given.contains("target")) options.target = problem_.nomad_target();
    std::optional<double>& max_seconds = options.max_seconds;
    if (!given.contains("max-seconds")) max_seconds = problem_.nomad_seconds();
    if (max_seconds) {
      problem_.set_deadline(
          started + std::chrono::duration_cast<Clock::duration>(
                        Seconds(std::min(*max_seconds, 1e9) + kGraceSeconds)));
    }
    const absl::StatusOr<Recipe<Solver>> recipe = FindSolver(solver_);
    STRATOPT_RETURN_IF_ERROR(In("--solver", recipe.status()));
    STRATOPT_ASSIGN_OR_RETURN(
        TestProblem test,
        problem_.Make(given, run_, {&recipe->options}, options.journal));
    STRATOPT_ASSIGN_OR_RETURN(const Solver solver, recipe->make());
    STRATOPT_RETURN_IF_ERROR(ProblemFlags::CheckSearchable(test));
    if (!ShareCalls(cluster, test.problem, options.threads)) {
      return absl::OkStatus();
    }
    STRATOPT_RETURN_IF_ERROR(outputs_.Prepare(given, flags(), test));
    NoteIdleWorkers(recipe->options, test.problem);
    if (given.contains("warm-start")) {
      STRATOPT_RETURN_IF_ERROR(
          AddWarmStart(run_.warm_start, "--warm-start", Quote(run_.warm_start),
                       test.problem, problem_.table_options(), options));
    }
    if (max_seconds) {
      max_seconds = std::max(
          1e-9, *max_seconds - Seconds(Clock::now() - started).count());
    }
    options.budget = test.budget;
    options.observer = [&](const IterationRecord& record) {
      outputs_.Observe(record);
      return Verdict::kContinue;
    };
    STRATOPT_ASSIGN_OR_RETURN(const Result result,
                              Minimize(test.problem, solver, options));
    return Present(result, test.problem);
  }

 private:
  absl::Status ReadObserved(const std::set<std::string>& given) {
    if (!observed_) return absl::OkStatus();
    if (!given.contains("simulator") || given.contains("nomad")) {
      return Invalid(
          "calibrate needs --simulator=COMMAND, and takes no --problem or "
          "--nomad");
    }
    STRATOPT_ASSIGN_OR_RETURN(Observations found,
                              observed_->Read(problem_.table_options()));
    problem_.Observe(std::move(found.values), std::move(found.sigma));
    return absl::OkStatus();
  }

  void NoteIdleWorkers(const OptionTable& solver,
                       const Problem& problem) const {
    const int64_t workers = run_.options.threads;
    const Option* scenarios = solver.Find("scenarios");
    if (workers == 1) return;
    if (scenarios == nullptr) {
      // The other solvers' batches have a few calls at each of about 2d points,
      // or fewer.
      if (workers <= 8 * std::ssize(problem.start) && solver_ != "spsa" &&
          solver_ != "nelder-mead") {
        return;
      }
      Note(absl::StrCat(
          solver_, " may leave many of ", workers,
          " workers idle; raise its sample size with --set (`stratopt list` "
          "names it), or use --solver=auto --batch=",
          workers));
      return;
    }
    const double least = ReadNumber(scenarios->get()).value_or(1);
    const double at_once = std::max(
        static_cast<double>(run_.options.batch),
        least > 1 ? least * static_cast<double>(2 * problem.start.size() + 1)
                  : 1);
    if (static_cast<double>(workers) < 2 * at_once) return;
    Note(absl::StrCat(
        "auto plans as few as ", at_once,
        " of its calls at once, so workers will idle; --batch=", workers,
        " keeps them busy, but learns less from each call"));
  }

  absl::Status Present(const Result& result, const Problem& problem) {
    const Options& options = run_.options;
    ClearProgress();
    // Its calls were not the simulator's answers.
    if (absl::IsInvalidArgument(AbortReason())) return AbortReason();
    NoteCalls(result);
    std::cout << FormatResult(result, problem, options, run_.format)
              << std::flush;
    STRATOPT_RETURN_IF_ERROR(
        outputs_.Finish(options.journal.objective,
                        FormatResult(result, problem, options, Format::kText),
                        result, problem));
    if (!result.outage) return absl::OkStatus();
    return absl::UnavailableError(absl::StrCat(
        "the run stopped early, since the simulator seems to be down: a call "
        "that had worked now fails. ",
        options.journal.path.empty()
            ? "With --journal, such a run can be resumed"
            : "Once it is back, run this again with --retry-failed"));
  }

  std::optional<ObservedFlags> observed_;
  ProblemFlags problem_;
  RunFlags run_;
  RunOutputs outputs_;
  std::string solver_ = SolverCatalogue().front().name;
};

}  // namespace

std::unique_ptr<Command> MakeSolveCommand() {
  return std::make_unique<SolveCommand>(/*calibrates=*/false);
}

std::unique_ptr<Command> MakeCalibrateCommand() {
  return std::make_unique<SolveCommand>(/*calibrates=*/true);
}

}  // namespace stratopt
