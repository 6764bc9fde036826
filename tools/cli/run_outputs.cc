#include "stratopt/tools/cli/run_outputs.h"

#include <cmath>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/tools/cli/console.h"

namespace stratopt {
namespace {

std::string TraceHeader(size_t variables) {
  std::string header =
      "iteration,oracle_calls,estimate,standard_error,radius,sample_size";
  for (size_t i = 1; i <= variables; ++i) absl::StrAppend(&header, ",x", i);
  return header + "\n";
}

std::string TraceRow(const IterationRecord& record) {
  const auto cell = [](double value) {
    return std::isnan(value) ? "" : FormatNumber(value);
  };
  return absl::StrCat(record.iteration, ",", record.oracle_calls, ",",
                      cell(record.estimate), ",", cell(record.standard_error),
                      ",", cell(record.radius), ",", record.sample_size, ",",
                      FormatNumbers(record.x), "\n");
}

bool SameFile(const std::string& first, const std::string& second) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  return fs::equivalent(first, second, ignored) ||
         fs::absolute(first, ignored).lexically_normal() ==
             fs::absolute(second, ignored).lexically_normal();
}

}  // namespace

void RunOutputs::AddTo(OptionTable& flags) {
  flags.Add("trace", &trace_path_, "a CSV file that gets a row per iteration");
  flags.Add("report", &report_path_, "an HTML file that gets plots of the run");
}

absl::Status RunOutputs::Prepare(const std::set<std::string>& given,
                                 const OptionTable& flags, int64_t budget) {
  budget_ = budget;
  for (const std::string output : {"trace", "report"}) {
    if (!given.contains(output)) continue;
    const std::string path = flags.Find(output)->get();
    STRATOPT_RETURN_IF_ERROR(
        In("--" + output, OutputFile(path).CheckWritable()));
    for (const std::string other :
         {"trace", "journal", "data", "correlation", "simulator"}) {
      if (other != output && given.contains(other) &&
          SameFile(path, flags.Find(other)->get())) {
        return Invalid("--", output, " would overwrite the file of --", other);
      }
    }
  }
  if (given.contains("trace")) trace_.emplace(trace_path_);
  if (given.contains("report")) page_.emplace();
  return absl::OkStatus();
}

void RunOutputs::Observe(const IterationRecord& record) {
  if (WantsProgress()) {
    ShowProgress(
        static_cast<double>(record.oracle_calls) / static_cast<double>(budget_),
        absl::StrFormat("%d calls, estimate %.6g", record.oracle_calls,
                        record.estimate));
  }
  if (page_) page_->Add(record);
  if (!trace_) return;
  if (!std::exchange(has_header_, true)) {
    trace_->Write(TraceHeader(record.x.size()));
  }
  trace_->Write(TraceRow(record));
  trace_->Flush();
}

absl::Status RunOutputs::Finish(const std::string& title,
                                const std::string& summary) {
  absl::Status status =
      trace_ ? In("--trace", trace_->Close()) : absl::OkStatus();
  if (page_) {
    status.Update(
        In("--report", WriteFile(report_path_, page_->Html(title, summary))));
  }
  // The command line was fine, so this is not bad usage.
  return status.ok() ? status : absl::DataLossError(status.message());
}

}  // namespace stratopt
