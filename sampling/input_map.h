#ifndef STRATOPT_SAMPLING_INPUT_MAP_H_
#define STRATOPT_SAMPLING_INPUT_MAP_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>

#include "absl/status/status.h"

namespace stratopt {

// Turns uniforms u in (0, 1)^q into a simulation's random inputs. It is cheap
// to copy and safe to share between threads.
//
// The functions that make one never fail. Given bad arguments they return a map
// whose status() says so and which has no inputs; Minimize reports that status.
class InputMap {
 public:
  // Transforms whole points, laid one after another.
  using Transform =
      std::function<void(std::span<const double> from, std::span<double> to)>;

  struct Definition {
    size_t uniform_count = 0;
    size_t input_count = 0;
    Transform apply;
    Transform invert;  // Optional.
    // For a map that picks one of N equally likely rows: N, and a function that
    // writes the row with a given number.
    int64_t row_count = 0;
    std::function<void(int64_t row, std::span<double> inputs)> row;
  };

  // No inputs.
  InputMap() = default;
  explicit InputMap(Definition definition);
  // Implicit, so that a factory can return an error.
  InputMap(absl::Status error)  // NOLINT(google-explicit-constructor)
      : status_(std::move(error)) {}

  const absl::Status& status() const { return status_; }
  size_t uniform_count() const { return definition().uniform_count; }
  size_t input_count() const { return definition().input_count; }
  // 0 unless the map picks rows.
  int64_t row_count() const { return definition().row_count; }

  // Maps any number of points. The two spans must not overlap.
  void Apply(std::span<const double> uniforms, std::span<double> inputs) const;

  // Finds uniforms that Apply maps to `inputs`, or says why it cannot.
  absl::Status Invert(std::span<const double> inputs,
                      std::span<double> uniforms) const;

  // Requires 0 <= `row` < row_count().
  void Row(int64_t row, std::span<double> inputs) const {
    definition().row(row, inputs);
  }

 private:
  const Definition& definition() const;

  std::shared_ptr<const Definition> definition_;
  absl::Status status_;
};

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_INPUT_MAP_H_
