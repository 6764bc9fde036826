#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/reports/frontier_report.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/frontier.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/solvers/timed_budget.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/observed_flags.h"
#include "stratopt/tools/cli/remote.h"
#include "stratopt/tools/cli/search_command.h"

namespace stratopt {
namespace {

constexpr char kFrontierHelp[] =
    R"(Find the trade-off between two or three objectives: points at which none can be
made better without another getting worse.

  stratopt frontier --simulator=./clinic --names=nurses,beds --lower=1 --upper=40 \
      --integer=all --outputs=cost,wait --objectives=cost,wait --points=8 \
      --budget=800 --report=frontier.html
  stratopt frontier --nomad=param.txt

Your program reads lines of the form "seed x1 ... xd", and answers each with a
line that has one number for each of --outputs.
)";

constexpr char kCalibrateHelp[] =
    R"(Find the x at which the outputs' means best match observed data, and say how
well the data determine it.

  stratopt calibrate --simulator=./epidemic --x0=0.3,0.6 --names=spread,recovery \
      --lower=0 --upper=1 --observed=cases.csv --budget=300 --report=fit.html

Your program reads lines of the form "seed x1 ... xd", and answers each with a
line that has one number for each observation, in their order. It minimises the
sum of ((an output's mean - observed) / sigma)^2.
)";

// `calibrate` is `solve` with observations. A NOMAD file with several
// objectives makes `solve` find a frontier.
class SolveCommand final : public SearchCommand {
 public:
  SolveCommand(RunKind kind, bool calibrates)
      : SearchCommand(kind), trades_off_(kind == RunKind::kFrontier) {
    if (calibrates) observed_.emplace().AddTo(flags());
    AddFlags();
    if (!trades_off_) {
      flags().Add("solver", &solver_, "`stratopt list` shows them");
    }
  }

  std::string Help() const override {
    if (observed_) return kCalibrateHelp;
    if (trades_off_) return kFrontierHelp;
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
  stratopt solve --simulator=./plant --names=rule,price --x0=fifo,9.5 \
      --choices=rule:fifo,lifo --step=price:0.25 --budget=400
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
    STRATOPT_RETURN_IF_ERROR(ReadObserved(given));
    STRATOPT_RETURN_IF_ERROR(Begin(given));
    Options& options = run_.options;
    if (!given.contains("target")) options.target = problem_.nomad_target();
    const absl::StatusOr<Recipe<Solver>> recipe = FindSolver(solver_);
    STRATOPT_RETURN_IF_ERROR(In("--solver", recipe.status()));
    STRATOPT_ASSIGN_OR_RETURN(
        TestProblem test,
        problem_.Make(given, run_, {&recipe->options}, options.journal));
    STRATOPT_ASSIGN_OR_RETURN(const Solver solver, recipe->make());
    STRATOPT_RETURN_IF_ERROR(
        ProblemFlags::CheckSearchable(test, options.max_seconds.has_value()));
    if (!ShareCalls(cluster, test.problem, options.threads)) {
      return absl::OkStatus();
    }
    if (trades_off_ || !problem_.nomad_objectives().empty()) {
      return TradeOffIn(test, given);
    }
    NoteIdleWorkers(recipe->options, test.problem);

    STRATOPT_RETURN_IF_ERROR(Prepare(given, test));
    STRATOPT_ASSIGN_OR_RETURN(const Result result,
                              RunWithinTime(options, test.problem.start.size(),
                                            [&](const Options& stage) {
                                              return Minimize(test.problem,
                                                              solver, stage);
                                            }));
    return Present(
        result,
        [&](Format format) {
          return FormatResult(result, test.problem, options, format);
        },
        [&] { return outputs_.page().Html(result, test.problem, options); });
  }

 private:
  absl::Status TradeOffIn(const TestProblem& test,
                          const std::set<std::string>& given) {
    for (const std::string flag : {"objective", "solver", "trace", "set"}) {
      if (given.contains(flag) &&
          (flag != "set" || given.contains("simulator"))) {
        return Invalid("--", flag, " does not go with several objectives");
      }
    }
    STRATOPT_RETURN_IF_ERROR(Prepare(given, test));
    const TradeOff trade_off = {given.contains("objectives")
                                    ? SplitObjectives(run_.objectives)
                                    : problem_.nomad_objectives(),
                                run_.points};
    STRATOPT_ASSIGN_OR_RETURN(
        const Frontier frontier,
        RunWithinTime(run_.options, test.problem.start.size() + run_.points,
                      [&](const Options& stage) {
                        return FindFrontier(test.problem, trade_off, stage);
                      }));
    const FrontierReport report = {frontier, test.problem, run_.options};
    return Present(
        frontier.run,
        [&](Format format) {
          return format == Format::kText ? report.Text() : report.JsonText();
        },
        [&] { return report.Html(); });
  }
  absl::Status ReadObserved(const std::set<std::string>& given) {
    if (!observed_) return absl::OkStatus();
    if (!given.contains("simulator") || given.contains("nomad")) {
      return Invalid(
          "calibrate needs --simulator=COMMAND, and takes no --problem or "
          "--nomad");
    }
    STRATOPT_ASSIGN_OR_RETURN(
        Observations found,
        observed_->Read(problem_.table_options(run_), problem_.outputs()));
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

  bool trades_off_;
  std::optional<ObservedFlags> observed_;
  std::string solver_ = SolverCatalogue().front().name;
};

}  // namespace

std::unique_ptr<Command> MakeSolveCommand() {
  return std::make_unique<SolveCommand>(RunKind::kSolve, /*calibrates=*/false);
}

std::unique_ptr<Command> MakeFrontierCommand() {
  return std::make_unique<SolveCommand>(RunKind::kFrontier,
                                        /*calibrates=*/false);
}

std::unique_ptr<Command> MakeCalibrateCommand() {
  return std::make_unique<SolveCommand>(RunKind::kSolve, /*calibrates=*/true);
}

}  // namespace stratopt
