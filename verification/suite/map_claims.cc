// The Rosenblatt maps.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Eigen/Cholesky"
#include "stratopt/models/arguments.h"
#include "stratopt/models/box.h"
#include "stratopt/sampling/conditional_chain.h"
#include "stratopt/sampling/copula.h"
#include "stratopt/sampling/distributions.h"
#include "stratopt/sampling/multivariate_normal.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/laws.h"

namespace stratopt {
namespace {

using Eigen::Index;
using Point = std::span<const double>;
constexpr double kFreedom = 3;

Matrix AsMatrix(const MatrixRows& rows) {
  Matrix matrix(rows.size(), rows.size());
  for (Index i = 0; i < matrix.rows(); ++i) matrix.row(i) = ToVector(rows[i]);
  return matrix;
}

// Each variable's normal law, given all those before it.
InputMap Chain(const NormalLaw& law) {
  const Matrix covariance = AsMatrix(law.covariance);
  std::vector<Conditional> chain;
  for (Index i = 0; i < covariance.rows(); ++i) {
    const Vector cross = covariance.col(i).head(i);
    const Vector weights =
        Matrix(covariance.topLeftCorner(i, i)).llt().solve(cross);
    const double intercept =
        law.mean[i] - weights.dot(ToVector(law.mean).head(i));
    const double deviation = std::sqrt(covariance(i, i) - weights.dot(cross));
    const auto given = [=](Point earlier) {
      return Normal(intercept + weights.dot(ToVector(earlier)), deviation);
    };
    chain.push_back(
        {[=](double u, Point earlier) { return given(earlier).Quantile(u); },
         [=](double x, Point earlier) { return given(earlier).Cdf(x); }});
  }
  return ConditionalChain(chain);
}

rc::Gen<FactorOrder> AnyOrder() {
  return rc::gen::element(FactorOrder::kCholesky, FactorOrder::kPrincipal);
}

// No two are alike.
std::vector<Marginal> Marginals(size_t size, double shape) {
  std::vector<Marginal> marginals = {
      Gamma(shape, 2),         Beta(shape, 2),
      Weibull(shape, 1),       Lognormal(0, 1),
      Triangular(0, shape, 5), TruncatedNormal(0, 1, -shape, 9)};
  marginals.erase(marginals.begin() + static_cast<ptrdiff_t>(size),
                  marginals.end());
  return marginals;
}

void Invert(Trial& trial) {
  trial.CheckAlways("every map, either order, to 1e-8", [] {
    const NormalLaw law = *RandomNormalLaw(1, 6);
    const size_t size = law.mean.size();
    const FactorOrder order = *AnyOrder();
    const std::vector<Marginal> marginals = Marginals(size, *Real(0.8, 5));
    // Several points, since one must leave nothing behind for the next.
    const std::vector<double> u = *Reals(3 * size, 1e-3, 1 - 1e-3);
    for (const InputMap& map :
         {Independent(marginals),
          MultivariateNormal(law.mean, law.covariance, order),
          GaussianCopula(law.correlation, marginals, order),
          StudentTCopula(law.correlation, kFreedom, marginals, order),
          Chain(law)}) {
      std::vector<double> back(u.size());
      RC_ASSERT(map.Invert(Apply(map, u), back).ok());
      RC_ASSERT((ToVector(back) - ToVector(u)).lpNorm<Eigen::Infinity>() <
                1e-8);
    }
  });
}

// For a map that is linear in the normal scores of its uniforms: column j is
// what one deviation of score j adds to the inputs.
Matrix Loadings(const InputMap& map) {
  const std::vector<double> middle(map.uniform_count(), 0.5);
  Matrix loadings(map.input_count(), middle.size());
  for (Index j = 0; j < loadings.cols(); ++j) {
    std::vector<double> u = middle;
    u[j] = Normal(0, 1).Cdf(1);
    loadings.col(j) = ToVector(Apply(map, u)) - ToVector(Apply(map, middle));
  }
  return loadings;
}

// The normal map, and the Gaussian copula with standard normal marginals.
std::vector<Matrix> NormalLoadings(const NormalLaw& law, FactorOrder order) {
  return {
      Loadings(MultivariateNormal(law.mean, law.covariance, order)),
      Loadings(GaussianCopula(
          law.correlation, std::vector(law.mean.size(), Normal(0, 1)), order))};
}

// The law is the same in any order, but a stratifier does most for the first
// uniforms.
void Orders(Trial& trial) {
  trial.CheckAlways("principal: orthogonal components, the largest first", [] {
    for (const Matrix& loadings :
         NormalLoadings(*RandomNormalLaw(2, 9), FactorOrder::kPrincipal)) {
      const Matrix products = loadings.transpose() * loadings;
      const Vector variances = products.diagonal();
      RC_ASSERT((products - Matrix(variances.asDiagonal())).norm() < 1e-8);
      RC_ASSERT(std::ranges::is_sorted(variances, std::greater()));
    }
  });
  trial.CheckAlways("Cholesky: no input depends on a later uniform", [] {
    for (const Matrix& loadings :
         NormalLoadings(*RandomNormalLaw(2, 9), FactorOrder::kCholesky)) {
      RC_ASSERT(loadings.isLowerTriangular());
    }
  });
}

using MapFamily = std::function<InputMap(const MatrixRows& correlation)>;
// It makes the statistic of two independent draws for a law.
using PairStatistic =
    std::function<std::function<double(Point, Point)>(const NormalLaw&)>;

// Its mean over random laws, whose correlations the map gets times `share`.
Estimate MeanOf(Trial& trial, const MapFamily& family,
                const PairStatistic& statistic, double share = 1) {
  return MeasureMean(trial.Scaled(100), [&](int) {
    NormalLaw law = trial.Draw(RandomNormalLaw(2, 5));
    const size_t size = law.mean.size();
    const auto measure = statistic(law);
    for (size_t i = 0; i < size; ++i) {
      for (double& entry : law.correlation[i]) entry *= share;
      law.correlation[i][i] = 1;
    }
    const std::vector<double> points =
        DrawPoints(family(law.correlation), 1000, trial.NewSeed());
    RunningMoments moments;
    for (size_t i = 0; i < points.size(); i += 2 * size) {
      moments.Add(measure(Point(points).subspan(i, size),
                          Point(points).subspan(i + size, size)));
    }
    return moments.mean();
  });
}

// Over every pair, with its sign turned so that weak correlations of either
// sign add up.
std::function<double(Point, Point)> ErrorInTau(const NormalLaw& law) {
  return [correlation = law.correlation](Point x, Point y) {
    RunningMoments errors;
    for (size_t i = 0; i < x.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        const double rho = correlation[i][j];
        errors.Add((rho * (x[i] - y[i]) * (x[j] - y[j]) > 0 ? 1 : -1) -
                   2 * std::asin(std::abs(rho)) / std::numbers::pi);
      }
    }
    return errors.mean();
  };
}

// For a multivariate t's squared Mahalanobis distance D, D / (D + ν) is beta.
std::function<double(Point, Point)> ErrorInRadius(const NormalLaw& law) {
  return [factor = AsMatrix(law.correlation).llt(),
          beta = Beta(static_cast<double>(law.mean.size()) / 2, kFreedom / 2)](
             Point x, Point) {
    const double square = ToVector(x).dot(factor.solve(ToVector(x)));
    return std::pow(1 - beta.Cdf(square / (square + kFreedom)), 2) - 1.0 / 3;
  };
}

void JointLaw(Trial& trial) {
  trial.CheckAlways("normal and conditional chain: mean and covariance", [] {
    const NormalLaw law = *RandomNormalLaw(1, 9);
    const std::vector<double> u = *Reals(law.mean.size(), 0.01, 0.99);
    const Vector scores = ToVector(u).unaryExpr(
        [](double share) { return Normal(0, 1).Quantile(share); });
    for (const InputMap& map :
         {MultivariateNormal(law.mean, law.covariance, *AnyOrder()),
          Chain(law)}) {
      const Matrix loadings = Loadings(map);
      RC_ASSERT(
          (ToVector(Apply(map, u)) - ToVector(law.mean) - loadings * scores)
              .norm() < 1e-8);
      RC_ASSERT(
          (loadings * loadings.transpose() - AsMatrix(law.covariance)).norm() <
          1e-8);
    }
  });

  const auto family = [&](bool student, bool t_marginals) -> MapFamily {
    return [=, &trial](const MatrixRows& correlation) {
      const std::vector<Marginal> marginals =
          t_marginals ? std::vector(correlation.size(), StudentT(kFreedom))
                      : Marginals(correlation.size(), 2);
      const FactorOrder order = trial.Draw(AnyOrder());
      return student ? StudentTCopula(correlation, kFreedom, marginals, order)
                     : GaussianCopula(correlation, marginals, order);
    };
  };
  for (const bool student : {false, true}) {
    trial.Check(student ? "t copula: error in Kendall's tau"
                        : "Gaussian copula: error in Kendall's tau",
                MeanOf(trial, family(student, false), ErrorInTau), {0},
                {"correlations 20% low",
                 MeanOf(trial, family(student, false), ErrorInTau, 0.8)});
  }
  trial.Check(
      "t copula: error in the radial law",
      MeanOf(trial, family(true, true), ErrorInRadius), {0},
      {"a Gaussian copula", MeanOf(trial, family(false, true), ErrorInRadius)});
}

}  // namespace

std::vector<Claim> MapClaims() {
  return {{"rosenblatt_maps_invert", "classical", Invert},
          {"rosenblatt_maps_have_the_joint_law", "classical", JointLaw},
          {"rosenblatt_maps_keep_their_order", "by construction", Orders}};
}

}  // namespace stratopt
