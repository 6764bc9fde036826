// The cost of models and their subproblems.

#include <vector>

#include "benchmark/benchmark.h"
#include "stratopt/models/dense_subproblem.h"
#include "stratopt/models/diagonal_subproblem.h"
#include "stratopt/models/interpolation_set.h"

namespace stratopt {
namespace {

void DiagonalFit(benchmark::State& state) {
  std::vector<AxisProbe> probes;
  for (const double increase : Vector(Vector::Random(2 * state.range(0)))) {
    probes.push_back({probes.size() % 2 == 0 ? 1.0 : -1.0, increase});
  }
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(FitDiagonalModel(probes));
  }
}
BENCHMARK(DiagonalFit)->Arg(13)->Arg(1000);

// Half the axes are concave, and the box cuts into the ball.
void DiagonalSubproblem(benchmark::State& state) {
  const int64_t dimension = state.range(0);
  const DiagonalModel model = {Vector::Random(dimension),
                               Vector::Random(dimension)};
  const Box box = {-Vector::Random(dimension).cwiseAbs(),
                   Vector::Random(dimension).cwiseAbs()};
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(SolveDiagonalSubproblem(model, 1, box));
  }
}
BENCHMARK(DiagonalSubproblem)->Arg(13)->Arg(1000);

void DenseSubproblem(benchmark::State& state) {
  const int64_t dimension = state.range(0);
  const Matrix square = Matrix::Random(dimension, dimension);
  const QuadraticModel model = {Vector::Random(dimension),
                                square + square.transpose()};
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(
        SolveDenseSubproblem(model, 1, Box::Unbounded(dimension)));
  }
}
BENCHMARK(DenseSubproblem)->Arg(13)->Arg(40);

// A new quadratic set that adopts d old points.
void PoisedSet(benchmark::State& state) {
  const int64_t dimension = state.range(0);
  std::vector<Vector> old(dimension);
  for (Vector& point : old) {
    point = 0.9 * Vector::Random(dimension).normalized();
  }
  for ([[maybe_unused]] auto step : state) {
    InterpolationSet set(Degree::kQuadratic, 1, Box::Unbounded(dimension));
    benchmark::DoNotOptimize(set.Adopt(old, 4));
  }
}
BENCHMARK(PoisedSet)->Arg(2)->Arg(13)->Arg(40)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace stratopt

BENCHMARK_MAIN();
