#include "stratopt/tools/cli/problem_flags.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/catalogue.h"
#include "stratopt/problems/simulator/simulator.h"
#include "stratopt/tools/cli/console.h"

namespace stratopt {

void ProblemFlags::AddTo(OptionTable& flags) {
  flags.Add("problem", &name_,
            "a built-in problem; `stratopt list` shows them");
  flags.Add("simulator", &simulator_, "the command that runs your program");
  flags.Add(
      "lower", &lower_,
      "lower bounds: one for all variables or one for each; -inf for none");
  flags.Add("upper", &upper_, "upper bounds, likewise");
  flags.Add("noise", &noise_,
            {{"auto", Noise::kDetect},
             {"common", Noise::kCommon},
             {"independent", Noise::kIndependent},
             {"none", Noise::kInputsOnly}},
            "common if the seed fixes the simulator's randomness, independent "
            "if not, none if it has no randomness of its own; auto repeats one "
            "call to see");
  inputs_.AddTo(flags);
  flags.Add("timeout", &timeout_, Range::Above(0),
            "seconds after which a call fails and the simulator is restarted; "
            "auto is no limit");
}

absl::StatusOr<TestProblem> ProblemFlags::Make(
    const std::set<std::string>& given, const RunFlags& run,
    std::vector<const OptionTable*> solver_options) const {
  if (given.contains("problem") == given.contains("simulator")) {
    return Invalid("give either --problem=NAME or --simulator=COMMAND");
  }
  TestProblem test;
  if (given.contains("problem")) {
    STRATOPT_ASSIGN_OR_RETURN(
        test, MakeBuiltIn(given, run, std::move(solver_options)));
  } else {
    STRATOPT_RETURN_IF_ERROR(
        In("--set", ApplySettings(run.settings, solver_options)));
    STRATOPT_ASSIGN_OR_RETURN(test, MakeSimulator(given));
  }
  if (given.contains("lower")) test.problem.lower = lower_;
  if (given.contains("upper")) test.problem.upper = upper_;
  if (run.sampler.value_or(Sampler::kIid) != Sampler::kIid &&
      test.problem.inputs.input_count() == 0) {
    Note("--sampler has no effect, since the problem declares no inputs");
  }
  return test;
}

absl::StatusOr<TestProblem> ProblemFlags::MakeBuiltIn(
    const std::set<std::string>& given, const RunFlags& run,
    std::vector<const OptionTable*> tables) const {
  STRATOPT_RETURN_IF_ERROR(In("--problem", FindProblem(name_).status()));
  if (given.contains("timeout")) {
    return Invalid("--timeout goes with --simulator, not --problem");
  }
  for (const char* flag : {"inputs", "data"}) {
    if (given.contains(flag) && !TakesInputs(name_)) {
      return Invalid("--", flag,
                     " goes with --simulator, portfolio or model_fit, not ",
                     name_);
    }
  }
  STRATOPT_ASSIGN_OR_RETURN(const InputMap inputs, inputs_.Make(given));
  const absl::StatusOr<Recipe<TestProblem>> recipe = FindProblem(name_, inputs);
  tables.push_back(&recipe->options);
  STRATOPT_RETURN_IF_ERROR(In("--set", ApplySettings(run.settings, tables)));
  STRATOPT_ASSIGN_OR_RETURN(TestProblem test, recipe->make());
  // Common numbers can be given up, but a problem cannot be made to have them.
  if (noise_ == Noise::kIndependent) {
    test.problem.noise = noise_;
  } else if (noise_ != Noise::kDetect &&
             (noise_ == Noise::kInputsOnly
                  ? test.problem.noise != noise_
                  : test.problem.noise == Noise::kIndependent)) {
    return Invalid("--noise: that is not true of ", name_);
  }
  return test;
}

absl::StatusOr<TestProblem> ProblemFlags::MakeSimulator(
    const std::set<std::string>& given) const {
  if (absl::StripAsciiWhitespace(simulator_).empty()) {
    return Invalid("--simulator: the command is empty");
  }
  Problem problem = {
      .objective = SimulatorObjective({.command = simulator_,
                                       .timeout_seconds = timeout_,
                                       .cancel = &InterruptFlag(),
                                       .notify = Note}),
      .noise = noise_};
  STRATOPT_ASSIGN_OR_RETURN(problem.inputs, inputs_.Make(given));
  return TestProblem{std::move(problem)};
}

}  // namespace stratopt
