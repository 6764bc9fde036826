#include "stratopt/sampling/iid_sampler.h"

namespace stratopt {

void IidSampler::Fill(int64_t first, std::span<double> points) {
  stream_.Seek(first * dimension());
  stream_.Fill(points);
}

Estimate IidSampler::SummarizeValid(std::span<const double> values) {
  RunningMoments moments;
  moments.Add(values);
  return moments.estimate();
}

}  // namespace stratopt
