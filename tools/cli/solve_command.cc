#include <chrono>
#include <filesystem>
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
#include "stratopt/tools/cli/output.h"
#include "stratopt/tools/cli/problem_flags.h"
#include "stratopt/tools/cli/remote.h"
#include "stratopt/tools/cli/run_outputs.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

class SolveCommand final : public Command {
 public:
  SolveCommand() {
    problem_.AddSearchFlags(flags());
    problem_.AddTo(flags());
    flags().Add("solver", &solver_, "`stratopt list` shows them");
    run_.AddTo(flags(), "the solver's choice");
    flags().Add("estimate_calls", &estimate_calls_, Range::AtLeast(0),
                "calls held back to estimate the result and its improvement "
                "afresh; auto is 5% of the budget, at most 1000");
    flags().Add("max-seconds", &max_seconds_, Range::Between(0, 1e9),
                "print the result so far after this long; auto is no limit");
    flags().Add("batch", &batch_, Range::Closed(1, kMaxThreads),
                "for auto: calls to plan at once, to keep that many workers "
                "busy; it changes the result");
    flags().Add("warm-start", &warm_start_,
                "for auto: a journal, or a CSV file of points and values, "
                "whose calls it gets for nothing");
    outputs_.AddTo(flags());
  }

  std::string Help() const override {
    return R"(Find the x with the least mean output, within a budget of calls.

  stratopt solve --problem=san
  stratopt solve --simulator='python3 sim.py' --x0=1,2 --budget=5000
  stratopt solve --simulator=./profit --x0=50 --lower=0 --maximize \
      --inputs='lognormal(4,0.5)' --budget=1000 --format=json
  stratopt solve --simulator=./slow --x0=1,2 --budget=2000 --workers=8 \
      --batch=8 --timeout=600 --journal=run.journal
  stratopt solve --simulator=./clinic --names=nurses,beds --x0=8,20 --lower=1 \
      --integer=all --outputs=cost,wait --constraint='wait <= 15' \
      --constraint='2*nurses + beds <= 50' --budget=3000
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
    STRATOPT_RETURN_IF_ERROR(run_.Check());
    STRATOPT_RETURN_IF_ERROR(problem_.ReadNomad(given));
    if (!given.contains("max-seconds")) max_seconds_ = problem_.nomad_seconds();
    if (max_seconds_) {
      problem_.set_deadline(started +
                            std::chrono::duration_cast<Clock::duration>(
                                Seconds(*max_seconds_ + kGraceSeconds)));
    }
    const absl::StatusOr<Recipe<Solver>> recipe = FindSolver(solver_);
    STRATOPT_RETURN_IF_ERROR(In("--solver", recipe.status()));
    std::string label;
    STRATOPT_ASSIGN_OR_RETURN(
        TestProblem test,
        problem_.Make(given, run_, {&recipe->options}, label));
    STRATOPT_ASSIGN_OR_RETURN(const Solver solver, recipe->make());
    STRATOPT_RETURN_IF_ERROR(ProblemFlags::CheckSearchable(test));
    if (!ShareCalls(cluster, test.problem, run_.threads)) {
      return absl::OkStatus();
    }
    STRATOPT_RETURN_IF_ERROR(outputs_.Prepare(given, flags(), test));
    NoteMovedStart(test.problem);
    NoteIdleWorkers(recipe->options, test.problem);
    STRATOPT_ASSIGN_OR_RETURN(std::vector<EarlierCall> earlier,
                              ReadWarmStart(given, test.problem, label));

    if (max_seconds_) {
      max_seconds_ = std::max(
          1e-9, *max_seconds_ - Seconds(Clock::now() - started).count());
    }
    const auto observe = [&](const IterationRecord& record) {
      outputs_.Observe(record);
      return Verdict::kContinue;
    };
    STRATOPT_ASSIGN_OR_RETURN(
        const Result result,
        Minimize(test.problem, solver,
                 {.budget = test.budget,
                  .seed = static_cast<uint64_t>(run_.seed),
                  .threads = run_.threads,
                  .sampler = run_.sampler,
                  .estimate_calls = estimate_calls_,
                  .observer = observe,
                  .cancel = &InterruptFlag(),
                  .max_seconds = max_seconds_,
                  .journal = {run_.journal, label, run_.retry_failed},
                  .confidence = problem_.confidence(),
                  .batch = batch_,
                  .warm_start = std::move(earlier)}));
    return Present(result, test.problem, label);
  }

 private:
  void NoteIdleWorkers(const OptionTable& solver,
                       const Problem& problem) const {
    const int64_t workers = run_.threads;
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
        static_cast<double>(batch_),
        least > 1 ? least * static_cast<double>(2 * problem.start.size() + 1)
                  : 1);
    if (static_cast<double>(workers) < 2 * at_once) return;
    Note(absl::StrCat(
        "auto plans as few as ", at_once,
        " of its calls at once, so workers will idle; --batch=", workers,
        " keeps them busy, but learns less from each call"));
  }

  absl::StatusOr<std::vector<EarlierCall>> ReadWarmStart(
      const std::set<std::string>& given, const Problem& problem,
      const std::string& label) const {
    if (!given.contains("warm-start")) return std::vector<EarlierCall>();
    STRATOPT_RETURN_IF_ERROR(Validate(problem));
    if (std::error_code ignored;
        std::filesystem::equivalent(warm_start_, run_.journal, ignored)) {
      return Invalid(
          "--warm-start and --journal name one file. To continue its run, give "
          "only --journal and a larger --budget");
    }
    absl::StatusOr<EarlierCalls> earlier =
        ReadEarlierCalls(warm_start_, problem, label, problem_.table_options());
    STRATOPT_RETURN_IF_ERROR(
        In("--warm-start " + Quote(warm_start_), earlier.status()));
    Note("--warm-start has " + earlier->summary);
    return std::move(earlier->calls);
  }

  absl::Status Present(const Result& result, const Problem& problem,
                       const std::string& label) {
    ClearProgress();
    // Its calls were not the simulator's answers.
    if (absl::IsInvalidArgument(AbortReason())) return AbortReason();
    NoteCalls(result);
    std::cout << FormatResult(result, problem, run_.seed, run_.format)
              << std::flush;
    STRATOPT_RETURN_IF_ERROR(outputs_.Finish(
        label, FormatResult(result, problem, run_.seed, Format::kText)));
    if (!result.outage) return absl::OkStatus();
    return absl::UnavailableError(absl::StrCat(
        "the run stopped early, since the simulator seems to be down: a call "
        "that had worked now fails. ",
        run_.journal.empty()
            ? "With --journal, such a run can be resumed"
            : "Once it is back, run this again with --retry-failed"));
  }

  ProblemFlags problem_;
  RunFlags run_;
  RunOutputs outputs_;
  std::optional<int64_t> estimate_calls_;
  std::optional<double> max_seconds_;
  int64_t batch_ = 1;
  std::string warm_start_;
  std::string solver_ = SolverCatalogue().front().name;
};

}  // namespace

std::unique_ptr<Command> MakeSolveCommand() {
  return std::make_unique<SolveCommand>();
}

}  // namespace stratopt
