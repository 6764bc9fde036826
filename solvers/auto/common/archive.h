// The calls of a run or of a warm start, by point and scenario.

#ifndef STRATOPT_SOLVERS_AUTO_COMMON_ARCHIVE_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_ARCHIVE_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "stratopt/solvers/goal/design_point.h"
#include "stratopt/solvers/goal/goal.h"

namespace stratopt::internal {

class Archive {
 public:
  struct Entry {
    // Over all its calls that worked. The means are NaN only if none did.
    DesignPoint point;
    // Those of its first calls, and what Goal::Read gave for each in turn.
    // Later calls are only summarised in `point`.
    std::vector<int64_t> scenarios;
    std::vector<double> responses;
  };

  // For a call whose scenario is unknown. It is shared with no other call.
  static constexpr int64_t kNoScenario = -1;
  static constexpr size_t kMostBytes = size_t{48} << 20;

  // Past about `most_bytes` it keeps only its best and its newest points.
  explicit Archive(const Goal& goal, size_t most_bytes = kMostBytes)
      : goal_(goal), most_bytes_(most_bytes) {}

  // Takes a column of Goal::Read for each scenario. A call that it holds
  // already is not counted again. The entry is valid until the next is added.
  const Entry& Add(const Vector& x, std::span<const int64_t> scenarios,
                   const Eigen::ArrayXXd& responses);

  const Goal& goal() const { return goal_; }
  // In the order of their first calls.
  const std::deque<Entry>& entries() const { return entries_; }
  // Null if `x` was not called.
  const Entry* Find(const Vector& x) const;
  // Its point, which with a composite goal rests on its first calls alone.
  DesignPoint WithTerms(const Entry& entry) const;
  // The point as one scenario gave it.
  std::optional<DesignPoint> OnScenario(const Entry& entry,
                                        int64_t scenario) const;

  // Those that worked, each in a block of its own.
  Design Points() const;
  // The same, but calls are merged only for scenarios that were used at the
  // same points, and those form a block. Blocks count from 1.
  Design PointsByScenarios() const;

  // One of the entry's first calls.
  Eigen::Map<const Eigen::ArrayXd> Call(const Entry& entry, size_t call) const;

 private:
  size_t Bytes(const Entry& entry) const;
  void Thin();

  const Goal& goal_;
  size_t most_bytes_;
  size_t bytes_ = 0;
  std::deque<Entry> entries_;
  // By the hash of the point.
  std::unordered_map<uint64_t, size_t> places_;
};

// A point with no calls yet.
DesignPoint EmptyPoint(const Vector& x, Eigen::Index responses);
// Welford's update, for a call that worked. Any terms after the responses are
// kept.
void AddCall(const Eigen::Ref<const Eigen::ArrayXd>& call, DesignPoint& point);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_ARCHIVE_H_
