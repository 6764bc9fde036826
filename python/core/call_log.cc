#include "stratopt/python/core/call_log.h"

#include <cmath>
#include <iterator>

#include "pybind11/stl.h"

namespace stratopt::python {

py::tuple ToTuple(const CallHistory& calls,
                  const std::vector<std::string>& outputs) {
  const std::vector<double> seeds(calls.seeds.begin(), calls.seeds.end());
  return py::make_tuple(calls.dropped, ToArray(seeds), ToArray(calls.points),
                        ToArray(calls.values), outputs);
}

void CallLog::Add(std::span<const double> x, int32_t seed,
                  std::span<const double> outputs) {
  auto& [dropped, seeds, points, values] = calls_;
  if (points.size() + values.size() > CallHistory::kMostNumbers) {
    const int64_t half = std::ssize(seeds) / 2;
    seeds.erase(seeds.begin(), seeds.begin() + half);
    points.erase(points.begin(), points.begin() + half * std::ssize(x));
    values.erase(values.begin(), values.begin() + half * std::ssize(outputs_));
    dropped += half;
  }
  seeds.push_back(seed);
  points.insert(points.end(), x.begin(), x.end());
  values.insert(values.end(), outputs.begin(), outputs.end());
  values.resize(seeds.size() * outputs_.size(), NAN);
}

}  // namespace stratopt::python
