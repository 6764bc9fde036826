#include "stratopt/python/core/journals.h"

#include <fstream>
#include <optional>
#include <sstream>

#include "pybind11/stl.h"
#include "stratopt/solvers/journal/format.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/solvers/journal/reader.h"

namespace stratopt::python {

py::object PeekJournal(const std::string& path) {
  const std::optional<journal::Header> header = journal::PeekHeader(path);
  if (!header) return py::none();
  py::list failures;
  bool worked = false;
  std::ifstream file(path, std::ios::binary);
  for (std::string line; !worked && !journal::AtEnd(file);) {
    journal::ReadLine(file, line);
    const std::optional<journal::CallLine> call = journal::ParseCall(line);
    if (!call) continue;
    worked = call->answer.failure.empty();
    const auto request = journal::ParseRequest(call->request);
    if (worked || !request) continue;
    failures.append(py::make_tuple(ToArray(request->x), request->seed,
                                   py::bytes(call->answer.failure)));
  }
  std::istringstream opening(journal::FormatHeader(header->settings));
  const journal::History history = Unwrap(journal::ReadHistory(opening));
  const auto setting = [&](const char* name) {
    return journal::FindSetting(header->settings, name).value_or("");
  };
  return py::make_tuple(header->version, py::bytes(setting("command")),
                        py::bytes(setting("objective")), history.variables,
                        history.outputs, worked, failures);
}

}  // namespace stratopt::python
