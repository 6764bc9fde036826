#include <cstddef>
#include <cstdint>

#include "stratopt/tools/fuzz/fuzz.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  stratopt::Fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
