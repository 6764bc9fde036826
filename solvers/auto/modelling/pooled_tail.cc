#include "stratopt/solvers/auto/modelling/pooled_tail.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "stratopt/models/ellipsoid.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/solvers/auto/modelling/output_model.h"
#include "stratopt/solvers/auto/modelling/scenario_planes.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Kind = Statistic::Kind;

// A tail is widened until it has this many calls.
constexpr double kLeastInTail = 20;

// The calls of all the points, less their location and over their spread.
struct Pool {
  struct Call {
    double score;
    double weight;
  };

  double Quantile(double level) const {
    double sum = 0;
    for (const Call& call : calls) {
      if ((sum += call.weight) >= level) return call.score;
    }
    return calls.back().score;
  }
  template <typename Function>
  double Mean(Function function) const {
    double sum = 0;
    for (const Call& call : calls) sum += call.weight * function(call.score);
    return sum;
  }

  // By score, with weights that sum to 1.
  std::vector<Call> calls;
  // How many calls of equal weight they are worth.
  double count = 0;
};

// Points far from the centre may have another shape, so they count for less.
Pool MakePool(const std::vector<ArrayXd>& scores, const Matrix& points) {
  const ArrayXd squares = points.colwise().squaredNorm();
  const ArrayXd weights =
      (1 + (squares - squares.minCoeff()) / 4).inverse().square();
  Pool pool;
  double total = 0;
  for (Index i = 0; i < weights.size(); ++i) {
    for (const double score : scores[i]) {
      pool.calls.push_back({score, weights[i]});
    }
    total += weights[i] * static_cast<double>(scores[i].size());
  }
  std::ranges::stable_sort(pool.calls, {}, &Pool::Call::score);
  for (Pool::Call& call : pool.calls) call.weight /= total;
  for (const Pool::Call& call : pool.calls) {
    pool.count += call.weight * call.weight;
  }
  pool.count = 1 / pool.count;
  return pool;
}

// An upper tail of the pool, with an edge that is smoothed so that shared
// scenarios show its slope.
struct Tail {
  Tail(const Pool& pool, double share) : quantile(pool.Quantile(1 - share)) {
    const double part = QuantileBand(share * pool.count);
    width = std::max(1e-3, (pool.Quantile(1 - share * (1 - part)) -
                            pool.Quantile(1 - share * (1 + part))) /
                               4);
    beyond = pool.Mean(
        [&](double score) { return Logistic((score - quantile) / width); });
    density = pool.Mean([&](double score) {
      const double step = Logistic((score - quantile) / width);
      return step * (1 - step) / width;
    });
    const double variance = pool.Mean([&](double score) {
      return std::pow(Logistic((score - quantile) / width) - beyond, 2);
    });
    // The standard deviations of one call's influence, without smoothing and
    // with it.
    const double unsmoothed =
        std::sqrt(share * (1 - share)) * 2 * width / (share * part);
    understatement = std::clamp(
        unsmoothed * density / std::sqrt(variance + 1e-300), 1.0, 3.0);
  }

  // Each score's influence on the quantile, at a point where it is `edge`.
  ArrayXd Influence(const ArrayXd& scores, double edge) const {
    return (((scores - edge) / width).unaryExpr(&Logistic) - beyond) / density;
  }

  double quantile;
  double width;
  double beyond;
  double density;
  // The quantile itself is not smoothed, so its error is this many times what
  // the influences suggest.
  double understatement;
};

// The quantile of the scores at each point: the pool's, and a ridge regression
// for how the shape changes.
ArrayXd Edges(const std::vector<ArrayXd>& scores, const Matrix& points,
              const Tail& tail) {
  const Index size = points.rows();
  const Matrix near =
      points.array().rowwise() / (points.colwise().norm().array() / 2).max(1);
  const Matrix offsets = near.colwise() - near.rowwise().mean();
  // A slope is expected to be about the tail's own scale.
  Matrix gram = Matrix::Identity(size, size) * 4 / tail.beyond;
  Vector moments = Vector::Zero(size);
  for (Index i = 0; i < points.cols(); ++i) {
    gram += static_cast<double>(scores[i].size()) * offsets.col(i) *
            offsets.col(i).transpose();
    moments += tail.Influence(scores[i], tail.quantile).sum() * offsets.col(i);
  }
  return tail.quantile +
         (offsets.transpose() * Ellipsoid(gram).ToUnits(moments)).array();
}

}  // namespace

std::vector<Linearization> OfTail(const Statistic& statistic,
                                  const std::vector<ArrayXd>& scores,
                                  const Matrix& points) {
  const Pool pool = MakePool(scores, points);
  const double asked = statistic.tail();
  const double share =
      std::max(asked, std::min(0.3, kLeastInTail / pool.count));
  const bool cvar = statistic.kind == Kind::kCvar;
  const auto of_normal = [&](double tail) {
    const double z = NormalQuantile(1 - tail);
    return cvar ? std::exp(-z * z / 2) / tail : z;
  };
  const double stretch =
      share > asked ? of_normal(asked) / of_normal(share) : 1;
  const Tail tail(pool, share);
  const ArrayXd edges = Edges(scores, points, tail);
  const double excess = cvar ? pool.Mean([&](double score) {
    return std::max(0.0, score - tail.quantile) / share;
  })
                             : 0;
  std::vector<Linearization> figures;
  for (Index i = 0; i < edges.size(); ++i) {
    ArrayXd influence =
        cvar ? ((scores[i] - edges[i]).max(0) / share - excess).eval()
             : tail.Influence(scores[i], edges[i]);
    if (!cvar) {
      influence = influence.mean() +
                  tail.understatement * (influence - influence.mean());
    }
    figures.push_back({stretch * (edges[i] + excess),
                       stretch * influence + (1 - stretch) * scores[i]});
  }
  return figures;
}

double PooledDeviation(const std::vector<ArrayXd>& scores,
                       const Matrix& points) {
  return std::sqrt(MakePool(scores, points).Mean([](double score) {
    return score * score;
  }));
}

}  // namespace stratopt::internal
