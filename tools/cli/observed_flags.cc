#include "stratopt/tools/cli/observed_flags.h"

#include <filesystem>
#include <system_error>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/tools/cli/console.h"

namespace stratopt {

void ObservedFlags::AddTo(OptionTable& flags) {
  flags.Add("observed", &observed_,
            "a CSV file of the values that the outputs' means should match, or "
            "the values themselves; a gap or NA is a missing one");
  flags.Add("observed-columns", &columns_,
            "its columns to use, which are read row after row: names, numbers "
            "from 1 or ranges");
  flags.Add("sigma", &sigma_,
            "the observations' standard errors: one for all, one for each, or "
            "the names of the file's columns that hold them");
}

absl::StatusOr<Observations> ObservedFlags::Read(
    TableOptions table, const std::vector<std::string>& outputs) const {
  if (observed_.empty()) {
    return Invalid(
        "--observed is needed: the data to match, as in --observed=cases.csv");
  }
  const absl::StatusOr<std::vector<double>> sigma = ParseNumbers(sigma_);
  const absl::StatusOr<std::vector<double>> listed = ParseNumbers(observed_);
  absl::StatusOr<Observations> found;
  if (std::error_code ignored;
      listed.ok() && !std::filesystem::exists(observed_, ignored)) {
    if (!sigma_.empty()) {
      STRATOPT_RETURN_IF_ERROR(In("--sigma", sigma.status()));
    }
    if (!columns_.empty()) return Invalid("--observed-columns needs a file");
    found = Observations{*listed};
  } else {
    table.columns = columns_;
    found = ReadObservations(observed_, table, sigma.ok() ? "" : sigma_,
                             {outputs, sigma.ok() ? sigma->size() : 0});
    STRATOPT_RETURN_IF_ERROR(
        In("--observed " + Quote(observed_), found.status()));
    Note("--observed has " + found->summary);
  }
  if (sigma.ok() && !sigma->empty()) found->sigma = *sigma;
  return found;
}

}  // namespace stratopt
