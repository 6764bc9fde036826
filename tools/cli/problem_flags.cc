#include "stratopt/tools/cli/problem_flags.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/catalogue.h"
#include "stratopt/problems/simulator/objective.h"
#include "stratopt/solvers/names.h"
#include "stratopt/solvers/options.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/nomad/parameters.h"

namespace stratopt {

namespace {

// New bounds do not free the variables that `file` fixes.
void KeepFixed(const Problem& file, Problem& problem) {
  for (size_t i = 0; i < file.lower.size(); ++i) {
    if (file.lower[i] != file.upper[i]) continue;
    for (std::vector<double>* bounds : {&problem.lower, &problem.upper}) {
      if (bounds->size() == 1) {
        bounds->resize(file.lower.size(), double{bounds->front()});
      }
      // Validation will name bounds of the wrong length.
      if (bounds->size() == file.lower.size()) (*bounds)[i] = file.lower[i];
    }
  }
}

}  // namespace

void ProblemFlags::AddTo(OptionTable& flags) {
  flags.Add("problem", &name_,
            "a built-in problem; `stratopt list` shows them");
  simulator_.AddTo(flags);
  flags.Add("nomad", &nomad_path_,
            "a NOMAD parameter file, whose black box and problem to use");
  flags.Add(
      "lower", &lower_,
      "lower bounds: one for all variables or one for each; -inf for none");
  flags.Add("upper", &upper_, "upper bounds, likewise");
  flags.Add("noise", &noise_, internal::NoiseChoices(),
            "common if the seed fixes the simulator's randomness, independent "
            "if not, none if it has no randomness of its own; auto repeats one "
            "call to see");
  decisions_.AddTo(flags);
  inputs_.AddTo(flags);
}

void ProblemFlags::AddSearchFlags(OptionTable& flags) {
  flags.Add("x0", &start_,
            "the start, one value per variable; needed with --simulator");
  flags.Add("maximize", &maximize_,
            "look for the largest mean, not the smallest");
  flags.Add("budget", &budget_, Range::Closed(1, kMaxBudget),
            "the most calls that a solve makes; needed with --simulator");
}

absl::Status ProblemFlags::ReadNomad(std::set<std::string>& given) {
  if (!given.contains("nomad")) return absl::OkStatus();
  for (const std::string flag :
       {"problem", "problems", "simulator", "protocol", "outputs"}) {
    if (given.contains(flag)) {
      return Invalid("--", flag,
                     " does not go with --nomad, whose file settles that");
    }
  }
  const absl::StatusOr<nomad::Parameters> file =
      nomad::ReadParameters(nomad_path_);
  STRATOPT_RETURN_IF_ERROR(In("--nomad " + Quote(nomad_path_), file.status()));
  if (!file->ignored.empty()) {
    Note(absl::StrCat("ignored in ", nomad_path_, ": ",
                      absl::StrJoin(file->ignored, ", ")));
  }
  given.insert("simulator");
  simulator().command = file->command;
  simulator().protocol = SimulatorProtocol::kFile;
  simulator().answers_in_file = file->answers_in_file;
  nomad_problem_ = file->problem;
  nomad_seconds_ = file->max_seconds;
  decisions_.SuggestObjective(file->objective);
  if (!budget_) budget_ = file->budget;
  return absl::OkStatus();
}

absl::StatusOr<Recipe<TestProblem>> ProblemFlags::Find(
    const std::set<std::string>& given, const std::string& name,
    int64_t workers) const {
  Recipe<TestProblem> recipe;
  if (given.contains("simulator")) {
    STRATOPT_ASSIGN_OR_RETURN(SupervisorOptions options,
                              simulator_.Prepare(given, workers));
    Problem problem = nomad_problem_;
    if (given.contains("outputs")) problem.outputs = decisions_.outputs();
    options.outputs = problem.outputs.size();
    problem.noise = noise_;
    STRATOPT_ASSIGN_OR_RETURN(problem.inputs, inputs_.Make(given));
    recipe = {.name = simulator_.Label(), .make = [=] {
                TestProblem test = {problem};
                test.problem.objective = SupervisedObjective(options);
                return test;
              }};
  } else {
    STRATOPT_RETURN_IF_ERROR(FindProblem(name).status());
    std::vector<std::string> flags = SimulatorFlags::Names();
    flags.insert(flags.end(), {"outputs", "inputs", "data"});
    for (const std::string& flag : flags) {
      const bool of_inputs = flag == "inputs" || flag == "data";
      if (given.contains(flag) && !(of_inputs && TakesInputs(name))) {
        return Invalid("--", flag, " goes with --simulator",
                       of_inputs ? ", portfolio or model_fit" : "", ", not ",
                       name);
      }
    }
    STRATOPT_ASSIGN_OR_RETURN(const InputMap inputs, inputs_.Make(given));
    STRATOPT_ASSIGN_OR_RETURN(recipe, FindProblem(name, inputs));
  }
  recipe.make = [this, given,
                 make = recipe.make]() -> absl::StatusOr<TestProblem> {
    STRATOPT_ASSIGN_OR_RETURN(TestProblem test, make());
    STRATOPT_RETURN_IF_ERROR(Adjust(given, test));
    return test;
  };
  return recipe;
}

absl::Status ProblemFlags::Adjust(const std::set<std::string>& given,
                                  TestProblem& test) const {
  Problem& problem = test.problem;
  // Common numbers can be given up, but a problem cannot be made to have them.
  if (noise_ == Noise::kIndependent) problem.noise = noise_;
  if (noise_ != Noise::kDetect && noise_ != problem.noise &&
      !(noise_ == Noise::kCommon && problem.noise == Noise::kInputsOnly)) {
    return Invalid("--noise: that is not true of this problem");
  }
  if (given.contains("lower")) problem.lower = lower_;
  if (given.contains("upper")) problem.upper = upper_;
  KeepFixed(nomad_problem_, problem);
  const size_t count = !problem.start.empty()
                           ? problem.start.size()
                           : std::max(start_.size(), variable_count_);
  // Without one, the missing start is the error to report.
  if (count > 0) STRATOPT_RETURN_IF_ERROR(decisions_.Apply(count, test));
  if (given.contains("x0")) {
    STRATOPT_RETURN_IF_ERROR(ValidateAt(problem, start_, "--x0"));
    problem.start = start_;
  }
  if (maximize_) {
    problem.sense = Sense::kMaximize;
    test.best_known.clear();
  }
  test.budget = budget_.value_or(test.budget);
  return absl::OkStatus();
}

absl::StatusOr<TestProblem> ProblemFlags::Make(
    const std::set<std::string>& given, const RunFlags& run,
    std::vector<const OptionTable*> other_options, std::string& label) const {
  if (given.contains("problem") == given.contains("simulator")) {
    return Invalid(
        "give either --problem=NAME or --simulator=COMMAND, or else "
        "--nomad=FILE");
  }
  STRATOPT_ASSIGN_OR_RETURN(const Recipe<TestProblem> recipe,
                            Find(given, name_, run.threads));
  other_options.push_back(&recipe.options);
  STRATOPT_RETURN_IF_ERROR(
      In("--set", ApplySettings(run.settings, other_options)));
  const std::string changes =
      given.contains("problem")
          ? recipe.options.DifferencesFrom(FindProblem(name_)->options)
          : "";
  label = changes.empty() ? recipe.name
                          : absl::StrCat(recipe.name, "(", changes, ")");
  STRATOPT_ASSIGN_OR_RETURN(TestProblem test, recipe.make());
  if (run.sampler.value_or(Sampler::kIid) != Sampler::kIid &&
      test.problem.inputs.input_count() == 0) {
    Note("--sampler has no effect, since the problem declares no inputs");
  }
  return test;
}

absl::Status ProblemFlags::CheckSearchable(const TestProblem& test) {
  if (test.problem.start.empty()) {
    return Invalid(
        "--x0 is needed with --simulator, or X0 with --nomad: the start, as in "
        "--x0=1,2");
  }
  if (test.budget == 0) {
    return Invalid(
        "--budget is needed with --simulator, or MAX_BB_EVAL with --nomad: the "
        "most calls to make, as in "
        "--budget=1000");
  }
  return absl::OkStatus();
}

}  // namespace stratopt
