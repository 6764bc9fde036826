#include <algorithm>
#include <iostream>
#include <optional>

#include "absl/strings/str_cat.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/experiments/variants.h"
#include "stratopt/reports/comparison_files.h"
#include "stratopt/reports/comparison_page.h"
#include "stratopt/solvers/core/search_space.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/problem_flags.h"
#include "stratopt/tools/cli/remote.h"
#include "stratopt/tools/cli/shared_flags.h"

namespace stratopt {
namespace {

bool IsRestricted(const Subject& subject) {
  const Problem& problem = subject.test.problem;
  return Validate(problem).ok() &&
         !SearchSpace(problem, problem.start, /*rescale=*/false)
              .restriction()
              .empty();
}

class CompareCommand final : public Command {
 public:
  CompareCommand() {
    flags().Add("problems", &problems_,
                "built-in problems, as in 'san,watson(dimension=20)'");
    flags().Add("solvers", &solvers_,
                "as in 'auto,gdds,gdds(expand=1,sampler=sobol)'");
    flags().Add("macroreplications", &experiment_.macroreplications,
                Range::Closed(1, 100000),
                "runs of each solver on each problem");
    flags().Add("replications", &replications_,
                Range::Closed(8, kMaxReplications),
                "calls that score each point, outside the budget; auto is "
                "2048, or 128 for a simulator");
    flags().Add("checkpoints", &experiment_.checkpoints, Range::Closed(1, 1000),
                "points of each run to score");
    flags().Add(
        "alpha", &alpha_, Range::Between(0, 1),
        "a run is solved once its gap is below this share of the start's");
    flags().Add(
        "out", &folder_,
        "a folder for runs.csv, curves.csv, summary.json and report.html");
    problem_.AddSearchFlags(flags());
    problem_.AddTo(flags());
    run_.AddTo(flags(), "each solver's choice",
               "a folder that records every call; if it exists, the comparison "
               "resumes from it");
  }

  std::string Help() const override {
    return R"(Run solvers on problems many times, score the results afresh, and rank them.

  stratopt compare --problems=san,watson --solvers=auto,gdds --out=results
  stratopt compare --simulator='python3 sim.py' --x0=1,2 --budget=1000 \
      --solvers='auto,spsa,spsa(stability=50)' --threads=4 --out=results

Then open results/report.html.
)";
  }

  absl::Status Run(std::set<std::string> given, Cluster* cluster) override {
    STRATOPT_RETURN_IF_ERROR(run_.Check());
    STRATOPT_RETURN_IF_ERROR(problem_.ReadNomad(given));
    STRATOPT_RETURN_IF_ERROR(Assemble(given));
    if (!given.contains("solvers") &&
        std::ranges::all_of(experiment_.problems, IsRestricted)) {
      // Of the default solvers, only the first takes constraints and integers.
      solvers_.erase(solvers_.find(','));
      experiment_.problems.clear();
      experiment_.solvers.clear();
      provenance_ = {};
      STRATOPT_RETURN_IF_ERROR(Assemble(given));
    }
    STRATOPT_RETURN_IF_ERROR(CheckPairs(experiment_));
    if (!ShareRuns(cluster, experiment_)) return absl::OkStatus();
    if (given.contains("out")) {
      STRATOPT_RETURN_IF_ERROR(In("--out", PrepareFolder(folder_)));
    }
    if (given.contains("journal")) {
      STRATOPT_RETURN_IF_ERROR(In("--journal", PrepareFolder(run_.journal)));
    }
    const size_t total = experiment_.run_count();
    experiment_.progress = [total](size_t done) {
      ShowProgress(static_cast<double>(done) / static_cast<double>(total),
                   absl::StrCat(done, " of ", total, " runs"));
    };
    STRATOPT_ASSIGN_OR_RETURN(const Outcome outcome,
                              RunExperiment(experiment_));
    ClearProgress();

    const auto failed = [](const RunRecord& run) { return !run.error.empty(); };
    if (const size_t count = std::ranges::count_if(outcome.runs, failed);
        count > 0) {
      const std::string message =
          absl::StrCat(count, " of ", total, " runs failed. The first: ",
                       std::ranges::find_if(outcome.runs, failed)->error);
      if (count == total) return absl::AbortedError(message);
      Note(message);
    }
    const Metrics metrics(experiment_, outcome, alpha_);
    Page page("");
    page.AddParagraph(absl::StrCat("Median gap over ",
                                   experiment_.macroreplications, " runs:"));
    page.AddTable(RankingTable(metrics));
    std::cout << (run_.format == Format::kJson
                      ? SummaryJson(metrics, provenance_)
                      : page.markdown())
              << std::flush;
    return given.contains("out")
               ? WriteComparison(metrics, provenance_, folder_)
               : absl::OkStatus();
  }

 private:
  absl::Status Assemble(const std::set<std::string>& given) {
    const bool simulator = given.contains("simulator");
    if (given.count("problems") + given.count("problem") +
            given.count("simulator") !=
        1) {
      return Invalid("give either --problems=NAME,... or --simulator=COMMAND");
    }
    const absl::StatusOr<std::vector<Variant>> solvers =
        ParseVariants(solvers_);
    const absl::StatusOr<std::vector<Variant>> problems =
        simulator ? std::vector<Variant>(1)
                  : ParseVariants(problems_ + problem_.name());
    STRATOPT_RETURN_IF_ERROR(In("--solvers", solvers.status()));
    STRATOPT_RETURN_IF_ERROR(In("--problems", problems.status()));

    std::vector<Recipe<Contender>> contenders(solvers->size());
    std::vector<Recipe<TestProblem>> subjects(problems->size());
    std::vector<Variant> variants = *solvers;
    std::vector<const OptionTable*> tables;
    for (size_t i = 0; i < contenders.size(); ++i) {
      STRATOPT_ASSIGN_OR_RETURN(contenders[i], FindContender((*solvers)[i]));
      tables.push_back(&contenders[i].options);
    }
    for (size_t i = 0; i < subjects.size(); ++i) {
      STRATOPT_ASSIGN_OR_RETURN(
          subjects[i], problem_.Find(given, (*problems)[i].name, run_.threads));
      variants.push_back((*problems)[i]);
      if (simulator) variants.back().label = subjects[i].name;
      tables.push_back(&subjects[i].options);
    }
    STRATOPT_RETURN_IF_ERROR(ApplyVariants(run_.settings, variants, tables));

    for (const Recipe<Contender>& recipe : contenders) {
      STRATOPT_ASSIGN_OR_RETURN(Contender contender, recipe.make());
      if (!contender.sampler) contender.sampler = run_.sampler;
      experiment_.solvers.push_back(std::move(contender));
    }
    for (size_t i = 0; i < subjects.size(); ++i) {
      STRATOPT_ASSIGN_OR_RETURN(TestProblem test, subjects[i].make());
      STRATOPT_RETURN_IF_ERROR(ProblemFlags::CheckSearchable(test));
      experiment_.problems.push_back(
          {variants[contenders.size() + i].label, std::move(test),
           replications_.value_or(simulator ? 128 : 2048)});
    }
    experiment_.seed = run_.seed;
    experiment_.confidence = problem_.confidence();
    experiment_.threads = run_.threads;
    experiment_.cancel = &InterruptFlag();
    experiment_.journal = {run_.journal, run_.settings, run_.retry_failed};
    RecordProvenance(given, variants, tables);
    return absl::OkStatus();
  }

  void RecordProvenance(std::set<std::string> given,
                        const std::vector<Variant>& variants,
                        const std::vector<const OptionTable*>& tables) {
    // These change where and how fast, but not what.
    for (const char* flag : {"out", "threads", "workers", "journal", "format",
                             "retry-failed", "log-dir"}) {
      given.erase(flag);
    }
    if (given.contains("nomad")) given.erase("simulator");
    given.insert({"solvers", "macroreplications", "checkpoints", "seed"});
    provenance_.arguments = {"compare"};
    for (const std::string& flag : given) {
      provenance_.arguments.push_back(
          absl::StrCat("--", flag, "=", flags().Find(flag)->get()));
    }
    for (size_t i = 0; i < variants.size(); ++i) {
      for (const Option& option : tables[i]->options()) {
        provenance_.options[variants[i].label][option.name] = option.get();
      }
    }
  }

  ProblemFlags problem_;
  RunFlags run_;
  std::string problems_;
  std::string solvers_ = "auto,sastro-df";
  std::optional<int64_t> replications_;
  double alpha_ = 0.1;
  std::string folder_;
  Experiment experiment_;
  Provenance provenance_;
};

}  // namespace

std::unique_ptr<Command> MakeCompareCommand() {
  return std::make_unique<CompareCommand>();
}

}  // namespace stratopt
