// Looks for a few points that together dominate the most, in two or three
// objectives. All its calls feed one global model. docs/frontier.md has the
// method.

#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_PARETO_SEARCH_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_PARETO_SEARCH_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/global/global_model.h"
#include "stratopt/solvers/goal/goal.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt::internal {

class ParetoSearch {
 public:
  // The objectives are the goal's first response and its last `further`.
  // It begins from any calls that were made before the search.
  ParetoSearch(Search& search, Eigen::Index further, size_t points);

  // Makes one round of calls. Returns false if it could make none.
  Task<bool> Round();

  // The points that it would return now. If none seems feasible, it is the one
  // that is nearest to that.
  std::vector<Vector> Answer(double confidence);

 private:
  // Some points, and their objectives on a scale from 0 at the best to 1 a
  // little past the frontier's worst.
  struct Front {
    std::vector<Vector> points;
    Eigen::ArrayXXd values;
    Eigen::ArrayXd ideal;
    Eigen::ArrayXd widths;
  };

  bool noisy() const {
    return search_.noise().kind() != NoiseFound::kNone ||
           goal_.limits_failures();
  }

  Eigen::ArrayXXd Objectives(const GlobalModel::Forecast& forecast) const;
  Front FrontOf(const std::vector<Vector>& points,
                const GlobalModel::Forecast& forecast) const;
  std::vector<Vector> Propose(size_t count);
  Task<bool> Call(const std::vector<Vector>& points, int64_t calls);
  void Add(const Sample& sample, int block);
  void Learn();
  void Collapse(Front& front);

  Search& search_;
  Goal& goal_;
  std::vector<Eigen::Index> rows_;
  size_t points_;
  Stream& stream_;
  GlobalModel model_;
  std::optional<Front> front_;
  int rounds_ = 0;
  // The latest point that failed, until it has been tried on other scenarios,
  // and how many have.
  Vector failed_;
  uint64_t failed_points_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_PARETO_SEARCH_H_
