// Features that work alone must work together, or be refused by name before any
// call. This draws combinations at random, on one small problem whose answer is
// known. Add a new feature as a level of a factor.

#include <array>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/evaluate.h"
#include "stratopt/solvers/frontier.h"
#include "stratopt/solvers/minimize.h"
#include "stratopt/solvers/select.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

constexpr int kCases = 500;
constexpr int64_t kBudget = 240;
constexpr double kNoise = 0.05;

std::map<std::string, std::vector<std::string>> Factors() {
  return {
      {"entry", {"minimize", "calibrate", "select", "frontier", "evaluate"}},
      {"goal", {"mean", "maximum", "ratio", "cvar"}},
      {"variable", {"real", "integer", "step", "log", "category"}},
      {"limit", {"none", "variable", "output", "chance"}},
      {"failing",
       {"none", "unused output", "accidents", "always", "by chance",
        "undefined"}},
      {"warm start", {"no", "no", "yes"}},
      {"tolerance", {"no", "no", "no", "yes"}},
      {"batch", {"1", "4"}},
      {"interruption", {"none", "cancel", "exception"}}};
}

// Its variables are `a`, which is best at 1, and `k`, which is best at 3.
class Case {
 public:
  explicit Case(uint64_t seed) : seed_(seed) {
    Stream stream(seed);
    for (const auto& [factor, levels] : Factors()) {
      levels_[factor] = levels[stream.Bits() % levels.size()];
    }
    if (Is("entry", "calibrate")) levels_["goal"] = "misfit";
    if (Is("entry", "evaluate")) levels_["warm start"] = "no";
    interrupt_at_ = 1 + static_cast<int64_t>(stream.Bits() % (kBudget / 2));
  }

  const std::map<std::string, std::string>& levels() const { return levels_; }
  bool Is(const char* factor, const char* level) const {
    return levels_.at(factor) == level;
  }
  int64_t calls() const { return calls_; }

  // The points that it gives, each as a result.
  absl::StatusOr<std::vector<Result>> Run(bool interrupted);

  // Whether it is no answer at all, or breaks the limit.
  bool Useless(Point x) const {
    return (Is("failing", "always") && x[1] > 3.4) ||
           (ServesNobody(x) && Is("goal", "ratio"));
  }
  bool Breaks(Point x) const { return x[0] < LeastA() - 1e-9; }
  bool Fragile(Point x) const {
    return Is("failing", "by chance") && x[1] > 2.4;
  }
  // Whether it is feasible, and closes nine tenths of the start's gap. It takes
  // a quarter of the budget to show that one point seldom fails, so an answer
  // that must keep from such failures need only beat the start.
  bool Right(Point x) const {
    const double best = Cost({{std::max(1.0, LeastA()), BestK()}});
    const bool trades = Is("entry", "frontier");
    return !Useless(x) && !Breaks(x) && !Fragile(x) &&
           Cost({{trades ? std::max(1.0, LeastA()) : x[0], x[1]}}) - best <
               (Is("failing", "by chance") ? 1 : 0.1) * (Cost(kStart) - best);
  }
  // The objective's true value.
  double Truth(Point x) const {
    if (Is("goal", "misfit")) return Cost(x) - 5;
    // A normal's upper fifth has a mean of 1.3998 deviations.
    if (Is("goal", "cvar")) return Cost(x) + 1.3998 * kNoise;
    return Cost(x) * (Is("goal", "maximum") ? -1
                      : Is("goal", "ratio") ? 0.5
                                            : 1);
  }

 private:
  static constexpr std::array<double, 2> kStart = {3.5, 1};

  static double Cost(Point x) {
    return 5 + std::pow(x[0] - 1, 2) + std::pow(x[1] - 3, 2);
  }
  bool ServesNobody(Point x) const {
    return Is("failing", "undefined") && x[1] > 3.4;
  }
  double BestK() const { return Is("failing", "by chance") ? 2 : 3; }
  // A normal is under -0.8416 a fifth of the time.
  double LeastA() const {
    return Is("limit", "none")     ? 0
           : Is("limit", "chance") ? 1.5 + 0.8416 * kNoise
                                   : 1.5;
  }
  std::string Objective() const {
    return Is("goal", "ratio")  ? "cost / served"
           : Is("goal", "cvar") ? "cvar(cost, 0.8)"
                                : "cost";
  }
  double Call(Point x, Scenario& scenario);
  Problem MakeProblem();
  std::vector<EarlierCall> WarmStart();
  absl::StatusOr<std::vector<Result>> Enter(const Options& options);

  uint64_t seed_;
  std::map<std::string, std::string> levels_;
  int64_t interrupt_at_;
  bool interrupts_ = false;
  std::atomic<bool> cancel_ = false;
  int64_t calls_ = 0;
  std::set<std::vector<double>> requests_;
};

double Case::Call(Point x, Scenario& scenario) {
  if (interrupts_ && calls_ >= interrupt_at_ &&
      Is("interruption", "exception")) {
    throw std::runtime_error("interrupted");
  }
  ++calls_;
  EXPECT_FALSE(Is("limit", "variable") && Breaks(x));
  const double step = Is("variable", "step") ? 0.5 : 1;
  EXPECT_TRUE(Is("variable", "real") || Is("variable", "log") ||
              std::fmod(x[1], step) == 0);
  Stream& draws = scenario.stream();
  const bool is_new =
      requests_.insert({x[0], x[1], static_cast<double>(scenario.seed())})
          .second;
  const bool unlucky = draws.Uniform() < 0.4;
  if ((Is("failing", "accidents") && is_new && requests_.size() % 10 == 0) ||
      (Is("failing", "always") && Useless(x)) || (Fragile(x) && unlucky)) {
    return scenario.Fail("crashed");
  }
  if (interrupts_ && calls_ >= interrupt_at_) {
    cancel_ = Is("interruption", "cancel");
  }
  const double cost = draws.Normal(Cost(x), kNoise);
  const double served = draws.Normal(2, kNoise);
  scenario.SetOutputs({ServesNobody(x) ? 0 : served, draws.Normal(x[0], kNoise),
                       draws.Normal(x[1], kNoise),
                       Is("failing", "unused output") && unlucky ? NAN : 1});
  return Is("goal", "maximum") ? -cost : cost;
}

Problem Case::MakeProblem() {
  Problem problem = {
      .objective = [this](Point x, Scenario& each) { return Call(x, each); },
      .start = {kStart.begin(), kStart.end()},
      .lower = {0, Is("variable", "log") ? 0.5 : 0},
      .upper = {4},
      .noise = Noise::kDetect,
      .sense = Is("goal", "maximum") ? Sense::kMaximize : Sense::kMinimize,
      .variables = {{"a"},
                    {"k", Is("variable", "integer"), Is("variable", "log"),
                     Is("variable", "step") ? 0.5 : 0}},
      .outputs = {"cost", "served", "load", "size", "spare"}};
  if (Is("variable", "category")) {
    problem.variables[1].choices = {"none", "one", "two", "three", "four"};
  }
  if (Is("limit", "variable")) problem.constraints = {"a >= 1.5"};
  if (Is("limit", "output")) problem.constraints = {"load >= 1.5"};
  if (Is("limit", "chance")) problem.constraints = {"prob(load < 1.5) <= 0.2"};
  if (Is("goal", "misfit")) {
    problem.observed = {NAN, NAN, 1, 3, NAN};
  } else if (Objective() != "cost" && !Is("entry", "frontier")) {
    problem.objective_expression = Objective();
  }
  return problem;
}

// The calls of a short run, the failed ones too.
std::vector<EarlierCall> Case::WarmStart() {
  std::vector<EarlierCall> calls;
  if (Is("warm start", "no")) return calls;
  const CallHistory history =
      Minimize(MakeProblem(), {.budget = kBudget / 4, .seed = ~seed_})->history;
  for (size_t i = 0; i < history.size(); ++i) {
    calls.push_back({{history.x(i).begin(), history.x(i).end()},
                     {history.outputs(i).begin(), history.outputs(i).end()},
                     history.seeds[i]});
  }
  return calls;
}

absl::StatusOr<std::vector<Result>> Case::Enter(const Options& options) {
  const Problem problem = MakeProblem();
  if (Is("entry", "select")) {
    std::vector<std::vector<double>> candidates;
    for (const double a : {1.0, 1.8, 3.5}) {
      for (const double k : {2, 3, 4}) candidates.push_back({a, k});
    }
    STRATOPT_ASSIGN_OR_RETURN(const Result best,
                              Select(problem, candidates, options));
    return std::vector{best};
  }
  if (Is("entry", "frontier")) {
    STRATOPT_ASSIGN_OR_RETURN(
        const Frontier frontier,
        FindFrontier(
            problem,
            {{Objective(), Is("goal", "maximum") ? "load" : "-load"}, 3},
            options));
    return std::vector<Result>(frontier.points.begin(), frontier.points.end());
  }
  if (Is("entry", "evaluate")) {
    const std::vector<double> x = {1.8, BestK()};
    STRATOPT_ASSIGN_OR_RETURN(const Evaluation figures,
                              Evaluate(problem, x,
                                       {.replications = options.budget,
                                        .seed = options.seed,
                                        .cancel = options.cancel,
                                        .journal = options.journal,
                                        .tolerance = options.tolerance}));
    Result there = {figures};
    there.x = x;
    return std::vector{there};
  }
  STRATOPT_ASSIGN_OR_RETURN(const Result result, Minimize(problem, options));
  return std::vector{result};
}

absl::StatusOr<std::vector<Result>> Case::Run(bool interrupted) {
  requests_.clear();
  Options options = {.budget = kBudget,
                     .seed = seed_,
                     .cancel = &cancel_,
                     .batch = Is("batch", "4") ? 4 : 1,
                     .warm_start = WarmStart()};
  if (Is("tolerance", "yes")) options.tolerance = 0.1;
  calls_ = 0;
  if (interrupted) {
    options.journal.path = testing::TempDir() + "/combination.journal";
    std::filesystem::remove(options.journal.path);
    interrupts_ = true;
    try {
      Enter(options).IgnoreError();
    } catch (const std::runtime_error& error) {
      EXPECT_STREQ(error.what(), "interrupted");
    }
    interrupts_ = false;
    cancel_ = false;
  }
  return Enter(options);
}

struct Tally {
  void Add(bool success) {
    ++trials;
    successes += success ? 1 : 0;
  }
  // Whether its share may be `share` or more.
  bool Allows(double share) const {
    return successes >=
           trials * share - kSigmas * std::sqrt(trials * share * (1 - share));
  }

  int trials = 0;
  int successes = 0;
};

void CheckResumed(Case& each, const std::vector<Result>& unbroken) {
  const int64_t calls = each.calls();
  const std::vector<Result> resumed = each.Run(/*interrupted=*/true).value();
  // One call checks the model.
  EXPECT_LE(each.calls(), calls + 1);
  ASSERT_EQ(resumed.size(), unbroken.size());
  for (size_t i = 0; i < resumed.size(); ++i) {
    EXPECT_EQ(resumed[i].x, unbroken[i].x);
    EXPECT_THAT(resumed[i].estimate,
                testing::NanSensitiveDoubleEq(unbroken[i].estimate));
  }
}

TEST(Combinations, WorkOrAreRefusedByName) {
  std::map<std::string, Tally> right;
  Tally covered;
  Tally truly_met;
  for (uint64_t seed = 0; seed < kCases; ++seed) {
    Case each(seed);
    SCOPED_TRACE(
        absl::StrCat(seed, " ", testing::PrintToString(each.levels())));
    const absl::StatusOr<std::vector<Result>> points =
        each.Run(/*interrupted=*/false);
    if (each.Is("tolerance", "yes") && each.Is("entry", "frontier")) {
      EXPECT_THAT(points, FailsWith("tolerance"));
      EXPECT_EQ(each.calls(), 0);
      continue;
    }
    ASSERT_EQ(points.status(), absl::OkStatus());
    const Result& first = points->front();
    EXPECT_EQ(first.oracle_calls, each.calls());
    EXPECT_LE(each.calls(), kBudget);
    for (const Result& point : *points) {
      EXPECT_FALSE(each.Useless(point.x));
      EXPECT_FALSE(point.termination == Termination::kConverged &&
                   point.more_budget == MoreBudget::kLikelyToHelp);
      const double truth = each.Truth(point.x);
      covered.Add(point.interval.low <= truth && truth <= point.interval.high);
      if (!point.constraints.empty() &&
          point.constraints[0].verdict == Compliance::kMet) {
        truly_met.Add(!each.Breaks(point.x) && !each.Fragile(point.x));
      }
    }
    if (!each.Is("entry", "evaluate")) {
      const bool is_right = each.Right(first.x);
      for (const auto& [factor, level] : each.levels()) {
        right[absl::StrCat(factor, ": ", level)].Add(is_right);
      }
    }
    if (!each.Is("interruption", "none")) CheckResumed(each, *points);
  }
  for (const auto& [level, tally] : right) {
    EXPECT_TRUE(tally.Allows(0.95))
        << level << ": " << tally.successes << " of " << tally.trials;
  }
  EXPECT_TRUE(covered.Allows(0.95))
      << covered.successes << " of " << covered.trials;
  EXPECT_TRUE(truly_met.Allows(0.95))
      << truly_met.successes << " of " << truly_met.trials;
}

}  // namespace
}  // namespace stratopt
