// A Gaussian process over a whole box, whose variables may be categories. Its
// kernel is Matern 5/2 with a length for each variable, in which any two
// categories are equally far apart, plus a level for each category.

#ifndef STRATOPT_MODELS_GAUSSIAN_PROCESS_H_
#define STRATOPT_MODELS_GAUSSIAN_PROCESS_H_

#include <cmath>
#include <utility>

#include "stratopt/models/box.h"
#include "stratopt/models/region.h"

namespace stratopt::internal {

class GaussianProcess {
 public:
  struct Data {
    // A column each. Numbers are of order 1, and categories are any labels.
    Matrix points;
    // Of order 1 too.
    Vector values;
    // How many calls each value is the mean of.
    Vector calls;
    // Values with one number here were on the same scenarios.
    Eigen::VectorXi blocks;
  };
  struct Forecast {
    Eigen::ArrayXd means;
    Eigen::ArrayXd deviations;
  };

  explicit GaussianProcess(Mask categorical);

  // First takes this many steps towards the likeliest hyperparameters.
  void Fit(Data data, int steps, bool noisy);

  // Of the mean over all scenarios, at each column.
  Forecast Predict(const Matrix& points) const;

 private:
  // The hyperparameters after those of the variables.
  enum Scale { kSmooth, kBlockLevel, kBlockSmooth, kNoise, kScaleCount };

  Eigen::Index dimension() const { return categorical_.size(); }
  double scale(Scale which) const {
    return std::exp(logs_[2 * dimension() + which]);
  }
  // Along one variable: the squared distance, or whether the categories differ.
  Eigen::ArrayXXd Apart(Eigen::Index variable, const Matrix& points) const;
  // The Matern correlation's argument, and the covariance that is not smooth.
  std::pair<Eigen::ArrayXXd, Eigen::ArrayXXd> Kernel(
      const Matrix& points) const;
  // Sets the factor and the weights. Gives the log posterior's slopes if asked.
  void Solve(Eigen::ArrayXd* slopes);

  Mask categorical_;
  Data data_;
  bool noisy_ = true;
  // Of each variable's inverse squared length, then of the variance of its
  // categories' own levels, and then of each Scale.
  Eigen::ArrayXd logs_;
  Eigen::ArrayXd prior_;
  Matrix factor_;
  Vector weights_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_MODELS_GAUSSIAN_PROCESS_H_
