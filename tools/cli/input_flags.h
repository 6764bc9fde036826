#ifndef STRATOPT_TOOLS_CLI_INPUT_FLAGS_H_
#define STRATOPT_TOOLS_CLI_INPUT_FLAGS_H_

#include <cstdint>
#include <optional>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "stratopt/base/option_table.h"
#include "stratopt/readers/table.h"
#include "stratopt/sampling/input_map.h"

namespace stratopt {

// The flags that declare random inputs.
class InputFlags {
 public:
  void AddTo(OptionTable& flags);

  // How the user's tables are written, with nothing that is only for --data.
  TableOptions Dialect(const std::string& encoding) const;

  // A map with no inputs if none were declared.
  absl::StatusOr<InputMap> Make(const std::set<std::string>& given,
                                const std::string& encoding) const;

 private:
  absl::StatusOr<InputMap> FromDistributions(bool correlated,
                                             const std::string& encoding) const;
  absl::StatusOr<InputMap> FromData(const std::string& encoding) const;

  std::string spec_;
  std::string correlation_path_;
  std::optional<double> copula_freedom_;
  std::string data_path_;
  TableOptions table_;
  int64_t components_ = 1;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_INPUT_FLAGS_H_
