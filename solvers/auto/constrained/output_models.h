#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_OUTPUT_MODELS_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_OUTPUT_MODELS_H_

#include <cstddef>
#include <vector>

#include "absl/functional/function_ref.h"
#include "stratopt/solvers/auto/common/oracle.h"
#include "stratopt/solvers/auto/constrained/composite_model.h"
#include "stratopt/solvers/auto/constrained/response_model.h"

namespace stratopt::internal {

// The points that a descent remembers, and the models that are fitted to them.
class OutputModels {
 public:
  OutputModels(const Oracle& oracle, const SearchSpace& space,
               const AutoSettings& settings);

  void Add(const DesignPoint& design_point);
  // The oldest go, until `window` are left. One at `kept` stays.
  void Forget(size_t window, const Vector& kept);
  void Keep(absl::FunctionRef<bool(const DesignPoint&)> wanted);
  void Fit(const Frame& frame);

  // Those that worked.
  const Design& design() const { return design_; }
  const Frame& frame() const { return frame_; }

  // A model for each response, and then each nonlinear constraint. Once a point
  // has failed, one more follows: an indicator of failure, which is a
  // constraint like the others.
  const std::vector<ResponseModel>& all() const { return models_; }
  const ResponseModel& operator[](Eigen::Index response) const {
    return models_[response];
  }
  Eigen::Index size() const { return std::ssize(models_); }
  bool has_hidden_constraint() const {
    return size() > goal_.response_count() + std::ssize(nonlinear_);
  }

  // Whether that is of the share of failures, so that the answer must meet it
  // with a margin.
  bool limits_failures() const {
    return has_hidden_constraint() && models_.back().noisy();
  }
  // Whether calls suggest that `x` works and has a value. Near points that do
  // not, it takes the nearest with the same `integer` variables to show that.
  bool Usable(const Vector& x, const Mask& integer) const;

  Eigen::ArrayXd Units() const;
  Eigen::ArrayXd Values(const Vector& u) const;
  Eigen::ArrayXd Values(const DesignPoint& design_point) const;

 private:
  const Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  NoiseModel& noise_ = oracle_.noise();
  const SearchSpace& space_;
  std::vector<const Constraint*> nonlinear_;
  std::vector<CompositeModel> composites_;
  const AutoSettings& settings_;
  Design design_;
  // Every point. Its responses are its share of failures, and 1 if it has no
  // value.
  Design attempts_;
  Frame frame_;
  std::vector<ResponseModel> models_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_OUTPUT_MODELS_H_
