#include <filesystem>
#include <memory>
#include <string>

#include "stratopt/solvers/auto/auto.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using ::testing::HasSubstr;
using Point = std::span<const double>;

// A later revision of `auto`, which first calls a point of its own.
Solver Revised(const Solver& solver, double step) {
  SolverDefinition revised = solver.definition();
  ++revised.revision;
  revised.run = [run = revised.run, step](Search& search) {
    Sample aside =
        search.evaluator().NewSample(search.space().start().array() + step);
    return search.evaluator().Grow(aside, 1) ? run(search)
                                             : search.Interruption();
  };
  return Solver(std::make_shared<const SolverDefinition>(revised));
}

// The gap of the model in testdata/journals.
double Gap(Point x) { return std::pow(x[0] - 3, 2) + std::pow(x[1] + 1, 2); }

struct Fixture {
  std::string name;
  int64_t budget;
};

class ReleasedJournal : public testing::TestWithParam<Fixture> {
 protected:
  void SetUp() override {
    journal_path = testing::TempDir() + "/" + GetParam().name;
    std::filesystem::remove(journal_path);
    std::filesystem::copy_file(
        "solvers/testdata/journals/" + GetParam().name + ".journal",
        journal_path);
    std::filesystem::permissions(journal_path,
                                 std::filesystem::perms::owner_all);
    stored = std::ssize(journal::ReadHistory(journal_path)->calls);
  }

  static bool Is(const char* kind) { return GetParam().name.ends_with(kind); }

  static Solver Today() {
    return Is("5be6f1c-batched") ? Auto({.scenarios = 4}) : Auto();
  }

  Problem MakeProblem() {
    Problem problem = {
        .objective =
            [this](Point x, Scenario& scenario) {
              ++new_calls;
              Stream& stream = scenario.stream();
              const double draw =
                  Is("exact") ? kExactDraw : stream.Normal(3, 1);
              if (Is("constrained")) {
                scenario.SetOutputs({x[0] + stream.Normal(0, 0.3)});
              }
              return std::pow(x[0] - draw, 2) + std::pow(x[1] + 1, 2);
            },
        .start = {1, 2},
        .noise = Noise::kDetect};
    if (Is("constrained")) {
      problem.lower = {-9};
      problem.upper = {9};
      problem.variables = {{}, {.integer = true}};
      problem.outputs = {"cost", "load"};
      problem.constraints = {"load <= 2"};
    }
    return problem;
  }

  Result Resume(const Solver& solver, int64_t budget) {
    const Options options = {
        .budget = budget,
        // This model has the stored one's distribution, but not its draws.
        .journal = {.path = journal_path,
                    .objective =
                        journal::FindSetting(
                            journal::PeekHeader(journal_path)->settings,
                            "objective")
                            .value(),
                    .check = false},
        .batch = Is("18de21c-batched") ? 4 : 1,
        .on_notice = [this](const Notice& notice) {
          EXPECT_THAT(notice.text, HasSubstr("stored calls"));
          calls_at_notice = new_calls;
        }};
    return Minimize(MakeProblem(), solver, options).value();
  }

  static void ExpectGood(const Result& result) {
    const double best = Is("exact") ? kExactDraw : Is("constrained") ? 2 : 3;
    // The start is 1 to 3 from the first, and 3 from the second.
    // Where no limit holds it, the first is the mean of some 25 draws.
    EXPECT_NEAR(result.x[0], best,
                Is("exact")         ? 1e-4
                : Is("constrained") ? 0.6
                                    : kSigmas / std::sqrt(25));
    EXPECT_NEAR(result.x[1], -1, Is("exact") ? 1e-4 : 0.6);
    // The first release made no fresh calls at the start.
    EXPECT_FALSE(result.improvement.estimate <= 0);
  }

  static constexpr double kExactDraw = 3.9417154046806644;
  std::string journal_path;
  int64_t stored = 0;
  int64_t new_calls = 0;
  int64_t calls_at_notice = -1;
};

TEST_P(ReleasedJournal, ResumesWithinItsBudgetOnAnotherPath) {
  const int64_t budget = GetParam().budget;
  const Result result = Resume(Revised(Today(), 1), budget);
  EXPECT_LE(new_calls, std::max<int64_t>(0, budget - stored));
  EXPECT_EQ(calls_at_notice, 0);
  EXPECT_EQ(result.inherited_calls, stored);
  EXPECT_EQ(result.oracle_calls, stored + new_calls);
  ExpectGood(result);
}

TEST_P(ReleasedJournal, GoesOnUnderOneRevisionAfterAnother) {
  Solver solver = Today();
  for (const int64_t budget : {300, 400, 500}) {
    const Result result = Resume(solver, budget);
    EXPECT_LE(stored + new_calls, budget);
    EXPECT_EQ(result.oracle_calls, stored + new_calls);
    ExpectGood(result);

    const int64_t paid = new_calls;
    EXPECT_EQ(Resume(solver, budget).x, result.x);
    EXPECT_EQ(new_calls, paid);
    solver = Revised(solver, static_cast<double>(budget) / 300);
  }
  const journal::History history = journal::ReadHistory(journal_path).value();
  ASSERT_EQ(history.calls.size(), stored + new_calls);
  for (size_t i = 1; i < history.calls.size(); ++i) {
    EXPECT_GT(history.calls[i].number, history.calls[i - 1].number);
  }
}

INSTANTIATE_TEST_SUITE_P(Each, ReleasedJournal,
                         testing::ValuesIn(std::vector<Fixture>{
                             {"5be6f1c-plain", 120},
                             {"5be6f1c-batched", 120},
                             {"5be6f1c-exact", 60},
                             {"5be6f1c-resumed", 120},
                             {"5be6f1c-continued", 160},
                             {"18de21c-plain", 120},
                             {"18de21c-exact", 60},
                             {"18de21c-constrained", 200},
                             {"18de21c-batched", 160},
                             {"18de21c-continued", 160},
                             {"18de21c-python", 120}}),
                         [](const auto& info) {
                           std::string name = info.param.name;
                           name[7] = '_';
                           return name;
                         });

TEST(Inheritance, ARunThatIsCutAnywhereKeepsToItsBudgetOnAnotherPath) {
  const std::string path = testing::TempDir() + "/cut";
  for (int64_t cut = 1; cut < 120; cut += 3) {
    std::filesystem::remove(path);
    int64_t calls = 0;
    std::atomic<bool> cancel = false;
    const Problem problem = {.objective =
                                 [&](Point x, Scenario& scenario) {
                                   cancel = ++calls == cut;
                                   return Gap(x) +
                                          scenario.stream().Normal(0, 0.1);
                                 },
                             .start = {1, 2},
                             .noise = Noise::kIndependent};
    const Options options = {
        .budget = 120, .cancel = &cancel, .journal = {path}};
    Minimize(problem, Auto(), options).IgnoreError();
    cancel = false;
    const Result result =
        Minimize(problem, Revised(Auto(), 1), options).value();
    EXPECT_LE(calls, 120) << cut;
    EXPECT_EQ(result.oracle_calls, calls) << cut;
    // One call's noise. The start's gap is 13.
    EXPECT_LT(Gap(result.x), 0.1) << cut;
  }
}

}  // namespace
}  // namespace stratopt
