#include "stratopt/problems/simulator/lines_protocol.h"

#include <chrono>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/reply.h"

namespace stratopt {
namespace {

constexpr size_t kMaxReplyBytes = 4096;
constexpr size_t kBytesPerOutput = 32;

// The first look at whether a silent worker is waiting for more input.
constexpr double kFirstLookSeconds = 0.1;

// Drops blank lines and any echo of the request, as Node's readline makes on a
// terminal. Says whether a whole line is left.
bool HasLine(std::string& output, const std::string& request) {
  for (size_t end = 0; (end = output.find('\n')) != std::string::npos;
       output.erase(0, end + 1)) {
    const std::string line = PlainText({output.data(), end});
    if (!line.empty() && line != request && line != "> " + request) return true;
  }
  return false;
}

}  // namespace

double LinesProtocol::Call(std::span<const double> x, Scenario& scenario) {
  const std::string point = supervisor_.Words(x, scenario);
  const std::string request = absl::StrCat(scenario.seed(), " ", point);
  return supervisor_.Call(
      request, scenario,
      [&](Worker& worker) -> absl::StatusOr<std::vector<double>> {
        if (Subprocess* process = worker.process.get()) {
          absl::StatusOr<std::vector<double>> values = Ask(*process, request);
          // One that left after its last answer, without reading this request,
          // has not failed it.
          if (values.ok() || !process->finished() ||
              process->UnreadBytes() <= request.size() ||
              !process->output().empty()) {
            return values;
          }
        }
        STRATOPT_RETURN_IF_ERROR(supervisor_.Start(worker));
        return Ask(*worker.process, request);
      });
}

size_t LinesProtocol::MostBytes() const {
  return kMaxReplyBytes + kBytesPerOutput * supervisor_.options().outputs;
}

absl::StatusOr<bool> LinesProtocol::AwaitLine(Subprocess& worker,
                                              const std::string& request) {
  std::string& output = worker.output();
  bool closed = one_shot_;
  if (closed) worker.CloseInput();
  double next_look = kFirstLookSeconds;
  bool starved = false;
  STRATOPT_RETURN_IF_ERROR(
      supervisor_.Await(worker, request, [&](double waited) {
        if (HasLine(output, request) ||
            output.size() > MostBytes() + request.size()) {
          return true;
        }
        if (closed || waited < next_look) return false;
        // It takes two looks, since the processes cannot all be seen at one
        // moment.
        const bool before = std::exchange(starved, worker.Starved());
        closed = before && starved;
        if (closed) worker.CloseInput();
        next_look = starved ? waited : 2 * waited;
        return false;
      }));
  return closed;
}

absl::StatusOr<std::vector<double>> LinesProtocol::Parse(
    const std::string& line) const {
  if (const size_t count = supervisor_.options().outputs; count > 0) {
    return ParseOutputs(line, count, supervisor_.options().optional_outputs);
  }
  STRATOPT_ASSIGN_OR_RETURN(const double value, ParseReply(line));
  return std::vector{value};
}

absl::StatusOr<std::vector<double>> LinesProtocol::Ask(
    Subprocess& worker, const std::string& request) {
  const size_t most_bytes = MostBytes();
  std::string& output = worker.output();
  worker.Send(request + "\n");
  STRATOPT_ASSIGN_OR_RETURN(const bool closed, AwaitLine(worker, request));
  const size_t end = std::min(output.find('\n'), output.size());
  if (end > most_bytes) {
    return Invalid("printed a line of over ", most_bytes, " bytes");
  }
  const std::string line = PlainText({output.data(), end});
  // A last line needs no newline, unless a crash may have cut it short.
  if (line.empty() || (end == output.size() && !worker.succeeded())) {
    return Invalid(closed && !one_shot_
                       ? "waited for more input, and once that was closed "
                       : "",
                   worker.ending(), " without answering");
  }
  // Otherwise a spare line would be taken for the next answer, and every later
  // value would belong to the wrong point.
  if (!PlainText(output.substr(end)).empty() && Parse(line).ok()) {
    return Invalid("printed more than one line for one request");
  }
  output.erase(0, end + 1);
  STRATOPT_ASSIGN_OR_RETURN(const std::vector<double> value, Parse(line));
  if (worker.UnreadBytes() > request.size()) {
    return Invalid("printed ", Quote(line),
                   " before reading the request; it must print one line for "
                   "each line on its stdin");
  }
  if (closed && !one_shot_.exchange(true)) {
    supervisor_.Notify(
        "the simulator answers only once its input has ended, so it is started "
        "anew for each call. To save that time, loop over stdin rather than "
        "reading it all, give mawk -W interactive, flush any output that goes "
        "into a pipe, and end each answer with a newline");
  }
  if (closed) LetFinish({&worker}, supervisor_.options().grace_seconds);
  return value;
}

}  // namespace stratopt
