#include <cstdio>
#include <fstream>
#include <string>

#include "stratopt/base/command_line.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/journal/reader.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/testing.h"

namespace stratopt {
namespace {

Solver Make(const std::string& name, const std::string& settings) {
  const Recipe<Solver> recipe = FindSolver(name).value();
  EXPECT_TRUE(ApplySettings(settings, {{&recipe.options}}).ok());
  return recipe.make().value();
}

// Gives the journal the header that the first release would have written.
void Backdate(const std::string& path, const std::string& options) {
  std::ifstream file(path);
  journal::Settings settings = journal::ReadHeader(file)->settings;
  const std::string calls(std::istreambuf_iterator<char>(file), {});
  std::erase_if(settings, [](const journal::Setting& setting) {
    return setting.name.starts_with("resolved_");
  });
  for (journal::Setting& setting : settings) {
    if (setting.name == "options") setting.value = options;
  }
  const std::string header = journal::FormatHeader(settings);
  std::ofstream(path) << journal::kMagic << 1
                      << header.substr(header.find('\n')) << calls;
}

struct Case {
  std::string solver;
  std::string flags;
  // What makes them mean what they did, in the header and outside it.
  std::string spelling;
  std::string defaults;
};

TEST(FirstRelease, ItsJournalsReplayWholeThoughPresetsAndDefaultsHaveChanged) {
  const Problem problem = {
      .objective =
          [](std::span<const double> x, Scenario& scenario) {
            return Bowl(x) + scenario.stream().Normal(0, 0.3);
          },
      .start = {3, -2},
      .noise = Noise::kIndependent};
  const std::string fnsp = "preset=paper,schedule=fnsp";
  const Options options = {
      .budget = 4000,
      .estimate_calls = 0,
      .journal = {.path = testing::TempDir() + "/first_release"}};
  for (const Case& test : std::vector<Case>{
           {"spsa", "preset=paper", "gain=auto,perturbation=auto"},
           {"spsa", "preset=paper,gain=1", "perturbation=auto"},
           {"adadfo", "preset=paper",
            "limit_residuals=true,shared_sample=true"},
           {"gdds", fnsp, "sample_size=5,cumulative=false"},
           {"gdds", fnsp + ",sample_size=200", "cumulative=false"},
           {"gdds", fnsp + ",cumulative=true", "sample_size=5"},
           {"astro-df", "", "", "signal=0"},
           {"astro-df", "preset=paper", "pilot_overrun=true"},
           {"astro-df", "preset=paper,model=lin+quad,initial_radius=1",
            "pilot_overrun=true", "quadratic_radius=0.125"}}) {
    SCOPED_TRACE(test.solver + " " + test.flags);
    const std::string spelled = test.flags + "," + test.spelling;
    std::remove(options.journal.path.c_str());
    const Result then =
        Minimize(problem, Make(test.solver, spelled + "," + test.defaults),
                 options)
            .value();
    const Solver now = Make(test.solver, test.flags);
    EXPECT_THAT(Minimize(problem, now, options), FailsWith("another run"));

    Backdate(options.journal.path,
             Make(test.solver, spelled).definition().changed_options());
    const Result replayed = Minimize(problem, now, options).value();
    EXPECT_EQ(replayed.x, then.x);
    EXPECT_EQ(replayed.replayed_calls, then.oracle_calls);
    EXPECT_THAT(
        Minimize(problem,
                 Make(test.solver, test.flags + ",rescale=" +
                                       (test.flags.empty() ? "false" : "true")),
                 options),
        FailsWith("another run"));
  }
}

}  // namespace
}  // namespace stratopt
