#include "stratopt/problems/simulator/file_protocol.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/descriptor.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/reply.h"

namespace stratopt {
namespace {

// Programs may log freely above their answer, so only this much is kept.
constexpr size_t kMostKeptBytes = size_t{1} << 16;

absl::StatusOr<std::string> WritePoint(const std::string& line) {
  const char* folder = std::getenv("TMPDIR");
  std::string path =
      absl::StrCat(folder != nullptr && *folder != '\0' ? folder : "/tmp",
                   "/stratopt-XXXXXX.txt");
  const Descriptor file(mkostemps(path.data(), /*suffixlen=*/4, O_CLOEXEC));
  if (file.is_open() &&
      write(file.number(), line.data(), line.size()) == std::ssize(line)) {
    return path;
  }
  const int error = errno;
  if (file.is_open()) unlink(path.c_str());
  return Invalid("could not be given its input file, ", Quote(path), ": ",
                 std::strerror(error));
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

absl::StatusOr<std::vector<double>> FileProtocol::Parse(
    const std::string& output) {
  const SimulatorOptions& options = supervisor_.options();
  const std::string line = LastLine(output);
  if (options.outputs > 0 && !line.empty()) {
    // Some black boxes for NOMAD give each output a line.
    const std::string whole = PlainText(output);
    return ParseOutputs(CountNumbers(whole) == options.outputs ? whole : line,
                        options.outputs);
  }
  STRATOPT_ASSIGN_OR_RETURN(const double value, ParseLastLine(output));
  if (CountNumbers(line) > 1 && options.notify && !warned_.exchange(true)) {
    options.notify(absl::StrCat(
        "the simulator answered ", Quote(line),
        ", and only the first number is used; name them all with --outputs"));
  }
  return std::vector{value};
}

double FileProtocol::Call(std::span<const double> x, Scenario& scenario) {
  const std::string point = Supervisor::Numbers(x, scenario);
  const std::string request =
      absl::StrCat("STRATOPT_SEED=", scenario.seed(), " ", point);
  std::unique_ptr<Subprocess> process;
  const auto run = [&]() -> absl::StatusOr<std::vector<double>> {
    STRATOPT_ASSIGN_OR_RETURN(const std::string path, WritePoint(point + "\n"));
    const absl::Cleanup remove = [&] { unlink(path.c_str()); };
    STRATOPT_ASSIGN_OR_RETURN(process,
                              supervisor_.Start(path, scenario.seed()));
    process->CloseInput();
    STRATOPT_RETURN_IF_ERROR(supervisor_.Await(
        *process, request, [&] { return !Trim(process->output()); }));
    if (!Trim(process->output())) {
      return Invalid("printed a line of over ", kMostKeptBytes, " bytes");
    }
    if (!process->succeeded()) return Invalid(process->ending());
    return Parse(process->output());
  };
  const absl::StatusOr<std::vector<double>> value = run();
  return value.ok() ? supervisor_.Deliver(*value, request, *process, scenario)
                    : scenario.Fail(supervisor_.Explain(
                          value.status().message(), request, process.get()));
}

}  // namespace stratopt
