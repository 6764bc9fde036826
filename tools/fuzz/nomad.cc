#include <cstdlib>
#include <string>

#include "stratopt/tools/fuzz/fuzz.h"
#include "stratopt/tools/nomad/parameters.h"

namespace stratopt {

// The text is also every file that it names.
void Fuzz(absl::string_view text) {
  const nomad::FileReader read = [text](const std::string&) {
    return std::string(text.substr(text.size() / 2));
  };
  for (const std::string before : {"", "DIMENSION 3\nBB_EXE bb\n"}) {
    const absl::StatusOr<nomad::Parameters> file =
        nomad::ParseParameters(before + std::string(text), ".", read);
    if (file.ok() &&
        (file->problem.lower.size() != file->problem.variables.size() ||
         file->budget.value_or(1) < 1)) {
      std::abort();
    }
  }
}

}  // namespace stratopt
