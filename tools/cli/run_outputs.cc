#include "stratopt/tools/cli/run_outputs.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/reports/csv.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/written_files.h"

namespace stratopt {
namespace {

constexpr char kTraceOpening[] = "iteration,oracle_calls,";

std::string TraceHeader(const Problem& problem) {
  std::vector<std::string> columns =
      VariableNames(problem, problem.start.size());
  const std::vector<std::string> outputs = OutputNames(problem);
  for (size_t i = problem.objective_expression.empty() ? 1 : 0;
       i < outputs.size() && problem.observed.empty(); ++i) {
    columns.push_back(outputs[i]);
    columns.push_back(outputs[i] + "_standard_error");
  }
  columns.insert(columns.end(), problem.constraints.begin(),
                 problem.constraints.end());
  std::ranges::transform(columns, columns.begin(), TextCell);
  return absl::StrCat(kTraceOpening,
                      "estimate,standard_error,radius,sample_size,",
                      absl::StrJoin(columns, ","), "\n");
}

std::string TraceRow(const IterationRecord& record,
                     std::span<const std::vector<std::string>> categories) {
  std::string row = absl::StrCat(
      record.iteration, ",", record.oracle_calls, ",",
      NumberCell(record.estimate), ",", NumberCell(record.standard_error), ",",
      NumberCell(record.radius), ",", record.sample_size, ",",
      PointCells(categories, record.x));
  for (const OutputMean& output : record.outputs) {
    absl::StrAppend(&row, ",", NumberCell(output.estimate), ",",
                    NumberCell(output.standard_error));
  }
  for (const double left : record.constraints) {
    absl::StrAppend(&row, ",", NumberCell(left));
  }
  return row + "\n";
}

}  // namespace

void RunOutputs::AddTo(OptionTable& flags, bool with_trace) {
  if (with_trace) {
    flags.Add("trace", &trace_path_,
              "a CSV file that gets a row per iteration");
  }
  flags.Add("report", &report_path_,
            "an HTML file that explains the result, with plots");
}

absl::Status RunOutputs::Prepare(const std::set<std::string>& given,
                                 const OptionTable& flags,
                                 const TestProblem& test) {
  header_ = TraceHeader(test.problem);
  if (given.contains("report")) {
    STRATOPT_RETURN_IF_ERROR(
        CheckWritten("report", report_path_, kPageOpening, given, flags));
  }
  if (given.contains("trace")) {
    STRATOPT_RETURN_IF_ERROR(
        CheckWritten("trace", trace_path_, kTraceOpening, given, flags));
    trace_.emplace(trace_path_);
  }
  categories_ = AllCategories(test.problem);
  return absl::OkStatus();
}

void RunOutputs::Observe(const IterationRecord& record, double share_done) {
  if (WantsProgress()) {
    ShowProgress(share_done,
                 std::isnan(record.estimate)
                     ? absl::StrCat(record.oracle_calls, " calls")
                     : absl::StrFormat("%d calls, estimate %.6g",
                                       record.oracle_calls, record.estimate));
  }
  if (!report_path_.empty()) page_.Add(record);
  if (!trace_) return;
  trace_->Write(std::exchange(header_, "") + TraceRow(record, categories_));
  trace_->Flush();
}

absl::Status RunOutputs::Finish(absl::FunctionRef<std::string()> html) {
  absl::Status status =
      trace_ ? In("--trace", trace_->Close()) : absl::OkStatus();
  if (!report_path_.empty()) {
    status.Update(In("--report", WriteFile(report_path_, html())));
  }
  // The command line was fine, so this is not bad usage.
  return status.ok() ? status : absl::DataLossError(status.message());
}

}  // namespace stratopt
