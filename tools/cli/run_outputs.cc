#include "stratopt/tools/cli/run_outputs.h"

#include <cmath>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/point_text.h"
#include "stratopt/reports/csv.h"
#include "stratopt/tools/cli/console.h"

namespace stratopt {
namespace {

std::string TraceHeader(const Problem& problem) {
  std::vector<std::string> columns =
      VariableNames(problem, problem.start.size());
  const std::vector<std::string> outputs = OutputNames(problem);
  for (size_t i = problem.objective_expression.empty() ? 1 : 0;
       i < outputs.size() && problem.observed.empty(); ++i) {
    columns.push_back(outputs[i]);
    columns.push_back(outputs[i] + "_standard_error");
  }
  for (const std::string& text : problem.constraints) {
    columns.push_back(TextCell(text));
  }
  return absl::StrCat(
      "iteration,oracle_calls,estimate,standard_error,radius,sample_size,",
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

bool SameFile(const std::string& first, const std::string& second) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  return fs::equivalent(first, second, ignored) ||
         fs::absolute(first, ignored).lexically_normal() ==
             fs::absolute(second, ignored).lexically_normal();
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
  budget_ = test.budget;
  header_ = TraceHeader(test.problem);
  for (const std::string output : {"trace", "report"}) {
    if (!given.contains(output)) continue;
    const std::string path = flags.Find(output)->get();
    STRATOPT_RETURN_IF_ERROR(
        In("--" + output, OutputFile(path).CheckWritable()));
    for (const std::string other :
         {"trace", "journal", "data", "correlation", "simulator", "nomad",
          "warm-start", "observed", "candidates"}) {
      if (other != output && given.contains(other) &&
          SameFile(path, flags.Find(other)->get())) {
        return Invalid("--", output, " would overwrite the file of --", other);
      }
    }
  }
  if (given.contains("trace")) trace_.emplace(trace_path_);
  categories_ = AllCategories(test.problem);
  return absl::OkStatus();
}

void RunOutputs::Observe(const IterationRecord& record) {
  if (WantsProgress()) {
    ShowProgress(
        static_cast<double>(record.oracle_calls) / static_cast<double>(budget_),
        std::isnan(record.estimate)
            ? absl::StrCat(record.oracle_calls, " calls")
            : absl::StrFormat("%d calls, estimate %.6g", record.oracle_calls,
                              record.estimate));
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
