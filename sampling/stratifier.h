#ifndef STRATOPT_SAMPLING_STRATIFIER_H_
#define STRATOPT_SAMPLING_STRATIFIER_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "absl/status/status.h"
#include "stratopt/sampling/estimate.h"

namespace stratopt {

// A random sequence of points in (0, 1)^q, each uniform on its own, whose first
// n points cover the cube evenly when n is a valid size. A sample therefore
// grows without losing a point:
//
//   NestedGrid grid(/*dimension=*/2, /*seed=*/0);
//   std::vector<double> u(64 * 2), values(64);
//   grid.Fill(0, u);
//   for (int i = 0; i < 64; ++i) values[i] = f(u[2 * i], u[2 * i + 1]);
//   Estimate estimate = grid.Summarize(values);
//
// The points depend on the seed alone, not on the order or size of requests.
// One object must not be used from two threads at once.
class Stratifier {
 public:
  // The most points that a stratifier other than IidSampler provides.
  static constexpr int64_t kMaxSize = int64_t{1} << 31;

  virtual ~Stratifier() = default;

  // q.
  size_t dimension() const { return dimension_; }

  // The smallest valid size that is at least `size`. It is at least 2.
  virtual int64_t SizeAtLeast(int64_t size) const = 0;

  // The largest valid size that is at most `size`, or 0 if there is none.
  int64_t SizeAtMost(int64_t size) const;

  // An error that says why, unless `size` is valid.
  absl::Status CheckSize(int64_t size) const;

  // Writes points `first`, `first` + 1, ... one after another, as many as fit.
  virtual void Fill(int64_t first, std::span<double> points) = 0;

  // The mean of an integrand from its values at the first points, with an
  // unbiased estimate of that mean's variance. NaN marks a missing value. At a
  // size that is not valid the values are treated as independent, which leaves
  // the mean unbiased and usually overstates the variance.
  Estimate Summarize(std::span<const double> values);

 protected:
  explicit Stratifier(size_t dimension) : dimension_(dimension) {}

 private:
  // Called only at valid sizes.
  virtual Estimate SummarizeValid(std::span<const double> values) = 0;

  size_t dimension_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_STRATIFIER_H_
