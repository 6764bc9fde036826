#ifndef STRATOPT_TOOLS_CLI_OBSERVED_FLAGS_H_
#define STRATOPT_TOOLS_CLI_OBSERVED_FLAGS_H_

#include <string>

#include "absl/status/statusor.h"
#include "stratopt/base/option_table.h"
#include "stratopt/readers/observations.h"

namespace stratopt {

// The flags that give a calibration its observations.
class ObservedFlags {
 public:
  void AddTo(OptionTable& flags);

  // Of `table` it uses the decimal mark and the header.
  absl::StatusOr<Observations> Read(TableOptions table) const;

 private:
  std::string observed_;
  std::string columns_;
  std::string sigma_;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_OBSERVED_FLAGS_H_
