#include "stratopt/problems/simulator/objective.h"

#include <algorithm>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/file_protocol.h"
#include "stratopt/problems/simulator/lines_protocol.h"

namespace stratopt {

absl::Status CheckWords(const std::vector<std::vector<std::string>>& choices) {
  for (const std::vector<std::string>& words : choices) {
    for (const std::string& word : words) {
      if (std::ranges::none_of(word, [](unsigned char letter) {
            return letter <= ' ' || letter == 0x7f;
          })) {
        continue;
      }
      return Invalid("a simulator would read ", Quote(word),
                     " as several words; write it without spaces");
    }
  }
  return absl::OkStatus();
}

absl::Status PrepareSimulator(const SimulatorOptions& options,
                              const SimulatorOptionNames& names) {
  if (absl::StripAsciiWhitespace(options.command).empty()) {
    return Invalid(names.command, ": the command is empty");
  }
  STRATOPT_RETURN_IF_ERROR(CheckWords(options.choices));
  if (!(options.timeout_seconds.value_or(1) > 0)) {
    return Invalid("timeout_seconds must be above 0, not ",
                   options.timeout_seconds.value_or(1));
  }
  if (!(options.grace_seconds >= 0 && options.grace_seconds <= 1e6)) {
    return Invalid("grace_seconds must be from 0 to a million, not ",
                   options.grace_seconds);
  }
  if (std::error_code ignored;
      !options.template_folder.empty() &&
      !std::filesystem::is_directory(options.template_folder, ignored)) {
    return Invalid(names.template_folder, ": ", Quote(options.template_folder),
                   " is not a folder");
  }
  return options.log_folder.empty()
             ? absl::OkStatus()
             : In(names.log_folder, PrepareFolder(options.log_folder));
}

std::function<double(std::span<const double>, Scenario&)> SupervisedObjective(
    SupervisorOptions options) {
  if (options.protocol == SimulatorProtocol::kFile) {
    return std::bind_front(&FileProtocol::Call,
                           std::make_shared<FileProtocol>(std::move(options)));
  }
  return std::bind_front(&LinesProtocol::Call,
                         std::make_shared<LinesProtocol>(std::move(options)));
}

}  // namespace stratopt
