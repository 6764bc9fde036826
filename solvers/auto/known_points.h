#ifndef STRATOPT_SOLVERS_AUTO_KNOWN_POINTS_H_
#define STRATOPT_SOLVERS_AUTO_KNOWN_POINTS_H_

#include <cstddef>
#include <map>
#include <vector>

#include "stratopt/models/box.h"

namespace stratopt::internal {

// What calls gave at each point, so that none need be paid for twice.
template <typename Value>
class KnownPoints {
 public:
  // Null if `x` is not known.
  const Value* Find(const Vector& x) const {
    const auto found = values_.find(Key(x));
    return found == values_.end() ? nullptr : &found->second;
  }

  // Once it is full, it starts afresh.
  void Add(const Vector& x, const Value& value) {
    if (values_.size() * x.size() > kMostNumbers) Clear();
    values_[Key(x)] = value;
  }

  void Clear() { values_.clear(); }

 private:
  // Memory for about this many numbers is spent on remembering points.
  static constexpr size_t kMostNumbers = size_t{1} << 22;

  static std::vector<double> Key(const Vector& x) {
    return {x.begin(), x.end()};
  }

  std::map<std::vector<double>, Value> values_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_KNOWN_POINTS_H_
