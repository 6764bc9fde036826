#ifndef STRATOPT_TOOLS_FUZZ_FUZZ_H_
#define STRATOPT_TOOLS_FUZZ_FUZZ_H_

#include "absl/strings/string_view.h"

namespace stratopt {

// Each fuzzer defines this. It must not crash, whatever the text.
void Fuzz(absl::string_view text);

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_FUZZ_FUZZ_H_
