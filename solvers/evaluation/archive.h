#ifndef STRATOPT_SOLVERS_EVALUATION_ARCHIVE_H_
#define STRATOPT_SOLVERS_EVALUATION_ARCHIVE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "stratopt/solvers/goal/design_point.h"
#include "stratopt/solvers/goal/goal.h"
#include "stratopt/solvers/result.h"

namespace stratopt::internal {

// Whether two outputs are equal, or either is missing.
inline bool SameOrMissing(double first, double second) {
  return !std::islessgreater(first, second);
}

// The raw outputs of calls, in their order and by point. A run has one for its
// own calls, and one for those of a warm start.
class Archive {
 public:
  // The calls at one point that count as evidence.
  struct Entry {
    double calls() const { return worked + failed; }

    int32_t worked = 0;
    int32_t failed = 0;
    // The ends of their chain, and their highest scenario.
    int32_t first = -1;
    int32_t last = -1;
    int64_t top_scenario = INT64_MIN;
  };

  // For a call whose scenario is unknown. It is shared with no other call.
  static constexpr int64_t kNoScenario = -1;
  // Stands for the scenario of a call that was stored with this seed.
  static int64_t StoredScenario(int64_t seed) { return ~(seed + 1); }

  // If `bounded`, it drops the earlier half of its calls whenever they pass
  // CallHistory::kMostNumbers.
  Archive(const Goal& goal, bool bounded) : goal_(goal), bounded_(bounded) {}

  // Appends a sample's calls from `first`, which had these scenarios. Returns
  // the number of the first of them. They do not count yet.
  int64_t Log(const Sample& sample, int64_t first,
              std::span<const int64_t> scenarios);
  // Makes those count, unless they repeat an answer. `values` are theirs now:
  // where one failed by accident, the repeat that worked counts in its place.
  // Returns how many worked and were not the first to at their point.
  int32_t Count(int64_t number, std::span<const double> values);
  // Both, for a call that was stored. It also returns the call as a sample.
  std::pair<Sample, int32_t> Add(const Vector& x, int64_t scenario,
                                 std::span<const double> outputs);

  // The calls that it holds, from 0.
  size_t size() const { return calls_.size(); }
  Eigen::Map<const Vector> x(size_t call) const {
    return x(entries_[calls_[call].entry]);
  }
  int64_t scenario(size_t call) const { return calls_[call].scenario; }
  // They are all NaN if the call failed.
  std::span<const double> outputs(size_t call) const {
    return {outputs_.data() + call * width_, width_};
  }
  // `key` is that of the run's scenarios.
  CallHistory History(uint64_t key) const;

  // In the order of their first calls. They are valid until the next is logged.
  const std::vector<Entry>& entries() const { return entries_; }
  // The last of them, and few enough to be read often.
  std::span<const Entry> Latest() const;
  bool any_worked() const {
    return std::ranges::count(entries_, 0, &Entry::worked) <
           std::ssize(entries_);
  }
  // Null if no call at `x` counts.
  const Entry* Find(const Vector& x) const;
  Eigen::Map<const Vector> x(const Entry& entry) const {
    return {points_.data() + (&entry - entries_.data()) * dimension_,
            dimension_};
  }
  // Its first call that gave an output, or -1.
  int32_t FirstWith(const Entry& entry, size_t output) const;

  // The rest are as the goal reads the calls. With a composite goal, a point
  // rests on its first calls alone.
  const Goal& goal() const { return goal_; }
  Sample SampleAt(const Entry& entry) const;
  std::optional<DesignPoint> PointAt(const Vector& x) const;
  // The point as one scenario gave it.
  std::optional<DesignPoint> OnScenario(const Entry& entry,
                                        int64_t scenario) const;
  // The latest points that worked, each in a block of its own.
  Design Points() const;
  // The same, but calls are merged only for scenarios that were used at the
  // same points, and those form a block. Blocks count from 1.
  Design PointsByScenarios() const;
  // Every point's calls. The scenarios that most points had come first, so that
  // the calls of two points pair up as far as they can.
  std::vector<Sample> PairedSamples() const;

 private:
  struct Call {
    int64_t scenario;
    int32_t entry;
    // The next that counts at its point.
    int32_t next = -1;
    bool worked = false;
    bool counts = false;
  };

  int32_t Place(const Vector& x);
  bool IsNew(int32_t call);
  void Link(int32_t call);
  void DropEarlierHalf();
  std::vector<int32_t> CallsAt(const Entry& entry, size_t most) const;
  Sample SampleOf(std::span<const int32_t> calls) const;

  const Goal& goal_;
  bool bounded_;
  Eigen::Index dimension_ = goal_.space().dimension();
  size_t width_ = goal_.output_names().size();
  int64_t dropped_ = 0;
  std::vector<Call> calls_;
  std::vector<double> outputs_;
  std::vector<Entry> entries_;
  std::vector<double> points_;
  // By the hash of the point.
  std::unordered_map<uint64_t, int32_t> places_;
  std::vector<double> scratch_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_EVALUATION_ARCHIVE_H_
