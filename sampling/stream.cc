#include "stratopt/sampling/stream.h"

#include "stratopt/sampling/mix.h"
#include "stratopt/sampling/philox.h"
#include "stratopt/sampling/quantiles.h"

namespace stratopt {

Stream::Stream(uint64_t seed, uint64_t purpose, uint64_t index)
    : key_(Mix(Mix(seed) + purpose)), index_(index) {}

uint64_t Stream::Bits() {
  const uint64_t position = position_++;
  if (has_spare_) {
    has_spare_ = false;
    return spare_;
  }
  const auto words = philox::Block(key_, index_, position / 2);
  spare_ = words[1];
  has_spare_ = position % 2 == 0;
  return words[position % 2];
}

double Stream::Uniform() { return philox::ToUniform(Bits()); }

double Stream::Normal(double mean, double deviation) {
  return mean + deviation * NormalQuantile(Uniform());
}

double Stream::Exponential(double mean) {
  return mean * ExponentialQuantile(Uniform());
}

void Stream::Fill(std::span<uint64_t> bits) {
  philox::FillBits(key_, index_, position_, bits);
  Seek(position_ + bits.size());
}

void Stream::Fill(std::span<double> uniforms) {
  philox::FillUniforms(key_, index_, position_, uniforms);
  Seek(position_ + uniforms.size());
}

}  // namespace stratopt
