#ifndef STRATOPT_SAMPLING_STREAM_H_
#define STRATOPT_SAMPLING_STREAM_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace stratopt {

// A counter-based stream of random numbers. Streams that differ in seed,
// purpose or index are independent, and creating one costs a few nanoseconds.
// Every draw takes exactly one word, so two runs that share a stream stay in
// step whatever their parameters are.
class Stream {
 public:
  explicit Stream(uint64_t seed, uint64_t purpose = 0, uint64_t index = 0);

  uint64_t Bits() {
    if (next_ == end_) Refill();
    return buffer_[next_++];
  }

  // In the open interval (0, 1): the middle of one of 2^52 equal cells.
  double Uniform() {
    return (static_cast<double>(static_cast<int64_t>(Bits() >> 12)) + 0.5) *
           0x1p-52;
  }
  double Uniform(double low, double high) {
    return low + (high - low) * Uniform();
  }
  double Normal(double mean = 0, double deviation = 1);
  double Exponential(double mean = 1);

  // The same values as repeated Bits() or Uniform(), but faster.
  void Fill(std::span<uint64_t> bits);
  void Fill(std::span<double> uniforms);

  // Moves to the draw numbered `position`, counting from 0.
  void Seek(uint64_t position) {
    buffer_start_ = position;
    next_ = end_ = 0;
  }

 private:
  void Refill();

  uint64_t key_;
  uint64_t index_;
  uint64_t buffer_start_ = 0;
  size_t next_ = 0;
  size_t end_ = 0;
  std::array<uint64_t, 32> buffer_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_STREAM_H_
