#ifndef STRATOPT_SAMPLING_CELL_ADDRESS_H_
#define STRATOPT_SAMPLING_CELL_ADDRESS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace stratopt {

// How 32 bits name a cell of a grid that is halved along each axis in turn:
// each of the leading axes has a field that holds its coordinate's first bits.
class CellAddress {
 public:
  explicit CellAddress(size_t dimension);

  // The bit that the split numbered `level` decides.
  uint32_t SplitBit(int level) const;

  // Moves each point into the cell at its address, by replacing the first bits
  // of its coordinates. The points must be as Stream gives them.
  void Imprint(const uint32_t* addresses, std::span<double> points) const;

  // For each coordinate of a run of points: which point it belongs to, how far
  // to shift that point's address, and which bits of its mantissa to replace.
  struct Pattern {
    std::vector<int32_t> points;
    std::vector<uint64_t> lifts;
    std::vector<uint64_t> masks;
  };

 private:
  int axes_;
  size_t dimension_;
  size_t run_;
  Pattern pattern_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_CELL_ADDRESS_H_
