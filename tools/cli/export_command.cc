#include <algorithm>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/reports/csv.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/tools/cli/commands.h"
#include "stratopt/tools/cli/console.h"
#include "stratopt/tools/cli/written_files.h"

namespace stratopt {
namespace {

std::string Header(const journal::History& history, size_t inputs) {
  std::vector<std::string> columns = history.variables;
  for (size_t i = 1; i <= inputs; ++i) {
    columns.push_back(absl::StrCat("input", i));
  }
  columns.insert(columns.end(), history.outputs.begin(), history.outputs.end());
  std::ranges::transform(columns, columns.begin(), TextCell);
  // The user's own names go first.
  const auto unused = [&](std::string name) {
    while (std::ranges::count(columns, name) > 0) name += '_';
    return name;
  };
  return absl::StrCat(unused("call"), ",", unused("seed"), ",",
                      absl::StrJoin(columns, ","), ",", unused("failure"),
                      "\n");
}

std::string Row(const journal::History& history,
                const journal::StoredCall& call, size_t inputs) {
  std::string row = absl::StrCat(call.number, ",", call.request.seed, ",",
                                 PointCells(history.choices, call.request.x));
  std::vector<double> numbers = call.request.inputs;
  numbers.resize(inputs, NAN);
  numbers.insert(numbers.end(), call.outputs.begin(), call.outputs.end());
  for (const double number : numbers) {
    absl::StrAppend(&row, ",", NumberCell(number));
  }
  return absl::StrCat(row, ",",
                      TextCell(call.failure.substr(0, call.failure.find('\n'))),
                      "\n");
}

class ExportCommand final : public Command {
 public:
  ExportCommand() {
    flags().Add("journal", &journal_,
                "the journal, which may also be given bare");
    flags().Add("out", &out_, "a file to write instead of stdout");
  }

  std::string Help() const override {
    return R"(Write a journal's calls as CSV: each one's number, seed, point, inputs, outputs
and failure. A failed call has no outputs. --warm-start reads the file back.

  stratopt export run.journal > calls.csv
)";
  }

  std::string OperandFlag() const override { return "journal"; }

  absl::Status Run(std::set<std::string> given, Cluster* cluster) override {
    if (cluster != nullptr && !cluster->is_leader()) return absl::OkStatus();
    if (!given.contains("journal")) {
      return Invalid("name a journal, as in: stratopt export run.journal");
    }
    if (given.contains("out")) {
      STRATOPT_RETURN_IF_ERROR(
          CheckWritten("out", out_, "call,seed,", given, flags()));
    }
    const absl::StatusOr<journal::History> history =
        journal::ReadHistory(journal_);
    STRATOPT_RETURN_IF_ERROR(
        In("journal " + Quote(journal_), history.status()));
    if (history->damaged_lines > 0) {
      Note(absl::StrCat("lines left out as damaged: ", history->damaged_lines));
    }
    const size_t inputs =
        history->calls.empty() ? 0 : history->calls[0].request.inputs.size();
    std::string text = Header(*history, inputs);
    for (const journal::StoredCall& call : history->calls) {
      text += Row(*history, call, inputs);
    }
    if (given.contains("out")) return In("--out", WriteFile(out_, text));
    std::cout << text;
    return absl::OkStatus();
  }

 private:
  std::string journal_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> MakeExportCommand() {
  return std::make_unique<ExportCommand>();
}

}  // namespace stratopt
