// Ranking and selection with a fixed budget: finds the best of many points, and
// the subset that holds the true best with a stated confidence.
// docs/selection.md has the method.

#ifndef STRATOPT_SOLVERS_AUTO_RANKING_H_
#define STRATOPT_SOLVERS_AUTO_RANKING_H_

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/auto/goal.h"
#include "stratopt/solvers/core/evaluator.h"
#include "stratopt/solvers/result.h"

namespace stratopt::internal {

class Ranking {
 public:
  // `batch` is the fewest calls to plan at once.
  Ranking(Evaluator& evaluator, const Goal& goal,
          std::span<const Vector> points, double confidence, int64_t batch);

  // Makes one round of calls, out of the `calls` that are left for it. Returns
  // false if it could make none, or has no use for more.
  bool Round(int64_t calls);

  // Whether it has stopped because no call showed any noise.
  bool exact() const { return exact_; }
  size_t best() const { return best_; }
  const Sample& sample(size_t point) const { return entries_[point].sample; }
  // The mean of a response, which is NaN if no call worked.
  Estimate Mean(size_t point, Eigen::Index response) const;

  // The true best is one of those that are not, with the confidence asked for.
  bool RuledOut(size_t point) const {
    return entries_[point].evidence > threshold_;
  }
  Compliance Feasibility(size_t point) const;
  // The objective to minimise, less the best's. The intervals hold together.
  Change Difference(size_t point) const;

 private:
  struct Entry {
    Sample sample;
    Eigen::ArrayXXd responses;
    std::vector<RunningMoments> moments;
    // As normal scores: that it breaks a constraint or mostly fails, and that
    // it is not the best for any reason.
    double breach = 0;
    double evidence = -HUGE_VAL;
    double violation = 0;
  };

  bool AnyWorks();
  bool Grow(const std::vector<int64_t>& sizes);
  std::vector<int64_t> Allocate(int64_t calls) const;
  void Balance(int64_t calls, std::vector<int64_t>& sizes) const;
  void Pool();
  void JudgeConstraints(Entry& entry) const;
  void ChooseBest();
  void Weigh();
  Estimate Floored(const RunningMoments& moments, double pooled,
                   double range) const;
  static RunningMoments Rises(const Entry& entry, const Entry& base);
  Estimate Rise(const Entry& entry, const Entry& base) const;

  Evaluator& evaluator_;
  const Goal& goal_;
  int64_t batch_;
  // Normal quantiles: for one claim, for all at once, and for no longer calling
  // a point.
  double sure_;
  double threshold_;
  double stopping_;
  std::vector<Entry> entries_;
  size_t best_ = 0;
  int64_t spent_ = 0;
  // Of each response: a typical point's variance, the widest range that a point
  // has shown, and the skewness at the point with most calls.
  Eigen::ArrayXd pooled_;
  Eigen::ArrayXd ranges_;
  Eigen::ArrayXd skewness_;
  // Whether differences are taken scenario by scenario, and their typical
  // variance.
  bool paired_ = false;
  double pooled_rise_ = 0;
  bool exact_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RANKING_H_
