#include "stratopt/tools/cli/written_files.h"

#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"

namespace stratopt {

absl::Status CheckWritten(const std::string& flag, const std::string& path,
                          absl::string_view opening,
                          const std::set<std::string>& given,
                          const OptionTable& flags) {
  for (const std::string other :
       {"trace", "report", "journal", "data", "correlation", "simulator",
        "nomad", "warm-start", "observed", "candidates"}) {
    const Option* option = given.contains(other) ? flags.Find(other) : nullptr;
    if (other != flag && option != nullptr && SameFile(path, option->get())) {
      return Invalid("--", flag, " would overwrite the file of --", other);
    }
  }
  return In("--" + flag, OutputFile(path).CheckWritable(opening));
}

}  // namespace stratopt
