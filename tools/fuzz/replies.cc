#include <cmath>
#include <cstdlib>

#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/reply.h"
#include "stratopt/tools/fuzz/fuzz.h"

namespace stratopt {

void Fuzz(absl::string_view text) {
  for (const absl::StatusOr<double>& value :
       {ParseReply(PlainText(text)), ParseLastLine(text)}) {
    if (value.ok() && !std::isnan(*value) &&
        ReadNumber(FormatNumber(*value)) != *value) {
      std::abort();
    }
  }
  for (const size_t count : {1, 2, 3}) {
    const auto values = ParseOutputs(LastLine(text), count);
    if (values.ok() && (values->size() != count ||
                        !ParseOutputs(FormatPoint(*values, " "), count).ok())) {
      std::abort();
    }
  }
}

}  // namespace stratopt
