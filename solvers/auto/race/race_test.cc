// Playoffs, and the searches that compete through it.

#include "stratopt/solvers/auto/race/race.h"

#include <cmath>
#include <vector>

#include "stratopt/solvers/auto/common/testing.h"
#include "stratopt/solvers/auto/race/playoff.h"

namespace stratopt::internal {
namespace {

using Point = std::span<const double>;

Vector At(double x) { return Vector{{x}}; }

// The share of seeds on which `wanted` is selected.
double Share(const Problem& problem, const std::vector<Vector>& points,
             int64_t calls, double errors, size_t wanted) {
  constexpr int kSeeds = 400;
  int count = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    WithContext(problem, {.budget = 1000, .seed = seed}, [&](Context& context) {
      const int64_t before = context.calls();
      count += Finish(context, Playoff(context, points, calls, errors)).best ==
                       wanted
                   ? 1
                   : 0;
      EXPECT_LE(context.calls() - before, calls);
    });
  }
  return count / static_cast<double>(kSeeds);
}

double Error(double share) { return std::sqrt(share * (1 - share) / 400); }

TEST(Playoff, FindsTheBestOfEightInNoise) {
  std::vector<Vector> points;
  for (const double x : {3.0, 2.5, 2.0, 2.2, 0.0, 1.0, -0.2, -1.0}) {
    points.push_back(At(x));
  }
  EXPECT_GT(Share(WithNoise(Bowl, 1, {3}), points, 200, 0, 5),
            0.85 + kSigmas * Error(0.85));
}

TEST(Playoff, SeldomDeposesAnEqualIncumbent) {
  EXPECT_GT(Share(WithNoise(Bowl, 1, {3}), {At(0), At(2)}, 60, 2, 0),
            0.85 + kSigmas * Error(0.85));
}

TEST(Playoff, CancelsCommonNoise) {
  const auto loud = [](Point x, Scenario& scenario) {
    return Bowl(x) + 1e3 * Normal(scenario);
  };
  EXPECT_EQ(Share(Undeclared(loud, {3}), {At(1.1), At(1)}, 8, 2, 1), 1);
}

TEST(Playoff, DropsAPointWhoseCallsFail) {
  const auto fails = [](Point x, Scenario& scenario) {
    return x[0] < 1.5 ? NAN : Bowl(x) + Normal(scenario);
  };
  EXPECT_EQ(Share(Undeclared(fails, {3}), {At(1), At(2)}, 40, 2, 1), 1);
}

double TwoWells(Point x, Scenario&) {
  return std::min(std::pow(x[0] - 2, 2) + 1, std::pow(x[0] - 8, 2));
}

TEST(LocalSearch, TakesTheSamePathHoweverOftenItIsPaused) {
  const auto path = [](int64_t calls) {
    std::vector<double> answers;
    WithContext(
        WithNoise(Bowl, 0.1, {3, 4}), {.budget = 2000}, [&](Context& context) {
          std::optional<LocalSearch> search;
          search.emplace(context, Start{context.search.space().start()}, [&] {
            answers.push_back(search->candidate().point.x[0]);
          });
          while (context.running()) Finish(context, search->Advance(calls));
        });
    return answers;
  };
  EXPECT_GT(path(1).size(), 50);
  EXPECT_EQ(path(1), path(10000));
}

TEST(Race, ChangesItsLeaderOnlyForABetterSearch) {
  WithContext(Within(Undeclared(TwoWells, {1}), 0, 10), {.budget = 1000},
              [](Context& context) {
                Race race(context);
                const auto challenge = [&](double x) {
                  return Finish(context, race.Challenge({At(x), At(0.1)}, 1e-6,
                                                        /*distant=*/true));
                };
                race.Lead({At(1), At(0.1)});
                Finish(context, race.leader().Advance(1000));
                EXPECT_EQ(challenge(3), Outcome::kTied);
                EXPECT_EQ(challenge(9.5), Outcome::kWon);
                Finish(context, race.leader().Advance(1000));
                EXPECT_EQ(challenge(0.5), Outcome::kLost);
                EXPECT_NEAR(race.Answer().point.x[0], 8, 1e-6);
              });
}

}  // namespace
}  // namespace stratopt::internal
