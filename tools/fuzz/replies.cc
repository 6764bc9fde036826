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
}

}  // namespace stratopt
