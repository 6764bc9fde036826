#include "stratopt/solvers/ask_tell.h"

#include <vector>

#include "stratopt/solvers/gdds/gdds.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

double Simulate(std::span<const double> x, int32_t seed) {
  return Bowl(x) + x[0] * Stream(seed).Normal();
}

Problem Seeded() {
  return {.objective =
              [](std::span<const double> x, Scenario& scenario) {
                return Simulate(x, scenario.seed());
              },
          .start = {3, 4}};
}

// Answers each batch backwards, up to `limit` calls in all.
int Answer(AskTell& run, int limit = 1000) {
  int count = 0;
  while (!run.done()) {
    const std::vector<AskTell::Request> requests = run.Ask();
    for (const AskTell::Request& request :
         std::vector(requests.rbegin(), requests.rend())) {
      if (count == limit) return count;
      ++count;
      EXPECT_TRUE(run.Tell(request.id, Simulate(request.x, request.seed)).ok());
    }
  }
  return count;
}

TEST(AskTell, GivesTheResultOfMinimizeInAnyOrder) {
  AskTell run({.start = {3, 4}}, Gdds(), {.budget = 500});
  Answer(run);
  EXPECT_EQ(run.result()->x, Minimize(Seeded(), Gdds(), {.budget = 500})->x);
  EXPECT_THAT(run.Ask(), testing::IsEmpty());
}

TEST(AskTell, JournalsEachAnswerEvenInAnUnfinishedBatch) {
  const Options options = {.budget = 500,
                           .journal = {testing::TempDir() + "/ask_tell"}};
  {
    AskTell first(Seeded(), Gdds(), options);
    Answer(first, 104);
    first.Stop();
    EXPECT_EQ(first.result()->termination, Termination::kCancelled);
  }
  AskTell second(Seeded(), Gdds(), options);
  const int rest = Answer(second);
  // One of them only checked the model.
  EXPECT_EQ(second.result()->oracle_calls, 104 + rest - 1);
  EXPECT_EQ(second.result()->estimate,
            Minimize(Seeded(), Gdds(), {.budget = 500})->estimate);
}

TEST(AskTell, TakesSeveralOutputs) {
  Problem problem = {.start = {3, 4}, .outputs = {"cost", "load"}};
  AskTell run(problem, Gdds(), {.budget = 60});
  while (!run.done()) {
    for (const AskTell::Request& request : run.Ask()) {
      EXPECT_THAT(run.Tell(request.id, 1),
                  FailsWith("was told 1 outputs, but the problem has 2"));
      EXPECT_TRUE(
          run.TellOutputs(request.id,
                          {{Simulate(request.x, request.seed), request.x[1]}})
              .ok());
    }
  }
  problem.objective = [](std::span<const double> x, Scenario& scenario) {
    scenario.SetOutputs({x[1]});
    return Simulate(x, scenario.seed());
  };
  EXPECT_EQ(run.result()->x, Minimize(problem, Gdds(), {.budget = 60})->x);
  EXPECT_EQ(run.result()->outputs[1].estimate, run.result()->x[1]);
}

TEST(AskTell, RefusesMisuse) {
  AskTell run(Seeded(), Gdds(), {.budget = 500});
  const int64_t id = run.Ask().at(0).id;
  EXPECT_THAT(run.Ask(), testing::IsEmpty());
  EXPECT_THAT(run.result(), FailsWith("still waiting"));
  EXPECT_THAT(run.Tell(id + 1000, 0), FailsWith("not waiting"));
  EXPECT_TRUE(run.Tell(id, 0).ok());
  EXPECT_THAT(run.Tell(id, 0), FailsWith("not waiting"));
  EXPECT_THAT(AskTell(Seeded(), Gdds(), {}).result(), FailsWith("budget"));
}

}  // namespace
}  // namespace stratopt
