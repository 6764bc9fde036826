#ifndef STRATOPT_TOOLS_CLI_SHARED_FLAGS_H_
#define STRATOPT_TOOLS_CLI_SHARED_FLAGS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "stratopt/base/option_table.h"
#include "stratopt/reports/result_text.h"
#include "stratopt/sampling/sampler.h"

namespace stratopt {

void AddFormatFlag(Format* format, OptionTable& flags);

// The flags of every command that calls an objective.
struct RunFlags {
  // `automatic_sampler` says what an unset --sampler means.
  void AddTo(OptionTable& flags, const std::string& automatic_sampler,
             const std::string& journal_help =
                 "a file that records every call; if it exists, the run "
                 "resumes from it");

  absl::Status Check() const;

  int64_t seed = 0;
  int64_t threads = 1;
  std::optional<Sampler> sampler;
  std::string journal;
  bool retry_failed = false;
  std::string settings;
  Format format = Format::kText;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_SHARED_FLAGS_H_
