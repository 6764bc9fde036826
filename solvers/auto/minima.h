#ifndef STRATOPT_SOLVERS_AUTO_MINIMA_H_
#define STRATOPT_SOLVERS_AUTO_MINIMA_H_

#include <algorithm>
#include <cmath>
#include <vector>

namespace stratopt::internal {

// Boender and Rinnooy Kan's rule: stop once the minima found so far leave less
// than half of another to be expected.
class Minima {
 public:
  void Add(double value, double scale) {
    ++descents_;
    const auto same = [&](double known) {
      return std::abs(value - known) <= 1e-3 * scale;
    };
    if (std::isfinite(value) && std::ranges::none_of(values_, same)) {
      values_.push_back(value);
    }
  }
  int restarts() const { return descents_ - 1; }
  bool Exhausted() const {
    const int found = static_cast<int>(values_.size());
    return descents_ >=
           std::min(kMostRestarts, 2 * found * found + 3 * found + 2);
  }

 private:
  static constexpr int kMostRestarts = 50;

  int descents_ = 0;
  std::vector<double> values_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MINIMA_H_
