#include "stratopt/models/local_regression.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "Eigen/Cholesky"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// With more variables, cross terms would outnumber the calls.
constexpr Index kMostForCrossTerms = 20;
constexpr int kMostFolds = 12;
constexpr int kFewestFolds = 4;
constexpr double kNearer = 0.6;

Vector Terms(const Vector& u) {
  const Index size = u.size();
  Vector terms(LocalRegression::TermCount(size));
  terms.head(3 * size) << u, u.array().square(), u.array().cube();
  for (Index i = 0, next = 3 * size; next < terms.size(); next += i++) {
    terms.segment(next, i) = u[i] * u.head(i);
  }
  return terms;
}

// The weighted calls, less the levels, and their normal equations by fold.
struct System {
  System(const LocalRegression::Data& data, const Matrix& terms, double radius,
         int folds);

  Matrix design;
  Matrix values;
  std::vector<Matrix> grams;
  std::vector<Matrix> moments;
  Matrix gram;
  Matrix moment;
  // The calls' total weight, less what the levels take.
  double freedom = 0;
};

System::System(const LocalRegression::Data& data, const Matrix& terms,
               double radius, int folds)
    : design(terms), values(data.values) {
  ArrayXd weights =
      1 / (1 + (data.points.colwise().norm().array() / radius).pow(6));
  std::vector<std::vector<Index>> levels(
      data.paired ? std::ranges::max(data.clusters) + 1 : 1);
  std::vector<std::vector<Index>> members(folds);
  for (Index call = 0; call < weights.size(); ++call) {
    levels[data.paired ? data.clusters[call] : 0].push_back(call);
    members[data.clusters[call] % folds].push_back(call);
  }
  for (const std::vector<Index>& calls : levels) {
    double total = 0;
    Vector mean = Vector::Zero(design.cols());
    Vector level = Vector::Zero(values.cols());
    for (const Index call : calls) {
      total += weights[call];
      mean += weights[call] / total * (design.row(call).transpose() - mean);
      level += weights[call] / total * (values.row(call).transpose() - level);
    }
    // One scenario says only so much of the mean, however many calls it has.
    const double share =
        data.paired
            ? std::min(1.0,
                       static_cast<double>(2 * data.points.rows() + 2) / total)
            : 1;
    for (const Index call : calls) {
      const double root = std::sqrt(share * weights[call]);
      design.row(call) = root * (design.row(call) - mean.transpose());
      values.row(call) = root * (values.row(call) - level.transpose());
      freedom += share * weights[call] * (1 - weights[call] / total);
    }
  }
  gram.setZero(design.cols(), design.cols());
  moment.setZero(design.cols(), values.cols());
  for (const std::vector<Index>& calls : members) {
    const Matrix rows = design(calls, Eigen::all);
    const Matrix theirs = values(calls, Eigen::all);
    gram += grams.emplace_back(rows.transpose() * rows);
    moment += moments.emplace_back(rows.transpose() * theirs);
  }
}

Eigen::LLT<Matrix> Factor(Matrix gram, const Vector& ridge) {
  gram.diagonal() += ridge;
  return Eigen::LLT<Matrix>(gram);
}

}  // namespace

Index LocalRegression::TermCount(Index dimension) {
  return 3 * dimension + (dimension <= kMostForCrossTerms
                              ? dimension * (dimension - 1) / 2
                              : 0);
}

LocalRegression::LocalRegression(const Data& data) {
  const Index size = data.points.rows();
  const Index calls = data.points.cols();
  if (calls < 2 * size + 3) return;
  folds_ = std::min(kMostFolds, std::ranges::max(data.clusters) + 1);
  if (folds_ < kFewestFolds) return;
  Matrix terms(calls, TermCount(size));
  for (Index call = 0; call < calls; ++call) {
    terms.row(call) = Terms(data.points.col(call));
  }
  const System all(data, terms, data.radius, folds_);
  const System near(data, terms, kNearer * data.radius, 1);
  if (!(all.freedom > 0)) return;
  // No term can be much larger than all the variation that there is. That keeps
  // a term that the calls do not show from passing for 0.
  Vector precisions = Vector::Ones(terms.cols());
  precisions.head(size).setConstant(0.01);
  precisions.segment(2 * size, size).setConstant(9);
  const Matrix identity = Matrix::Identity(terms.cols(), terms.cols());
  for (Index response = 0; response < data.values.cols(); ++response) {
    const Vector moment = all.moment.col(response);
    const double squares = all.values.col(response).squaredNorm();
    const double prior =
        squares / all.freedom / std::min(1.0, std::pow(data.radius, 2));
    Fit& fit = fits_.emplace_back();
    double noise = squares / all.freedom / 100;
    Vector ridge;
    for (int pass = 0; pass < 3; ++pass) {
      ridge = precisions * std::fmax(1e-12 * all.gram.trace(), noise / prior);
      fit.covariance = Factor(all.gram, ridge).solve(identity);
      fit.coefficients = fit.covariance * moment;
      const double left = (data.exact[response] ? static_cast<double>(calls - 1)
                                                : all.freedom) -
                          fit.covariance.cwiseProduct(all.gram).sum();
      if (!(left > 1)) return;
      noise = (all.values.col(response) - all.design * fit.coefficients)
                  .squaredNorm() /
              left;
    }
    fit.covariance *=
        std::fmax(noise, prior * ridge.tail(1)[0] / precisions.tail(1)[0]);
    if (data.exact[response]) {
      // The mean square hides a misfit that only a few calls show.
      const double worst =
          (all.values.col(response) - all.design * fit.coefficients)
              .cwiseAbs2()
              .maxCoeff();
      fit.misfit = std::max(noise, worst) * (1 + std::pow(data.radius, -6));
    }
    // The nearer fit has a bias too, taken to go as the radius squared.
    fit.bias =
        (Factor(near.gram, ridge).solve(Vector(near.moment.col(response))) -
         fit.coefficients) /
        (1 - kNearer * kNearer);
    fit.jackknife.resize(terms.cols(), folds_);
    for (int fold = 0; fold < folds_; ++fold) {
      fit.jackknife.col(fold) =
          Factor(all.gram - all.grams[fold], ridge)
              .solve(Vector(moment - all.moments[fold].col(response))) -
          fit.coefficients;
    }
  }
  ok_ = true;
}

LocalRegression::Difference LocalRegression::Between(const Vector& to,
                                                     const Vector& from,
                                                     Index response) const {
  const Fit& fit = fits_[response];
  const Vector contrast = Terms(to) - Terms(from);
  const double variance =
      std::max(contrast.dot(fit.covariance * contrast),
               (fit.jackknife.transpose() * contrast).squaredNorm() *
                   (folds_ - 1) / folds_);
  return {contrast.dot(fit.coefficients),
          std::sqrt(variance + std::pow(contrast.dot(fit.bias), 2) +
                    fit.misfit * (to - from).squaredNorm())};
}

}  // namespace stratopt::internal
