#ifndef STRATOPT_BASE_CRC32_H_
#define STRATOPT_BASE_CRC32_H_

#include <array>
#include <cstdint>

#include "absl/strings/string_view.h"

namespace stratopt {

// The CRC-32 of zlib and PNG, so that other programs can check a journal.
inline uint32_t Crc32(absl::string_view bytes) {
  static constexpr auto kTable = [] {
    std::array<uint32_t, 256> table{};
    for (uint32_t byte = 0; byte < table.size(); ++byte) {
      uint32_t entry = byte;
      for (int bit = 0; bit < 8; ++bit) {
        entry = (entry >> 1) ^ (entry % 2 == 1 ? 0xEDB88320 : 0);
      }
      table[byte] = entry;
    }
    return table;
  }();
  uint32_t crc = ~uint32_t{0};
  for (const char byte : bytes) {
    crc = kTable[(crc ^ static_cast<uint8_t>(byte)) & 0xFF] ^ (crc >> 8);
  }
  return ~crc;
}

}  // namespace stratopt

#endif  // STRATOPT_BASE_CRC32_H_
