#include "stratopt/problems/simulator/file_protocol.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/output_file.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/problems/simulator/reply.h"
#include "stratopt/problems/simulator/scratch_folder.h"
#include "stratopt/problems/simulator/shell_command.h"

namespace stratopt {
namespace {

// Programs may log freely above their answer, so only this much is kept.
constexpr size_t kMostKeptBytes = size_t{1} << 16;

// Programs that print a file, or part of one, and so cannot be the simulator.
constexpr std::array<absl::string_view, 10> kFilters = {
    "cat", "cut",  "egrep", "grep", "head",
    "sed", "sort", "tail",  "tee",  "uniq"};

std::string FirstLine(const std::string& output) {
  const std::string text = PlainText(output);
  return text.substr(0, text.find_first_of("\r\n"));
}

// Drops whole lines from the front. Returns false if the last is itself too
// long.
bool Trim(std::string& output) {
  if (output.size() <= kMostKeptBytes) return true;
  const size_t cut = output.find('\n', output.size() - kMostKeptBytes);
  if (cut == std::string::npos || cut + 1 == output.size()) return false;
  output.erase(0, cut + 1);
  return true;
}

}  // namespace

FileProtocol::FileProtocol(SupervisorOptions options)
    : supervisor_(std::move(options)) {
  const std::string& command = supervisor_.options().command;
  if (std::error_code ignored;
      !FillPlaceholders(command) &&
      !std::filesystem::is_regular_file(command, ignored)) {
    last_program_ = LastOfSeveral(command);
    ends_in_pipe_ = EndsInPipe(command);
  }
  may_echo_ = !last_program_.empty();
}

absl::StatusOr<std::vector<double>> FileProtocol::Parse(
    const std::string& output, const std::string& first) {
  const SupervisorOptions& options = supervisor_.options();
  const std::string line = LastLine(output);
  const auto parse = [&](const std::string& text) {
    return ParseOutputs(text, options.outputs, options.optional_outputs);
  };
  if (options.outputs > 0 && !line.empty()) {
    // Some black boxes for NOMAD give each output a line.
    const std::string whole = PlainText(output);
    if (CountNumbers(whole) == options.outputs) return parse(whole);
    if (!options.answers_first) return parse(line);
    // Once the first line has been the answer, no later one may stand in for
    // it.
    if (!parse(first).ok()) return parse(answered_first_ ? first : line);
    if (line != first) answered_first_ = true;
    if (line != first && parse(line).ok() && !warned_.exchange(true)) {
      supervisor_.Notify(absl::StrCat(
          "warning: both the black box's first line, ", Quote(first),
          ", and its last, ", Quote(line),
          ", could be its answer. The first is taken, as NOMAD takes it"));
    }
    return parse(first);
  }
  STRATOPT_ASSIGN_OR_RETURN(const double value, ParseLastLine(output));
  return std::vector{value};
}

absl::Status FileProtocol::CheckForEcho(const std::string& output,
                                        const std::string& point) {
  if (!may_echo_) return absl::OkStatus();
  const std::vector<std::string> sent = absl::StrSplit(point, ' ');
  const std::vector<std::string> words =
      absl::StrSplit(LastLine(output), ' ', absl::SkipEmpty());
  if (words.empty()) return absl::OkStatus();
  if (!std::ranges::all_of(words, [&](const std::string& word) {
        return std::ranges::count(sent, word) > 0;
      })) {
    may_echo_ = false;
    return absl::OkStatus();
  }
  // A true answer may equal a round value by chance.
  if (std::ranges::count(kFilters, last_program_) == 0 && words[0].size() < 8) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "only echoed its point, because the point's file is appended to the "
      "command and so went to ",
      last_program_,
      ". Put {} where the file belongs, as in 'python3 bb.py {} | tail -n 1'"));
}

absl::StatusOr<std::vector<double>> FileProtocol::Run(
    Worker& worker, const std::string& point, const std::string& request,
    int32_t seed) {
  // No answer could show whether that program worked on the point or the pipe.
  if (ends_in_pipe_) {
    return absl::FailedPreconditionError(absl::StrCat(
        "is a pipeline, so the point's file would go to its last program, ",
        last_program_,
        ". Put {} where the file belongs, as in 'python3 bb.py {} | tail -n "
        "1'"));
  }
  // In a folder of its own, whatever is written beside it goes with it.
  STRATOPT_ASSIGN_OR_RETURN(const ScratchFolder folder, ScratchFolder::Make());
  const std::string path = absl::StrCat(
      folder.path(), folder.path().substr(folder.path().rfind('/')), ".txt");
  if (const absl::Status status = WriteFile(path, point + "\n"); !status.ok()) {
    return absl::UnavailableError(status.message());
  }
  STRATOPT_RETURN_IF_ERROR(supervisor_.Start(worker, path, seed));
  Subprocess& process = *worker.process;
  std::string& output = process.output();
  process.CloseInput();
  std::optional<std::string> first;
  const auto too_long = [&](double /*waited*/ = 0) {
    if (!first && output.size() > kMostKeptBytes) first = FirstLine(output);
    return !Trim(output);
  };
  STRATOPT_RETURN_IF_ERROR(supervisor_.Await(process, request, too_long));
  if (too_long()) {
    return Invalid("printed a line of over ", kMostKeptBytes, " bytes");
  }
  STRATOPT_RETURN_IF_ERROR(CheckForEcho(output, point));
  const std::string hint =
      may_echo_ ? absl::StrCat(". The point's file went to ", last_program_,
                               "; {} puts it elsewhere")
                : "";
  if (!process.succeeded()) return Invalid(process.ending(), hint);

  const bool in_file = supervisor_.options().answers_in_file;
  if (in_file || CountNumbers(LastLine(output)) == 0) {
    // Only its digits matter, and in this encoding any other byte is text too.
    const absl::StatusOr<std::string> text =
        ReadTextFile(path + ".output", kMostKeptBytes, "ISO-8859-1");
    if (text.ok() && (in_file || CountNumbers(*text) > 0)) {
      return Parse(*text, FirstLine(*text));
    }
    if (in_file) {
      return Invalid("left no answer in its .output file: ",
                     text.status().message());
    }
  }
  absl::StatusOr<std::vector<double>> values =
      Parse(output, first.value_or(FirstLine(output)));
  if (!values.ok()) return Invalid(values.status().message(), hint);
  return values;
}

double FileProtocol::Call(std::span<const double> x, Scenario& scenario) {
  const std::string point = supervisor_.Words(x, scenario);
  const std::string request =
      absl::StrCat("STRATOPT_SEED=", scenario.seed(), " ", point);
  return supervisor_.Call(request, scenario, [&](Worker& worker) {
    return Run(worker, point, request, scenario.seed());
  });
}

}  // namespace stratopt
