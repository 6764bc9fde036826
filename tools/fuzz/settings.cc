#include "stratopt/experiments/variants.h"
#include "stratopt/tools/fuzz/fuzz.h"

namespace stratopt {

// As --set, and as a list of solvers with their options.
void Fuzz(absl::string_view text) {
  MakeContenders("gdds,sastro-df", text).IgnoreError();
  MakeContenders(text).IgnoreError();
}

}  // namespace stratopt
