#ifndef STRATOPT_TOOLS_CLI_RUN_OUTPUTS_H_
#define STRATOPT_TOOLS_CLI_RUN_OUTPUTS_H_

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "stratopt/base/option_table.h"
#include "stratopt/base/output_file.h"
#include "stratopt/problems/test_problem.h"
#include "stratopt/reports/run_page.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// What a search writes besides its result: the progress bar, --trace and
// --report.
class RunOutputs {
 public:
  void AddTo(OptionTable& flags, bool with_trace);

  // Checks that the files can be written, and that no run needs them.
  absl::Status Prepare(const std::set<std::string>& given,
                       const OptionTable& flags, const TestProblem& test);

  void Observe(const IterationRecord& record, double share_done);
  const RunPage& page() const { return page_; }
  absl::Status Finish(absl::FunctionRef<std::string()> html);

 private:
  std::string trace_path_;
  std::string report_path_;
  std::optional<OutputFile> trace_;
  // Until it is written.
  std::string header_;
  std::vector<std::vector<std::string>> categories_;
  RunPage page_;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_RUN_OUTPUTS_H_
