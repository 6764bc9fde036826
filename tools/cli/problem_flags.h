#ifndef STRATOPT_TOOLS_CLI_PROBLEM_FLAGS_H_
#define STRATOPT_TOOLS_CLI_PROBLEM_FLAGS_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/base/option_table.h"
#include "stratopt/base/recipe.h"
#include "stratopt/problems/test_problem.h"
#include "stratopt/readers/candidates.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/settings/problem_options.h"
#include "stratopt/tools/cli/input_flags.h"
#include "stratopt/tools/cli/shared_flags.h"
#include "stratopt/tools/cli/simulator_flags.h"

namespace stratopt {

// The flags that choose a built-in problem or describe a simulator.
class ProblemFlags {
 public:
  // The start and the sense are added only `for_search`.
  void AddTo(OptionTable& flags, bool for_search);

  // Makes the file of --nomad, if there is one, stand for the flags that it
  // implies, and adds those to `given`. The user's own flags go before it.
  absl::Status ReadNomad(std::set<std::string>& given, const RunFlags& run);
  const std::optional<double>& nomad_seconds() const { return nomad_seconds_; }

  const std::optional<double>& nomad_target() const { return nomad_target_; }

  // Several, if the file asks for a trade-off and the user for no one
  // objective.
  const std::vector<std::string>& nomad_objectives() const {
    return nomad_objectives_;
  }

  // For a selection, before the problem is made: the names that were given, and
  // the list whose variables take their place.
  const std::vector<std::string>& names() const { return options_.names; }
  void UseCandidates(const CandidateList& list) {
    blank_.problem.variables = list.variables;
    blank_.problem.start = list.points[0];
    spellings_ = list.spellings;
    options_.names.clear();
  }

  // For a calibration, before the problem is made.
  const std::vector<std::string>& outputs() const { return options_.outputs; }
  void Observe(std::vector<double> observed, std::vector<double> sigma) {
    blank_.problem.observed = std::move(observed);
    blank_.problem.sigma = std::move(sigma);
  }

  const std::string& name() const { return name_; }
  // For a command that has a point but no start.
  void set_variable_count(size_t count) { variable_count_ = count; }
  void set_deadline(std::chrono::steady_clock::time_point deadline) {
    simulator_.options().deadline = deadline;
  }
  SupervisorOptions& simulator() { return simulator_.options(); }
  TableOptions table_options(const RunFlags& run) const {
    return inputs_.Dialect(run.encoding);
  }

  // The simulator if one was given, and otherwise the built-in problem `name`.
  // Its options can still be set. Making it applies the other flags.
  absl::StatusOr<Recipe<TestProblem>> Find(const std::set<std::string>& given,
                                           const std::string& name,
                                           const RunFlags& run) const;

  // For a command with one problem: finds it, applies --set to it and to
  // `other_options`, and makes it. `label` gets the names that tell it from
  // others.
  absl::StatusOr<TestProblem> Make(
      const std::set<std::string>& given, const RunFlags& run,
      std::vector<const OptionTable*> other_options,
      JournalOptions& label) const;

  // Names the objective in `label`. A journal has the outputs with the
  // objective first, so the name says where it stands in a reply.
  void NameObjective(const std::string& name, JournalOptions& label) const;

  // An error if a simulator lacks a start, or a budget unless the run
  // `is_timed`.
  static absl::Status CheckSearchable(const TestProblem& test,
                                      bool is_timed = false);

 private:
  size_t VariableCount(const Problem& problem) const;
  absl::Status Adjust(const std::set<std::string>& given,
                      TestProblem& test) const;

  std::string name_;
  SimulatorFlags simulator_;
  ProblemOptions options_;
  InputFlags inputs_;
  size_t variable_count_ = 0;
  bool for_search_ = false;
  std::string nomad_path_;
  // What is known of a simulator's problem before the flags are applied.
  TestProblem blank_;
  std::vector<Spellings> spellings_;
  std::vector<std::string> nomad_objectives_;
  std::optional<double> nomad_target_;
  std::optional<double> nomad_seconds_;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_PROBLEM_FLAGS_H_
