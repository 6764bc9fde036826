// Names with options, such as "gdds(expand=1,decrease=0)".

#ifndef STRATOPT_EXPERIMENTS_VARIANTS_H_
#define STRATOPT_EXPERIMENTS_VARIANTS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/recipe.h"
#include "stratopt/experiments/experiment.h"
#include "stratopt/solvers/settings/run_options.h"

namespace stratopt {

struct Variant {
  std::string label;  // As it was written.
  std::string name;
  std::string settings;
};

// Splits a comma-separated list of them, and refuses repeats.
absl::StatusOr<std::vector<Variant>> ParseVariants(absl::string_view list);

// A solver whose options can still be set. They include "sampler".
absl::StatusOr<Recipe<Contender>> FindContender(const Variant& variant);

// Applies `shared` to every table that has each name, and then each variant's
// own settings to its table. `tables` may go on past the variants.
absl::Status ApplyVariants(absl::string_view shared,
                           const std::vector<Variant>& variants,
                           const std::vector<const OptionTable*>& tables);

// All of the above, for a list of solvers.
absl::StatusOr<std::vector<Contender>> MakeContenders(
    absl::string_view list, absl::string_view shared = "");

// Validate, and that each solver takes some problem. A bad option should stop a
// comparison, not fail every run.
absl::Status CheckPairs(const Experiment& experiment);

// An experiment with the options of `request`, and no problem or solver yet.
Experiment ExperimentFor(const RunRequest& request);

// How many calls score each point of a problem.
int64_t ScoringReplications(const RunRequest& request, bool built_in);

}  // namespace stratopt

#endif  // STRATOPT_EXPERIMENTS_VARIANTS_H_
