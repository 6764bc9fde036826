#include <algorithm>
#include <iostream>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/experiments/metrics.h"
#include "stratopt/experiments/variants.h"
#include "stratopt/reports/comparison_files.h"
#include "stratopt/reports/comparison_page.h"
#include "stratopt/solvers/space/search_space.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/problem_flags.h"
#include "stratopt/tools/cli/remote.h"
#include "stratopt/tools/cli/shared_flags.h"
#include "stratopt/tools/cli/written_files.h"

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
    problem_.AddTo(flags(), /*for_search=*/true);
    run_.AddTo(flags(), RunKind::kCompare);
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
    STRATOPT_RETURN_IF_ERROR(CheckRequest(run_, /*as_flags=*/true));
    STRATOPT_RETURN_IF_ERROR(problem_.ReadNomad(given, run_));
    STRATOPT_RETURN_IF_ERROR(Assemble(given));
    if (!given.contains("solvers") &&
        std::ranges::all_of(experiment_.problems, IsRestricted)) {
      // Of the default solvers, only the first takes constraints and integers.
      solvers_.erase(solvers_.find(','));
      provenance_ = {};
      STRATOPT_RETURN_IF_ERROR(Assemble(given));
    }
    STRATOPT_RETURN_IF_ERROR(CheckPairs(experiment_));
    if (!ShareRuns(cluster, experiment_)) return absl::OkStatus();
    if (given.contains("out")) STRATOPT_RETURN_IF_ERROR(PrepareOut(given));
    if (given.contains("journal")) {
      STRATOPT_RETURN_IF_ERROR(
          In("--journal", PrepareFolder(run_.options.journal.path)));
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
    const Metrics metrics(experiment_, outcome, run_.alpha);
    Page page("");
    page.AddParagraph(absl::StrCat("Median gap over ",
                                   experiment_.macroreplications, " runs:"));
    page.AddTable(RankingTable(metrics));
    std::cout << (run_.format == Format::kJson
                      ? SummaryJson(metrics, provenance_)
                      : page.markdown())
              << std::flush;
    return given.contains("out")
               ? WriteComparison(metrics, provenance_, run_.out)
               : absl::OkStatus();
  }

 private:
  absl::Status PrepareOut(const std::set<std::string>& given) {
    STRATOPT_RETURN_IF_ERROR(In("--out", PrepareFolder(run_.out)));
    for (const auto& [name, opening] :
         {std::pair<const char*, const char*>{"runs.csv", "problem,solver,"},
          {"curves.csv", "problem,solver,"},
          {"summary.json", "{\n \"format_version\""},
          {"report.html", kPageOpening}}) {
      STRATOPT_RETURN_IF_ERROR(CheckWritten(
          "out", absl::StrCat(run_.out, "/", name), opening, given, flags()));
    }
    return absl::OkStatus();
  }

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
          subjects[i], problem_.Find(given, (*problems)[i].name, run_));
      variants.push_back((*problems)[i]);
      if (simulator) variants.back().label = subjects[i].name;
      tables.push_back(&subjects[i].options);
    }
    STRATOPT_RETURN_IF_ERROR(ApplyVariants(run_.settings, variants, tables));

    experiment_ = ExperimentFor(run_);
    problem_.NameObjective(run_.settings, experiment_.journal);
    for (const Recipe<Contender>& recipe : contenders) {
      STRATOPT_ASSIGN_OR_RETURN(Contender contender, recipe.make());
      if (!contender.sampler) contender.sampler = run_.options.sampler;
      experiment_.solvers.push_back(std::move(contender));
    }
    for (size_t i = 0; i < subjects.size(); ++i) {
      STRATOPT_ASSIGN_OR_RETURN(TestProblem test, subjects[i].make());
      STRATOPT_RETURN_IF_ERROR(ProblemFlags::CheckSearchable(test));
      experiment_.problems.push_back({variants[contenders.size() + i].label,
                                      std::move(test),
                                      ScoringReplications(run_, !simulator)});
    }
    RecordProvenance(given, variants, tables);
    return absl::OkStatus();
  }

  void RecordProvenance(std::set<std::string> given,
                        const std::vector<Variant>& variants,
                        const std::vector<const OptionTable*>& tables) {
    // These change where and how fast, but not what.
    for (const char* flag : {"out", "threads", "workers", "journal", "format",
                             "retry-failed", "check-journal", "log-dir"}) {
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
  Experiment experiment_;
  Provenance provenance_;
};

}  // namespace

std::unique_ptr<Command> MakeCompareCommand() {
  return std::make_unique<CompareCommand>();
}

}  // namespace stratopt
