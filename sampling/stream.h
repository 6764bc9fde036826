#ifndef STRATOPT_SAMPLING_STREAM_H_
#define STRATOPT_SAMPLING_STREAM_H_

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

  uint64_t Bits();

  // In the open interval (0, 1).
  double Uniform();
  double Uniform(double low, double high) {
    return low + (high - low) * Uniform();
  }
  double Normal(double mean = 0, double deviation = 1);
  double Exponential(double mean = 1);

  // The same values as repeated Bits() or Uniform(), several times as fast.
  void Fill(std::span<uint64_t> bits);
  void Fill(std::span<double> uniforms);

  // Moves to the draw numbered `position`, counting from 0.
  void Seek(uint64_t position) {
    position_ = position;
    has_spare_ = false;
  }

 private:
  uint64_t key_;
  uint64_t index_;
  uint64_t position_ = 0;
  uint64_t spare_ = 0;  // Each Philox block yields two words.
  bool has_spare_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_STREAM_H_
