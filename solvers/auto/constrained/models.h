#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_MODELS_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_MODELS_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "stratopt/solvers/auto/constrained/caller.h"
#include "stratopt/solvers/auto/constrained/series_model.h"

namespace stratopt::internal {

// The sites that a descent remembers, and the models that are fitted to them.
class Models {
 public:
  explicit Models(const Caller& caller);

  void Add(const Site& site);
  // The oldest go, until `window` are left. One at `kept` stays.
  void Forget(size_t window, const Vector& kept);
  void Keep(absl::FunctionRef<bool(const Site&)> wanted);
  void Fit(const Frame& frame);

  // Those that worked.
  const Sites& sites() const { return sites_; }
  const Frame& frame() const { return frame_; }

  // A model for each series. Once a site has failed, one more follows: an
  // indicator of failure, which is a constraint like the others.
  const std::vector<SeriesModel>& all() const { return models_; }
  const SeriesModel& operator[](Eigen::Index series) const {
    return models_[series];
  }
  Eigen::Index size() const { return std::ssize(models_); }
  bool fenced() const { return size() > caller_.series_count(); }

  Eigen::ArrayXd Units() const;
  Eigen::ArrayXd Values(const Vector& u) const;
  Eigen::ArrayXd Values(const Site& site) const;

 private:
  const Caller& caller_;
  Sites sites_;
  // Every site, with 1 for a failure as its one series.
  Sites attempts_;
  Frame frame_;
  std::vector<SeriesModel> models_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_MODELS_H_
