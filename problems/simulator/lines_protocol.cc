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

// Drops blank lines, and says whether a whole line is left.
bool HasLine(std::string& output) {
  for (size_t end = 0; (end = output.find('\n')) != std::string::npos;
       output.erase(0, end + 1)) {
    if (!PlainText({output.data(), end}).empty()) return true;
  }
  return false;
}

}  // namespace

LinesProtocol::~LinesProtocol() {
  // The end of input lets them close their files before they are killed.
  for (const auto& worker : idle_) worker->CloseInput();
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::seconds(1);
  for (const auto& worker : idle_) {
    while (!worker->finished() && std::chrono::steady_clock::now() < deadline) {
      worker->Exchange(std::chrono::milliseconds(10));
      worker->output().clear();
    }
  }
}

double LinesProtocol::Call(std::span<const double> x, Scenario& scenario) {
  const std::string request =
      absl::StrCat(scenario.seed(), " ", Supervisor::Numbers(x, scenario));

  std::unique_ptr<Subprocess> worker = TakeIdleWorker();
  absl::StatusOr<std::vector<double>> value;
  if (worker) value = Ask(*worker, request);
  // One that left after its last answer, without reading this request, has not
  // failed it.
  if (!worker ||
      (!value.ok() && worker->finished() &&
       worker->UnreadBytes() > request.size() && worker->output().empty())) {
    absl::StatusOr<std::unique_ptr<Subprocess>> started = supervisor_.Start();
    if (!started.ok()) {
      return scenario.Fail(
          supervisor_.Explain(started.status().message(), request, nullptr));
    }
    worker = *std::move(started);
    value = Ask(*worker, request);
  }
  if (!value.ok()) {
    return scenario.Fail(
        supervisor_.Explain(value.status().message(), request, worker.get()));
  }
  const double objective =
      supervisor_.Deliver(*value, request, *worker, scenario);
  worker->errors().clear();
  const std::lock_guard lock(mutex_);
  idle_.push_back(std::move(worker));
  return objective;
}

std::unique_ptr<Subprocess> LinesProtocol::TakeIdleWorker() {
  const std::lock_guard lock(mutex_);
  if (idle_.empty()) return nullptr;
  std::unique_ptr<Subprocess> worker = std::move(idle_.back());
  idle_.pop_back();
  return worker;
}

absl::StatusOr<std::vector<double>> LinesProtocol::Parse(
    const std::string& line) const {
  if (const size_t count = supervisor_.options().outputs; count > 0) {
    return ParseOutputs(line, count);
  }
  STRATOPT_ASSIGN_OR_RETURN(const double value, ParseReply(line));
  return std::vector{value};
}

absl::StatusOr<std::vector<double>> LinesProtocol::Ask(
    Subprocess& worker, const std::string& request) {
  const size_t most_bytes =
      kMaxReplyBytes + kBytesPerOutput * supervisor_.options().outputs;
  std::string& output = worker.output();
  worker.Send(request + "\n");
  STRATOPT_RETURN_IF_ERROR(supervisor_.Await(worker, request, [&] {
    return HasLine(output) || output.size() > most_bytes;
  }));
  const size_t end = std::min(output.find('\n'), output.size());
  if (end > most_bytes) {
    return Invalid("printed a line of over ", most_bytes, " bytes");
  }
  const std::string line = PlainText({output.data(), end});
  // A last line needs no newline, unless a crash may have cut it short.
  if (line.empty() || (end == output.size() && !worker.succeeded())) {
    return Invalid(worker.ending(), " without answering");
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
  return value;
}

}  // namespace stratopt
