#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "stratopt/sampling/conditional_chain.h"
#include "stratopt/sampling/copula.h"
#include "stratopt/sampling/distributions.h"
#include "stratopt/sampling/multivariate_normal.h"
#include "stratopt/sampling/nested_grid.h"
#include "stratopt/sampling/pca_map.h"
#include "stratopt/verification/suite/claims.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;
constexpr double kFreedom = 3;

std::vector<double> Apply(const InputMap& map, Point uniforms) {
  std::vector<double> inputs(uniforms.size() / map.uniform_count() *
                             map.input_count());
  map.Apply(uniforms, inputs);
  return inputs;
}

std::vector<double> DrawPoints(const InputMap& map, size_t count,
                               uint64_t seed) {
  std::vector<double> uniforms(count * map.uniform_count());
  Stream(seed).Fill(uniforms);
  return Apply(map, uniforms);
}

// An autoregression, whose covariances are powers of rho.
InputMap Autoregression(double rho, size_t size) {
  const auto law = [=](Point earlier) {
    return earlier.empty()
               ? Normal(0, 1)
               : Normal(rho * earlier.back(), std::sqrt(1 - rho * rho));
  };
  return ConditionalChain(std::vector(
      size,
      Conditional{
          [=](double u, Point earlier) { return law(earlier).Quantile(u); },
          [=](double x, Point earlier) { return law(earlier).Cdf(x); }}));
}

MatrixRows Powers(double rho, size_t size) {
  MatrixRows matrix(size, std::vector<double>(size));
  for (size_t i = 0; i < size; ++i) {
    for (size_t j = 0; j < size; ++j) {
      matrix[i][j] = std::pow(rho, std::max(i, j) - std::min(i, j));
    }
  }
  return matrix;
}

void Invert(Trial& trial) {
  trial.CheckAlways("every map, either order, to 1e-8", [] {
    const size_t size = *rc::gen::inRange<size_t>(1, 7);
    const double rho = *Real(-0.9, 0.9);
    const FactorOrder order =
        *rc::gen::element(FactorOrder::kCholesky, FactorOrder::kPrincipal);
    const double shape = *Real(0.8, 5);
    std::vector<Marginal> marginals = {
        Gamma(shape, 2),         Beta(shape, 2),
        Weibull(shape, 1),       Lognormal(0, 1),
        Triangular(0, shape, 5), TruncatedNormal(0, 1, -shape, 9)};
    marginals.erase(marginals.begin() + static_cast<ptrdiff_t>(size),
                    marginals.end());
    const std::vector<double> u = *Reals(size, 1e-3, 1 - 1e-3);
    for (const InputMap& map :
         {Independent(marginals),
          MultivariateNormal(u, Powers(rho, size), order),
          GaussianCopula(Powers(rho, size), marginals, order),
          StudentTCopula(Powers(rho, size), kFreedom, marginals, order),
          Autoregression(rho, size)}) {
      std::vector<double> back(size);
      RC_ASSERT(map.Invert(Apply(map, u), back).ok());
      for (size_t i = 0; i < size; ++i) {
        RC_ASSERT(std::abs(back[i] - u[i]) < 1e-8);
      }
    }
  });
}

using MapFamily = std::function<InputMap(double rho)>;
using Statistic = std::function<double(Point first, Point second, double rho)>;

// The mean of a statistic of two independent draws, over random correlations.
Estimate MeanOf(Trial& trial, const MapFamily& family,
                const Statistic& statistic) {
  return MeasureMean(trial.Scaled(100), [&](int) {
    const double rho = trial.Draw(Real(0.3, 0.9));
    const InputMap map = family(rho);
    const size_t size = map.input_count();
    const std::vector<double> points = DrawPoints(map, 1000, trial.NewSeed());
    RunningMoments moments;
    for (size_t i = 0; i < points.size(); i += 2 * size) {
      moments.Add(statistic(Point(points).subspan(i, size),
                            Point(points).subspan(i + size, size), rho));
    }
    return moments.mean();
  });
}

void JointLaw(Trial& trial) {
  const auto check = [&](const char* name, const MapFamily& family,
                         const Statistic& statistic) {
    trial.Check(
        name, MeanOf(trial, family, statistic), {0},
        {"correlations 20% low",
         MeanOf(
             trial, [&](double rho) { return family(0.8 * rho); }, statistic)});
  };
  const Statistic covariance = [](Point x, Point, double rho) {
    return x[0] * x[2] - rho * rho;
  };
  check(
      "normal, Cholesky: covariance error",
      [](double rho) {
        return MultivariateNormal({0, 0, 0}, Powers(rho, 3),
                                  FactorOrder::kCholesky);
      },
      covariance);
  check(
      "normal, principal: covariance error",
      [](double rho) { return MultivariateNormal({0, 0, 0}, Powers(rho, 3)); },
      covariance);
  check(
      "conditional chain: covariance error",
      [](double rho) { return Autoregression(rho, 3); }, covariance);

  const Statistic kendall = [](Point x, Point y, double rho) {
    return ((x[0] - y[0]) * (x[1] - y[1]) > 0 ? 1 : -1) -
           2 * std::asin(rho) / std::numbers::pi;
  };
  const std::vector marginals(2, StudentT(kFreedom));
  const MapFamily gaussian = [&](double rho) {
    return GaussianCopula(Powers(rho, 2), marginals);
  };
  const MapFamily student = [&](double rho) {
    return StudentTCopula(Powers(rho, 2), kFreedom, marginals);
  };
  check("Gaussian copula: error in Kendall's tau", gaussian, kendall);
  check("t copula: error in Kendall's tau", student, kendall);

  // A bivariate t's squared Mahalanobis distance has a closed-form law.
  const Statistic radial = [](Point x, Point, double rho) {
    const double square =
        (x[0] * x[0] - 2 * rho * x[0] * x[1] + x[1] * x[1]) / (1 - rho * rho);
    return std::pow(std::pow(1 + square / kFreedom, -kFreedom / 2), 2) -
           1.0 / 3;
  };
  trial.Check("t copula: error in the radial law",
              MeanOf(trial, student, radial), {0},
              {"a Gaussian copula", MeanOf(trial, gaussian, radial)});
}

// Rows of three correlated values.
struct DataSet {
  size_t rows;
  std::vector<double> values;
};

DataSet DrawData(Trial& trial) {
  const size_t rows = trial.Draw(rc::gen::inRange<size_t>(2, 200));
  return {rows, DrawPoints(Autoregression(trial.Draw(Real(-0.9, 0.9)), 3), rows,
                           trial.NewSeed())};
}

void EqualProbabilities(Trial& trial) {
  for (const size_t components : {1, 2, 3}) {
    const auto chi_square = [&](double power) {
      return MeasureMean(trial.Scaled(100), [&](int) {
        constexpr size_t kDraws = 10000;
        const DataSet data = DrawData(trial);
        std::vector<double> uniforms(kDraws * components);
        Stream(trial.NewSeed()).Fill(uniforms);
        for (double& u : uniforms) u = std::pow(u, power);
        const std::vector<double> drawn =
            Apply(PcaMap(data.values, 3, components), uniforms);
        std::map<double, double> counts;
        for (size_t i = 0; i < drawn.size(); i += 3) ++counts[drawn[i]];
        const auto rows = static_cast<double>(data.rows);
        double sum = -static_cast<double>(kDraws);
        for (const auto& [row, count] : counts) {
          sum += count * count * rows / kDraws;
        }
        return (sum - (rows - 1)) / std::sqrt(2 * (rows - 1));
      });
    };
    trial.Check(absl::StrCat("r = ", components, ": standardised chi-square"),
                chi_square(1), {0}, {"u^1.1 for u", chi_square(1.1)});
  }
}

void NeverRaisesVariance(Trial& trial) {
  constexpr size_t kSize = 16;
  constexpr int kRepeats = 50;
  for (const size_t components : {1, 3}) {
    // The integrand is unrelated to the ordering, which is the worst case.
    const auto ratio = [&](size_t distinct) {
      return MeasureMean(trial.Scaled(400), [&](int) {
        const DataSet data = DrawData(trial);
        const InputMap map = PcaMap(data.values, 3, components);
        const auto moments_of = [](const std::vector<double>& rows) {
          RunningMoments moments;
          for (size_t i = 0; i < rows.size(); i += 3) {
            moments.Add(std::sin(1000 * rows[i]));
          }
          return moments;
        };
        const RunningMoments all = moments_of(data.values);
        double squares = 0;
        std::vector<double> uniforms(distinct * components);
        for (int repeat = 0; repeat < kRepeats; ++repeat) {
          NestedGrid(components, trial.NewSeed()).Fill(0, uniforms);
          squares +=
              std::pow(moments_of(Apply(map, uniforms)).mean() - all.mean(), 2);
        }
        return squares / kRepeats /
               (all.variance() * (1 - 1 / static_cast<double>(data.rows)) /
                kSize);
      });
    };
    trial.Check(absl::StrCat("r = ", components, ": variance over iid's"),
                ratio(kSize), {1, Relation::kAtMost},
                {"each point used twice", ratio(kSize / 2)});
  }
}

// With as many components as the data has directions, the map is as good as a
// smooth one until the cells hold only a few rows.
void PcaVarianceOrder(Trial& trial) {
  constexpr size_t kRows = 1 << 15;
  const auto slope = [&](size_t components) {
    return MeasureMean(trial.Scaled(20), [&](int) {
      // A filled rectangle, along the diagonal.
      std::vector<double> rows(2 * kRows);
      Stream(trial.NewSeed()).Fill(rows);
      const double width = trial.Draw(Real(0.3, 0.7));
      RunningMoments all;
      for (size_t i = 0; i < rows.size(); i += 2) {
        const double across = width * rows[i + 1];
        rows[i + 1] = rows[i] - across;
        rows[i] += across;
        all.Add(rows[i] - rows[i + 1]);
      }
      const InputMap map = PcaMap(rows, 2, components);
      const std::vector<double> sizes = Geometric(8, 4, 4);
      std::vector<double> squares(sizes.size());
      for (int repeat = 0; repeat < 100; ++repeat) {
        std::vector<double> uniforms(512 * components);
        NestedGrid(components, trial.NewSeed()).Fill(0, uniforms);
        const std::vector<double> drawn = Apply(map, uniforms);
        RunningMoments moments;
        for (size_t i = 0, row = 0; i < sizes.size(); ++i) {
          for (; static_cast<double>(row) < sizes[i]; ++row) {
            moments.Add(drawn[2 * row] - drawn[2 * row + 1]);
          }
          squares[i] += std::pow(moments.mean() - all.mean(), 2);
        }
      }
      return LogLogSlope(sizes, squares);
    });
  };
  // The last cells hold 128 rows, so their widths vary by about a tenth.
  trial.Check("r = 2, along the second component", slope(2),
              {-2, Relation::kEqual, 0.01},
              {"the first component alone", slope(1)});
}

}  // namespace

std::vector<Claim> MapClaims() {
  return {
      {"rosenblatt_maps_invert", "classical", Invert},
      {"rosenblatt_maps_have_the_joint_law", "classical", JointLaw},
      {"pca_map_gives_rows_equal_probability", "by construction",
       EqualProbabilities},
      {"pca_map_never_raises_the_variance", "classical", NeverRaisesVariance},
      {"pca_map_variance_order", "classical", PcaVarianceOrder}};
}

}  // namespace stratopt
