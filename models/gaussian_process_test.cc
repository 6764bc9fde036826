#include "stratopt/models/gaussian_process.h"

#include "gtest/gtest.h"

namespace stratopt::internal {
namespace {

TEST(GaussianProcess, LendsOneCategorysCurveToAnother) {
  constexpr int kPoints = 16;
  const auto truth = [](double x, double category) {
    return std::sin(3 * x) + category;
  };
  GaussianProcess::Data data = {
      Matrix(2, kPoints), Vector(kPoints), Vector::Ones(kPoints),
      Eigen::VectorXi::LinSpaced(kPoints, 0, kPoints - 1)};
  for (int i = 0; i < kPoints; ++i) {
    // The second category is called only in the lower half.
    data.points.col(i) << (i < 12 ? i / 11.0 : (i - 12) / 6.0), i < 12 ? 0 : 1;
    data.values[i] = truth(data.points(0, i), data.points(1, i));
  }
  Mask categorical(2);
  categorical << false, true;
  GaussianProcess process(categorical);
  process.Fit(data, 60, /*noisy=*/false);
  Matrix points(2, 2);
  points << 0.85, 0.85, 0, 1;
  const GaussianProcess::Forecast forecast = process.Predict(points);
  EXPECT_NEAR(forecast.means[0], truth(0.85, 0), 0.01);
  EXPECT_NEAR(forecast.means[1], truth(0.85, 1), 0.2);
  EXPECT_GT(forecast.deviations[1], 2 * forecast.deviations[0]);
}

}  // namespace

}  // namespace stratopt::internal
