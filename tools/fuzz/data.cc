#include <cmath>
#include <cstdlib>
#include <string>
#include <vector>

#include "stratopt/base/text_file.h"
#include "stratopt/readers/candidates.h"
#include "stratopt/readers/observations.h"
#include "stratopt/readers/table.h"
#include "stratopt/tools/fuzz/fuzz.h"

namespace stratopt {

// Anything after an '@' is the value of --columns.
void Fuzz(absl::string_view text) {
  const size_t at = text.find('@');
  const absl::StatusOr<std::string> decoded =
      DecodeText(std::string(text.substr(0, at)));
  if (!decoded.ok()) return;
  const std::string columns(
      at == absl::string_view::npos ? "" : text.substr(at + 1));
  for (const TableOptions& options :
       {TableOptions{columns},
        TableOptions{columns, DecimalMark::kComma, true}}) {
    if (const auto list = ParseCandidates(*decoded, {}, options); list.ok()) {
      for (const std::vector<double>& x : list->points) {
        if (x.size() != list->variables.size()) std::abort();
      }
    }
    if (const auto seen =
            ParseObservations(*decoded, options, "", {{"a", "b"}});
        seen.ok() && seen->values.empty()) {
      std::abort();
    }
    const absl::StatusOr<Table> table = ParseTable(*decoded, options);
    if (!table.ok()) continue;
    if (table->values.size() != table->rows() * table->columns) std::abort();
    for (const double value : table->values) {
      if (!std::isfinite(value)) std::abort();
    }
  }
}

}  // namespace stratopt
