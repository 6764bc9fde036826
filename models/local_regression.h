// A weighted cubic regression on the calls near a point, for saying what a
// small move would do. Its errors rest on the calls and not on a model of their
// noise.

#ifndef STRATOPT_MODELS_LOCAL_REGRESSION_H_
#define STRATOPT_MODELS_LOCAL_REGRESSION_H_

#include <vector>

#include "stratopt/models/box.h"

namespace stratopt::internal {

class LocalRegression {
 public:
  struct Data {
    // A column for each call, with the centre at 0.
    Matrix points;
    // A row for each call, and a column for each response.
    Matrix values;
    // They count from 0. Calls of different clusters have independent noise.
    std::vector<int> clusters;
    // Whether each cluster has a level of its own, as a scenario does.
    bool paired = false;
    // Past this distance a call's weight falls with its sixth power.
    double radius = 1;
    // For each response: whether all that the fit leaves is its own error, and
    // none is noise.
    std::vector<bool> exact;
  };
  struct Difference {
    double estimate;
    double standard_error;
  };

  static Eigen::Index TermCount(Eigen::Index dimension);

  explicit LocalRegression(const Data& data);

  // False if the calls are too few, when nothing else may be used.
  bool ok() const { return ok_; }
  double degrees_of_freedom() const { return static_cast<double>(folds_ - 1); }

  // The response at `to` less that at `from`. The error is the larger of the
  // posterior's and a jackknife's over the clusters, and adds how far a fit to
  // nearer calls disagrees.
  Difference Between(const Vector& to, const Vector& from,
                     Eigen::Index response) const;

 private:
  struct Fit {
    Vector coefficients;
    Matrix covariance;
    // How they change without each fold, and with the nearer calls.
    Matrix jackknife;
    Vector bias;
    // The variance that an exact response's fit leaves at distance 1.
    double misfit = 0;
  };

  std::vector<Fit> fits_;
  int folds_ = 0;
  bool ok_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_MODELS_LOCAL_REGRESSION_H_
