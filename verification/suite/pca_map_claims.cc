#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"
#include "stratopt/sampling/multivariate_normal.h"
#include "stratopt/sampling/nested_grid.h"
#include "stratopt/sampling/pca_map.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/verification/suite/claims.h"
#include "stratopt/verification/suite/laws.h"

namespace stratopt {
namespace {

// Rows of correlated values, with more columns than any check has components.
struct DataSet {
  size_t rows;
  size_t columns;
  std::vector<double> values;
};

DataSet DrawData(Trial& trial) {
  const size_t rows = trial.Draw(Count(2, 200));
  const NormalLaw law = trial.Draw(RandomNormalLaw(4, 6));
  return {rows, law.mean.size(),
          DrawPoints(MultivariateNormal(law.mean, law.covariance), rows,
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
            Apply(PcaMap(data.values, data.columns, components), uniforms);
        std::map<double, double> counts;
        for (size_t i = 0; i < drawn.size(); i += data.columns) {
          ++counts[drawn[i]];
        }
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
        const InputMap map = PcaMap(data.values, data.columns, components);
        const auto moments_of = [&](const std::vector<double>& rows) {
          RunningMoments moments;
          for (size_t i = 0; i < rows.size(); i += data.columns) {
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

// A filled line or rectangle in many columns, each with its own origin and unit
// and a little noise of its own. Columns come in pairs, a + w b and a - w b for
// uniform a and b, so that those two are the principal components.
DataSet DrawFlat(Trial& trial, size_t rows, size_t columns, bool rectangle) {
  const std::vector<double> widths = trial.Draw(Reals(columns / 2, 0.3, 0.7));
  const std::vector<double> origins = trial.Draw(Reals(columns, -100, 100));
  std::vector<double> units = trial.Draw(Reals(columns, -3, 3));
  for (double& unit : units) unit = std::exp(unit);
  Stream stream(trial.NewSeed());
  DataSet data = {rows, columns};
  data.values.reserve(rows * columns);
  for (size_t row = 0; row < rows; ++row) {
    const double along = stream.Uniform();
    const double across = rectangle ? stream.Uniform() : 0;
    for (size_t i = 0; i < columns; ++i) {
      const double value = along + 1e-5 * stream.Uniform() +
                           (i % 2 == 0 ? 1 : -1) * widths[i / 2] * across;
      data.values.push_back(origins[i] + units[i] * value);
    }
  }
  return data;
}

// Of the squared error in the first column's mean, against the sample size.
double PcaSlope(Trial& trial, const DataSet& data, size_t components,
                Sampler sampler) {
  RunningMoments all;
  for (size_t row = 0; row < data.rows; ++row) {
    all.Add(data.values[row * data.columns]);
  }
  const InputMap map = PcaMap(data.values, data.columns, components);
  // The last cells hold 128 rows.
  std::vector<double> sizes = Geometric(8, 4, 4);
  std::erase_if(sizes, [&](double size) {
    return 64 * size > static_cast<double>(data.rows);
  });
  std::vector<double> squares(sizes.size());
  for (int repeat = 0; repeat < 100; ++repeat) {
    std::vector<double> uniforms(static_cast<size_t>(sizes.back()) *
                                 components);
    MakeStratifier(sampler, components, trial.NewSeed())->Fill(0, uniforms);
    const std::vector<double> drawn = Apply(map, uniforms);
    RunningMoments moments;
    for (size_t i = 0, row = 0; i < sizes.size(); ++i) {
      for (; static_cast<double>(row) < sizes[i]; ++row) {
        moments.Add(drawn[row * data.columns]);
      }
      squares[i] += std::pow(moments.mean() - all.mean(), 2);
    }
  }
  return LogLogSlope(sizes, squares);
}

// With as many components as the data has directions, the map is as good as a
// smooth one until the cells hold only a few rows.
void PcaVarianceOrder(Trial& trial) {
  const auto slope = [&](size_t columns, size_t directions, size_t components,
                         Sampler sampler = Sampler::kStratified) {
    return MeasureMean(trial.Scaled(20), [&](int) {
      return PcaSlope(trial,
                      DrawFlat(trial, columns < 100 ? 1 << 15 : 1 << 13,
                               columns, directions == 2),
                      components, sampler);
    });
  };
  // The last cells' widths vary by about a tenth.
  constexpr double kAllowance = 0.01;
  trial.Check("r = 1, for a line in 6 columns", slope(6, 1, 1),
              {-3, Relation::kEqual, kAllowance},
              {"iid points in its place", slope(6, 1, 1, Sampler::kIid)});
  const Control control = {"the first component alone", slope(6, 2, 1)};
  // The map finds the components of wide data by another method.
  for (const size_t columns : {6, 302}) {
    trial.Check(absl::StrCat("r = 2, for a rectangle in ", columns, " columns"),
                slope(columns, 2, 2), {-2, Relation::kEqual, kAllowance},
                control);
  }
}

}  // namespace

std::vector<Claim> PcaMapClaims() {
  return {
      {"pca_map_gives_rows_equal_probability", "by construction",
       EqualProbabilities},
      {"pca_map_never_raises_the_variance", "classical", NeverRaisesVariance},
      {"pca_map_variance_order", "classical", PcaVarianceOrder}};
}

}  // namespace stratopt
