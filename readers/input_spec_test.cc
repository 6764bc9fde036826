#include "stratopt/readers/input_spec.h"

#include "stratopt/base/testing.h"

namespace stratopt {
namespace {

TEST(ParseInputSpec, ReadsTermsAndCounts) {
  const auto marginals =
      ParseInputSpec("Normal(5, 1), uniform(2,4) * 3").value();
  ASSERT_EQ(marginals.size(), 4);
  EXPECT_EQ(marginals[0].Quantile(0.5), 5);
  EXPECT_EQ(marginals[3].Quantile(0.5), 3);
}

TEST(ParseInputSpec, NamesEachMistake) {
  EXPECT_THAT(ParseInputSpec("nromal(0,1)"), FailsWith("did you mean normal?"));
  EXPECT_THAT(ParseInputSpec("normal(0)"),
              FailsWith("normal(mean, deviation)"));
  EXPECT_THAT(ParseInputSpec("normal(0,-1)"), FailsWith("deviation must be"));
  EXPECT_THAT(ParseInputSpec("normal(0,1"),
              FailsWith("expected a distribution"));
  EXPECT_THAT(ParseInputSpec("normal(0,1),"),
              FailsWith("expected a distribution"));
  EXPECT_THAT(ParseInputSpec("normal(0,1)*0"), FailsWith("count"));
  EXPECT_THAT(ParseInputSpec("normal(0,1) normal(0,1)"), FailsWith("comma"));
  EXPECT_THAT(ParseInputSpec("normal(0,1)*99999999999"), FailsWith("limit"));
}

}  // namespace
}  // namespace stratopt
