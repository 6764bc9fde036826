#include "stratopt/tools/cli/problem_flags.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/catalogue.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/problems/simulator/objective.h"
#include "stratopt/problems/simulator/simulator.h"
#include "stratopt/solvers/options.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/nomad/parameters.h"

namespace stratopt {

namespace {

// New bounds do not free the variables that `file` fixes.
void KeepFixed(const Problem& file, ProblemOptions& problem) {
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

// The simulator's objective. A number that has a spelling is sent as that word,
// just as a category's index is sent as its name.
SimulatorFunction SendingAsTyped(SupervisorOptions options,
                                 const std::vector<Spellings>& spellings) {
  if (spellings.empty()) return SupervisedObjective(std::move(options));
  std::vector<std::map<double, double>> indices(spellings.size());
  options.choices.resize(spellings.size());
  for (size_t i = 0; i < spellings.size(); ++i) {
    for (const auto& [number, text] : spellings[i]) {
      indices[i][number] = static_cast<double>(options.choices[i].size());
      options.choices[i].push_back(text);
    }
  }
  return [indices, send = SupervisedObjective(std::move(options))](
             std::span<const double> x, Scenario& scenario) {
    std::vector<double> sent(x.begin(), x.end());
    for (size_t i = 0; i < indices.size(); ++i) {
      if (!indices[i].empty()) sent[i] = indices[i].at(x[i]);
    }
    return send(sent, scenario);
  };
}

}  // namespace

void ProblemFlags::AddTo(OptionTable& flags, bool for_search) {
  flags.Add("problem", &name_,
            "a built-in problem; `stratopt list` shows them");
  simulator_.AddTo(flags);
  flags.Add("nomad", &nomad_path_,
            "a NOMAD parameter file, whose black box and problem to use");
  for_search_ = for_search;
  AddProblemOptions(options_, for_search, flags);
  inputs_.AddTo(flags);
}

absl::Status ProblemFlags::ReadNomad(std::set<std::string>& given,
                                     const RunFlags& run) {
  if (!given.contains("nomad")) return absl::OkStatus();
  for (const std::string flag :
       {"problem", "problems", "simulator", "protocol", "outputs"}) {
    if (given.contains(flag)) {
      return Invalid("--", flag,
                     " does not go with --nomad, whose file settles that");
    }
  }
  const absl::StatusOr<nomad::Parameters> file =
      nomad::ReadParameters(nomad_path_, run.encoding);
  STRATOPT_RETURN_IF_ERROR(In("--nomad " + Quote(nomad_path_), file.status()));
  if (!file->ignored.empty()) {
    Note(absl::StrCat("ignored in ", nomad_path_, ": ",
                      absl::StrJoin(file->ignored, ", ")));
  }
  for (const std::string& warning : file->warnings) {
    Note(absl::StrCat("warning: ", nomad_path_, ": ", warning));
  }
  given.insert("simulator");
  spellings_.clear();
  simulator().command = file->command;
  simulator().protocol = SimulatorProtocol::kFile;
  simulator().answers_in_file = file->answers_in_file;
  simulator().answers_first = true;
  blank_ = {.problem = file->problem, .budget = file->budget.value_or(0)};
  nomad_seconds_ = file->max_seconds;
  nomad_target_ = file->target;
  if (options_.objective.empty() && file->objectives.size() > 1) {
    nomad_objectives_ = file->objectives;
  } else if (options_.objective.empty() && !given.contains("objectives")) {
    options_.objective = file->objectives[0];
  }
  // The user's own flags may need what the file does not.
  std::erase_if(blank_.problem.optional_outputs, [&](const std::string& name) {
    return absl::StrContains(options_.objective, name) ||
           absl::StrContains(absl::StrJoin(options_.constraints, ";"), name);
  });
  simulator().optional_outputs = OptionalOutputs(blank_.problem);
  KeepFixed(blank_.problem, options_);
  return absl::OkStatus();
}

absl::StatusOr<Recipe<TestProblem>> ProblemFlags::Find(
    const std::set<std::string>& given, const std::string& name,
    const RunFlags& run) const {
  Recipe<TestProblem> recipe;
  if (given.contains("simulator")) {
    STRATOPT_ASSIGN_OR_RETURN(SupervisorOptions options,
                              simulator_.Prepare(given, run.options.threads));
    TestProblem blank = blank_;
    Problem& problem = blank.problem;
    if (given.contains("outputs")) problem.outputs = options_.outputs;
    options.outputs = problem.observed.empty() ? problem.outputs.size()
                                               : problem.observed.size();
    if (!problem.observed.empty()) {
      options.optional_outputs = OptionalOutputs(problem);
    }
    if (Problem described = problem;
        VariableCount(problem) > 0 &&
        VariableCount(problem) <= Problem::kMaxVariables) {
      STRATOPT_RETURN_IF_ERROR(
          DescribeVariables(options_, VariableCount(problem), "--", described));
      options.choices = AllCategories(described);
      STRATOPT_RETURN_IF_ERROR(CheckWords(options.choices));
    }
    problem.noise = options_.noise;
    STRATOPT_ASSIGN_OR_RETURN(problem.inputs,
                              inputs_.Make(given, run.encoding));
    recipe = {.name = simulator_.Label(), .make = [=, spellings = spellings_] {
                TestProblem test = blank;
                test.problem.objective = SendingAsTyped(options, spellings);
                return test;
              }};
  } else {
    STRATOPT_RETURN_IF_ERROR(FindProblem(name).status());
    std::vector<std::string> flags = SimulatorFlags::Names();
    flags.insert(flags.end(), {"outputs", "inputs", "data", "choices"});
    for (const std::string& flag : flags) {
      const bool of_inputs = flag == "inputs" || flag == "data";
      if (given.contains(flag) && !(of_inputs && TakesInputs(name))) {
        return Invalid("--", flag, " goes with --simulator",
                       of_inputs ? ", portfolio or model_fit" : "", ", not ",
                       name);
      }
    }
    STRATOPT_ASSIGN_OR_RETURN(const InputMap inputs,
                              inputs_.Make(given, run.encoding));
    STRATOPT_ASSIGN_OR_RETURN(recipe, FindProblem(name, inputs));
  }
  recipe.make = [this, given, budget = run.budget,
                 make = recipe.make]() -> absl::StatusOr<TestProblem> {
    STRATOPT_ASSIGN_OR_RETURN(TestProblem test, make());
    STRATOPT_RETURN_IF_ERROR(Adjust(given, test));
    test.budget = budget.value_or(test.budget);
    return test;
  };
  return recipe;
}

size_t ProblemFlags::VariableCount(const Problem& problem) const {
  if (!problem.start.empty()) return problem.start.size();
  if (!options_.start.empty()) return SplitList(options_.start).size();
  if (variable_count_ > 0) return variable_count_;
  if (!options_.names.empty()) return options_.names.size();
  // One bound may be for any number of variables.
  const size_t bounds = std::max(
      {options_.lower.size(), options_.upper.size(), problem.lower.size()});
  return bounds > 1 || !problem.lower.empty() ? bounds : 0;
}

absl::Status ProblemFlags::Adjust(const std::set<std::string>& given,
                                  TestProblem& test) const {
  Problem& problem = test.problem;
  // Common numbers can be given up, but a problem cannot be made to have them.
  const Noise noise = options_.noise;
  if (noise == Noise::kIndependent) problem.noise = noise;
  if (noise != Noise::kDetect && noise != problem.noise &&
      !(noise == Noise::kCommon && problem.noise == Noise::kInputsOnly)) {
    return Invalid("--noise: that is not true of this problem");
  }
  const size_t count = VariableCount(problem);
  // Without one, the missing start is the error to report.
  if (count == 0) return absl::OkStatus();
  const std::string objective = OutputNames(problem)[0];
  STRATOPT_RETURN_IF_ERROR(ApplyProblemOptions(options_, count, "--", problem));
  if (OutputNames(problem)[0] != objective) test.means = nullptr;
  if (OutputNames(problem)[0] != objective ||
      !problem.objective_expression.empty() || options_.maximize ||
      !options_.integer.empty() || !options_.binary.empty() ||
      !options_.step.empty() || !options_.constraints.empty()) {
    test.best_known.clear();
  }
  if (given.contains("x0")) {
    const absl::StatusOr<std::vector<double>> start =
        ParsePoint(problem, options_.start);
    STRATOPT_RETURN_IF_ERROR(In("--x0", start.status()));
    STRATOPT_RETURN_IF_ERROR(ValidateAt(problem, *start, "--x0"));
    problem.start = *start;
  } else if (problem.start.empty() && for_search_) {
    const std::vector<double> middle = Middle(problem, count);
    if (std::ranges::none_of(middle, [](double x) { return std::isnan(x); })) {
      problem.start = middle;
    }
  }
  return absl::OkStatus();
}

void ProblemFlags::NameObjective(const std::string& name,
                                 JournalOptions& label) const {
  const std::vector<std::string>& order =
      options_.outputs.empty() ? blank_.problem.outputs : options_.outputs;
  label.objective = name;
  if (std::ranges::count(order, options_.objective) == 0 ||
      options_.objective == order[0]) {
    return;
  }
  label.former_objective = name;
  absl::StrAppend(&label.objective, " (answering ", absl::StrJoin(order, ","),
                  ")");
}

absl::StatusOr<TestProblem> ProblemFlags::Make(
    const std::set<std::string>& given, const RunFlags& run,
    std::vector<const OptionTable*> other_options,
    JournalOptions& label) const {
  if (given.contains("problem") == given.contains("simulator")) {
    return Invalid(
        "give either --problem=NAME or --simulator=COMMAND, or else "
        "--nomad=FILE");
  }
  STRATOPT_ASSIGN_OR_RETURN(const Recipe<TestProblem> recipe,
                            Find(given, name_, run));
  other_options.push_back(&recipe.options);
  STRATOPT_RETURN_IF_ERROR(
      In("--set", ApplySettings(run.settings, other_options)));
  const std::string changes =
      given.contains("problem")
          ? recipe.options.DifferencesFrom(FindProblem(name_)->options)
          : "";
  NameObjective(changes.empty() ? recipe.name
                                : absl::StrCat(recipe.name, "(", changes, ")"),
                label);
  STRATOPT_ASSIGN_OR_RETURN(TestProblem test, recipe.make());
  if (run.options.sampler.value_or(Sampler::kIid) != Sampler::kIid &&
      test.problem.inputs.input_count() == 0) {
    Note("--sampler has no effect, since the problem declares no inputs");
  }
  return test;
}

absl::Status ProblemFlags::CheckSearchable(const TestProblem& test,
                                           bool is_timed) {
  if (test.problem.start.empty()) {
    return Invalid(
        "--x0 is needed with --simulator, or X0 with --nomad: the start, as in "
        "--x0=1,2. With --names and both bounds it is their middle");
  }
  if (test.budget == 0 && !is_timed) {
    return Invalid(
        "--budget is needed with --simulator, or MAX_BB_EVAL with --nomad: the "
        "most calls to make, as in "
        "--budget=1000. A search may have --max-seconds in its place");
  }
  return absl::OkStatus();
}

}  // namespace stratopt
