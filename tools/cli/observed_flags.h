#ifndef STRATOPT_TOOLS_CLI_OBSERVED_FLAGS_H_
#define STRATOPT_TOOLS_CLI_OBSERVED_FLAGS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/base/option_table.h"
#include "stratopt/readers/observations.h"

namespace stratopt {

// The flags that give a calibration its observations.
class ObservedFlags {
 public:
  void AddTo(OptionTable& flags);

  // `table` says how the file is written. `outputs` is empty unless they are
  // named.
  absl::StatusOr<Observations> Read(
      TableOptions table, const std::vector<std::string>& outputs) const;

 private:
  std::string observed_;
  std::string columns_;
  std::string sigma_;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_OBSERVED_FLAGS_H_
