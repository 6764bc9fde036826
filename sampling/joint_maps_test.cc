#include <cmath>
#include <vector>

#include "rapidcheck.h"
#include "stratopt/base/testing.h"
#include "stratopt/sampling/conditional_chain.h"
#include "stratopt/sampling/copula.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/sampling/multivariate_normal.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

MatrixRows RandomCorrelation(size_t size, uint64_t seed) {
  Stream stream(seed, 1);
  std::vector<double> loadings(size);
  for (double& loading : loadings) loading = stream.Uniform(-0.95, 0.95);
  MatrixRows matrix(size, std::vector<double>(size));
  for (size_t i = 0; i < size; ++i) {
    for (size_t j = 0; j < size; ++j) {
      matrix[i][j] = i == j ? 1 : loadings[i] * loadings[j];
    }
  }
  return matrix;
}

std::vector<double> Draw(const InputMap& map, size_t count) {
  std::vector<double> uniforms(count * map.uniform_count());
  std::vector<double> inputs(count * map.input_count());
  Stream(3).Fill(uniforms);
  map.Apply(uniforms, inputs);
  return inputs;
}

template <typename Statistic>
void ExpectMean(const InputMap& map, Statistic statistic, double expected) {
  ASSERT_EQ(map.input_count(), 2) << map.status();
  const std::vector<double> inputs = Draw(map, 40000);
  RunningMoments moments;
  for (size_t i = 0; i < inputs.size(); i += 2) {
    moments.Add(statistic(inputs[i], inputs[i + 1]));
  }
  EXPECT_NEAR(moments.mean(), expected,
              kSigmas * moments.estimate().standard_error());
}

TEST(JointMaps, InvertAndIgnoreTheirPlaceInABatch) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    const size_t size = *rc::gen::inRange(1, 8);
    const MatrixRows matrix = RandomCorrelation(size, seed);
    const FactorOrder order =
        *rc::gen::element(FactorOrder::kCholesky, FactorOrder::kPrincipal);
    const std::vector marginals(size, Exponential(2));
    for (const InputMap& map :
         {MultivariateNormal(std::vector(size, 3.0), matrix, order),
          GaussianCopula(matrix, marginals, order),
          StudentTCopula(matrix, 4, marginals, order)}) {
      std::vector<double> u(3 * size);
      std::vector<double> inputs(u.size());
      std::vector<double> back(u.size());
      Stream(seed).Fill(u);
      map.Apply(u, inputs);
      RC_ASSERT(map.Invert(inputs, back).ok());
      for (size_t i = 0; i < u.size(); ++i) {
        RC_ASSERT(std::abs(back[i] - u[i]) < 1e-9);
      }
      std::vector<double> alone(size);
      map.Apply(std::span(u).subspan(size, size), alone);
      RC_ASSERT(alone == std::vector(&inputs[size], &inputs[2 * size]));
    }
  }));
}

TEST(MultivariateNormal, HasItsCovarianceInEitherOrder) {
  for (const FactorOrder order :
       {FactorOrder::kCholesky, FactorOrder::kPrincipal}) {
    const InputMap map =
        MultivariateNormal({1, 2}, {{4e10, -1.2}, {-1.2, 1e-10}}, order);
    ExpectMean(map, [](double a, double b) { return (a - 1) * (b - 2); }, -1.2);
    ExpectMean(map, [](double, double b) { return (b - 2) * (b - 2); }, 1e-10);
  }
}

TEST(MultivariateNormal, PrincipalOrderGivesTheFirstUniformTheWidestAxis) {
  std::vector<double> inputs(2);
  MultivariateNormal({0, 0}, {{1, 0}, {0, 9}})
      .Apply({{Normal(0, 1).Cdf(1), 0.5}}, inputs);
  EXPECT_NEAR(inputs[0], 0, 1e-12);
  EXPECT_NEAR(inputs[1], 3, 1e-12);
}

TEST(Copulas, KeepTheirMarginalsAndHaveTheRightDependence) {
  const MatrixRows matrix = {{1, 0.5}, {0.5, 1}};
  const std::vector marginals = {Uniform(0, 1), Exponential(2)};
  for (const InputMap& map : {GaussianCopula(matrix, marginals),
                              StudentTCopula(matrix, 2, marginals)}) {
    ExpectMean(map, [](double, double b) { return b; }, 2);
    // Sheppard's formula holds for every elliptical law.
    ExpectMean(
        map, [](double a, double b) { return a < 0.5 && b < 2 * std::log(2); },
        1.0 / 3);
  }
}

TEST(Copulas, AcceptPerfectCorrelation) {
  const std::vector<double> inputs = Draw(
      GaussianCopula({{1, -1}, {-1, 1}}, std::vector(2, Uniform(0, 1))), 1);
  EXPECT_NEAR(inputs.at(0) + inputs.at(1), 1, 1e-12);
}

TEST(Copulas, RefuseWhatIsNotACorrelationMatrixWithTheReason) {
  const auto status = [](const MatrixRows& matrix) {
    return GaussianCopula(matrix, std::vector(3, Normal(0, 1))).status();
  };
  EXPECT_THAT(status({{1, 0}}), FailsWith("not square"));
  EXPECT_THAT(status({{1, 0}, {0, 2}}), FailsWith("row 2, column 2 is 2"));
  EXPECT_THAT(status({{1, 0.2}, {0.3, 1}}), FailsWith("not symmetric"));
  EXPECT_THAT(status({{1, 2}, {2, 1}}), FailsWith("outside [-1, 1]"));
  EXPECT_THAT(status({{1, NAN}, {0, 1}}), FailsWith("nan"));
  EXPECT_THAT(status({{1, 0}, {0, 1}}), FailsWith("there are 3 inputs"));
  EXPECT_THAT(status({{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}}),
              FailsWith("least eigenvalue is -0.8"));
}

TEST(ConditionalChain, ConditionsOnEarlierInputsAndInvertsIfItCan) {
  using Earlier = std::span<const double>;
  std::vector<Conditional> chain = {
      {[](double u, Earlier) { return 4 * u; },
       [](double x, Earlier) { return x / 4; }},
      {[](double u, Earlier before) { return before[0] * u; },
       [](double x, Earlier before) { return x / before[0]; }}};
  ExpectMean(ConditionalChain(chain), [](double, double b) { return b; }, 1);
  std::vector<double> u(4);
  ASSERT_TRUE(ConditionalChain(chain).Invert({{2, 1, 1, 0.25}}, u).ok());
  EXPECT_THAT(u, testing::ElementsAre(0.5, 0.5, 0.25, 0.25));
  chain[1].cdf = nullptr;
  EXPECT_THAT(ConditionalChain(chain).Invert({{2, 1}}, u),
              FailsWith("no inverse"));
}

}  // namespace
}  // namespace stratopt
