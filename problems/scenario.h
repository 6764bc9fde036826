#ifndef STRATOPT_PROBLEMS_SCENARIO_H_
#define STRATOPT_PROBLEMS_SCENARIO_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/sampling/stream.h"

namespace stratopt {

// The randomness of one call to the objective. Take all of it from here: then a
// run can be repeated, and two points can be compared on the same scenario.
class Scenario {
 public:
  // How many scenarios of one run have different seeds.
  static constexpr int64_t kSeedCount = (int64_t{1} << 31) - 1;

  // Scenario `number` of the run with this `key`. It does not copy `inputs`.
  Scenario(uint64_t key, int64_t number, std::span<const double> inputs = {})
      : key_(key), number_(number), inputs_(inputs) {}

  // The problem's declared inputs. A bad index throws std::out_of_range.
  double input(size_t index) const {
    if (index >= inputs_.size()) ThrowNoSuchInput(index);
    return inputs_[index];
  }
  std::span<const double> inputs() const { return inputs_; }

  // Streams for any further draws. Give each source of randomness its own
  // number, so that extra draws from one do not shift another. The reference
  // lasts as long as the scenario.
  Stream& stream(uint64_t index = 0);

  // For code that has its own generator: from 1 to 2^31 - 1, and different for
  // each scenario of a run.
  int32_t seed() const;

  // Whether the call drew random numbers, as one does that takes a stream. An
  // objective that does is never taken to be exact. One that seeds a generator
  // of its own can say so with NoteDraw.
  bool drew() const { return drew_; }
  void NoteDraw() { drew_ = true; }

  // With the inputs, these let another process make the same scenario.
  uint64_t key() const { return key_; }
  int64_t number() const { return number_; }

  // For a problem with several outputs: all but the objective, in their order.
  //
  //   scenario.SetOutputs({wait, late ? 0.0 : 1.0});
  //   return cost;
  void SetOutputs(std::vector<double> outputs) {
    outputs_ = std::move(outputs);
  }
  const std::vector<double>& outputs() const { return outputs_; }

  // Says why the call has no value, as in `return scenario.Fail("diverged");`.
  // NaN or an infinity also fails it, in an output that the problem needs.
  double Fail(std::string reason);
  const std::string& failure() const { return failure_; }

 private:
  [[noreturn]] void ThrowNoSuchInput(size_t index) const;

  uint64_t key_;
  int64_t number_;
  std::span<const double> inputs_;
  // Few objectives need more streams than fit without allocating.
  std::array<std::optional<Stream>, 4> first_streams_;
  std::map<uint64_t, Stream> further_streams_;
  std::vector<double> outputs_;
  std::string failure_;
  bool drew_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SCENARIO_H_
