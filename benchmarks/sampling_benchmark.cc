// The cost of streams, stratifiers and maps.

#include <malloc.h>

#include <fstream>
#include <string>
#include <vector>

#include "benchmark/benchmark.h"
#include "boost/math/distributions/normal.hpp"
#include "stratopt/sampling/copula.h"
#include "stratopt/sampling/multivariate_normal.h"
#include "stratopt/sampling/pca_map.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

constexpr size_t kBatch = 4096;

// Times `transform` on batches of uniforms, and reports values per second.
template <typename Transform>
void TimeBatches(benchmark::State& state, Transform transform) {
  std::vector<double> uniforms(kBatch);
  std::vector<double> values;
  Stream(0).Fill(uniforms);
  for ([[maybe_unused]] auto step : state) {
    values = uniforms;
    transform(values);
    benchmark::DoNotOptimize(values.data());
  }
  state.SetItemsProcessed(state.iterations() * static_cast<int64_t>(kBatch));
}

void UniformsSingly(benchmark::State& state) {
  Stream stream(0);
  TimeBatches(state, [&](std::span<double> values) {
    for (double& value : values) value = stream.Uniform();
  });
}
BENCHMARK(UniformsSingly);

void UniformsInBatches(benchmark::State& state) {
  Stream stream(0);
  TimeBatches(state, [&](std::span<double> values) { stream.Fill(values); });
}
BENCHMARK(UniformsInBatches);

void BoostNormalQuantile(benchmark::State& state) {
  namespace math = boost::math;
  const math::normal_distribution<
      double, math::policies::policy<math::policies::promote_double<false>>>
      normal;
  TimeBatches(state, [&](std::span<double> values) {
    for (double& value : values) value = quantile(normal, value);
  });
}
BENCHMARK(BoostNormalQuantile);

void BatchNormalQuantile(benchmark::State& state) {
  TimeBatches(state, NormalQuantiles);
}
BENCHMARK(BatchNormalQuantile);

void BatchExponentialQuantile(benchmark::State& state) {
  TimeBatches(state, ExponentialQuantiles);
}
BENCHMARK(BatchExponentialQuantile);

// A new sample of 16,384 points each time, so that set-up is counted.
void Points(benchmark::State& state, Sampler sampler) {
  constexpr int64_t kSize = 16384;
  const int64_t dimension = state.range(0);
  const int64_t chunk = dimension < 100 ? 1024 : 64;
  std::vector<double> points(chunk * dimension);
  uint64_t seed = 0;
  for ([[maybe_unused]] auto step : state) {
    const auto stratifier = MakeStratifier(sampler, dimension, seed++);
    for (int64_t first = 0; first < kSize; first += chunk) {
      stratifier->Fill(first, points);
    }
    benchmark::DoNotOptimize(points.data());
  }
  state.SetItemsProcessed(state.iterations() * kSize);
}

void Dimensions(benchmark::internal::Benchmark* family) {
  family->ArgName("q")->ArgsProduct({{1, 2, 13, 100, 1000}});
}
BENCHMARK_CAPTURE(Points, iid, Sampler::kIid)->Apply(Dimensions);
BENCHMARK_CAPTURE(Points, stratified, Sampler::kStratified)->Apply(Dimensions);
BENCHMARK_CAPTURE(Points, sobol, Sampler::kSobol)->Apply(Dimensions);
BENCHMARK_CAPTURE(Points, lhs, Sampler::kLatinHypercube)->Apply(Dimensions);

MatrixRows HalfCorrelation() {
  MatrixRows matrix(8, std::vector(8, 0.5));
  for (size_t i = 0; i < matrix.size(); ++i) matrix[i][i] = 1;
  return matrix;
}

void Map(benchmark::State& state, const InputMap& map) {
  std::vector<double> inputs(kBatch);
  TimeBatches(state,
              [&](std::span<double> uniforms) { map.Apply(uniforms, inputs); });
}
BENCHMARK_CAPTURE(Map, independent_normals,
                  Independent(std::vector(8, Normal(0, 1))));
BENCHMARK_CAPTURE(Map, multivariate_normal,
                  MultivariateNormal(std::vector(8, 0.0), HalfCorrelation()));
BENCHMARK_CAPTURE(Map, gaussian_copula,
                  GaussianCopula(HalfCorrelation(),
                                 std::vector(8, Exponential(1))));
BENCHMARK_CAPTURE(Map, t_copula,
                  StudentTCopula(HalfCorrelation(), 5,
                                 std::vector(8, Exponential(1))));

// From Linux's accounting of this process.
double Kilobytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == field) status >> kilobytes;
  }
  return kilobytes;
}

// The counter is the peak memory, the matrix included, over the matrix's size.
void BuildPcaMap(benchmark::State& state) {
  constexpr size_t kColumns = 20;
  for ([[maybe_unused]] auto step : state) {
    state.PauseTiming();
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
    const double before = Kilobytes("VmRSS:");
    std::vector<double> values(state.range(0) * kColumns);
    Stream(0).Fill(values);
    const double matrix =
        static_cast<double>(values.size() * sizeof(double)) / 1024;
    state.ResumeTiming();
    const InputMap map = PcaMap(std::move(values), kColumns, state.range(1));
    state.counters["memory/matrix"] = (Kilobytes("VmHWM:") - before) / matrix;
  }
}
BENCHMARK(BuildPcaMap)
    ->ArgNames({"rows", "components"})
    ->ArgsProduct({{100'000, 1'000'000}, {1, 3}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace stratopt

BENCHMARK_MAIN();
