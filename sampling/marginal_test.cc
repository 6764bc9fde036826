#include "stratopt/sampling/marginal.h"

#include <cmath>
#include <vector>

#include "stratopt/base/testing.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

TEST(Marginal, HasTheStatedParameters) {
  EXPECT_EQ(Uniform(2, 6).Quantile(0.25), 3);
  EXPECT_NEAR(Normal(1, 2).Quantile(0.975), 1 + 2 * 1.959963984540054, 1e-13);
  EXPECT_NEAR(Lognormal(1, 2).Quantile(0.975),
              std::exp(1 + 2 * 1.959963984540054), 1e-10);
  EXPECT_NEAR(Exponential(3).Quantile(0.5), 3 * std::log(2), 1e-14);
}

TEST(Independent, AppliesEachMarginalToItsColumnAndInverts) {
  const Marginal repeated = Exponential(2);
  const std::vector<Marginal> marginals = {Normal(1, 2), repeated, repeated,
                                           Lognormal(0, 1), Uniform(-1, 1)};
  const InputMap map = Independent(marginals);
  std::vector<double> uniforms(500);
  std::vector<double> inputs(500);
  std::vector<double> recovered(500);
  Stream(0).Fill(uniforms);
  map.Apply(uniforms, inputs);
  ASSERT_TRUE(map.Invert(inputs, recovered).ok());
  for (size_t i = 0; i < uniforms.size(); ++i) {
    EXPECT_EQ(inputs[i], marginals[i % 5].Quantile(uniforms[i]));
    EXPECT_NEAR(recovered[i], uniforms[i], 1e-14);
  }
}

TEST(Independent, NamesTheBadInputAndParameter) {
  EXPECT_THAT(Independent({Normal(0, 1), Normal(0, -1)}).status(),
              FailsWith("input 2: normal: deviation must be positive"));
  EXPECT_THAT(Uniform(1, 1).status(), FailsWith("must be below high"));
  EXPECT_THAT(Exponential(NAN).status(), FailsWith("mean"));
}

}  // namespace
}  // namespace stratopt
