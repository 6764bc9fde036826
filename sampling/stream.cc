#include "stratopt/sampling/stream.h"

#include "stratopt/sampling/mix.h"
#include "stratopt/sampling/philox.h"
#include "stratopt/sampling/quantiles.h"

namespace stratopt {

Stream::Stream(uint64_t seed, uint64_t purpose, uint64_t index)
    : key_(Mix(Mix(seed) + purpose)), index_(index) {}

void Stream::Refill() {
  // Many streams are asked for only a draw or two.
  const size_t count = end_ == 0 ? 2 : buffer_.size();
  Seek(buffer_start_ + next_);
  philox::FillBits(key_, index_, buffer_start_,
                   std::span(buffer_).first(count));
  end_ = count;
}

double Stream::Normal(double mean, double deviation) {
  return mean + deviation * NormalQuantile(Uniform());
}

double Stream::Exponential(double mean) {
  return mean * ExponentialQuantile(Uniform());
}

void Stream::Fill(std::span<uint64_t> bits) {
  philox::FillBits(key_, index_, buffer_start_ + next_, bits);
  Seek(buffer_start_ + next_ + bits.size());
}

void Stream::Fill(std::span<double> uniforms) {
  philox::FillUniforms(key_, index_, buffer_start_ + next_, uniforms);
  Seek(buffer_start_ + next_ + uniforms.size());
}

}  // namespace stratopt
