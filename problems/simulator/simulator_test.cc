#include "stratopt/problems/simulator/simulator.h"

#include <cmath>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/base/output_file.h"
#include "stratopt/base/testing.h"
#include "stratopt/base/text_file.h"
#include "stratopt/problems/simulator/family.h"
#include "stratopt/problems/simulator/objective.h"
#include "stratopt/problems/simulator/scratch_folder.h"

namespace stratopt {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// Each test runs in an empty folder, whose "tmp" is TMPDIR.
struct Simulator : testing::Test {
  void SetUp() override {
    fs::current_path(folder.path());
    fs::create_directory("tmp");
    setenv("TMPDIR", (folder.path() + "/tmp").c_str(), 1);
  }
  void TearDown() override {
    EXPECT_TRUE(fs::is_empty("tmp"));
    setenv("TMPDIR", fs::path(folder.path()).parent_path().c_str(), 1);
  }

  // The values of `calls` calls.
  std::vector<double> Call(const SimulatorOptions& options,
                           const std::vector<double>& x = {3, 4},
                           int calls = 1) {
    static_cast<SimulatorOptions&>(supervision) = options;
    supervision.on_warning = [&](const std::string& note) {
      notes.push_back(note);
    };
    supervision.on_fault = [&](const absl::Status& reason) {
      aborted = reason;
    };
    const auto objective = SupervisedObjective(supervision);
    std::vector<double> values;
    for (int i = 0; i < calls; ++i) {
      Scenario scenario(0, i);
      values.push_back(objective(x, scenario));
      failure = scenario.failure();
    }
    return values;
  }
  double CallWithFile(const std::string& command) {
    return Call({command, SimulatorProtocol::kFile})[0];
  }
  static std::string Text(const std::string& path) {
    return ReadTextFile(path, 1000).value_or("missing");
  }

  ScratchFolder folder = ScratchFolder::Make().value();
  SupervisorOptions supervision;
  std::vector<std::string> notes;
  absl::Status aborted;
  std::string failure;
};

TEST_F(Simulator, SendsPlainDecimalsAtOrdinarySizes) {
  Call({"read seed x; echo $x >sent; echo 0"},
       {100000, 0.0001, -1.5e-9, 1e20, -0.0, 1e-30, 1e21});
  EXPECT_EQ(
      Text("sent"),
      "100000 0.0001 -0.0000000015 100000000000000000000 0 1e-30 1e+21\n");
}

TEST_F(Simulator, ThePlaceholderPutsTheFileWhereItBelongs) {
  EXPECT_EQ(CallWithFile("awk '{ print $1 * $2 }' {} | tail -n 1"), 12);
  EXPECT_EQ(aborted, absl::OkStatus());
  for (const char* command : {"awk '{ print $1 * $2 }' | tail -n 1",
                              "cp $1 in; echo 12 >out; cat out"}) {
    EXPECT_TRUE(std::isnan(CallWithFile(command)));
    EXPECT_THAT(std::exchange(aborted, {}), FailsWith("Put {} where"));
  }
  // These only happen to answer with a coordinate.
  EXPECT_EQ(CallWithFile("true; awk '{ print $1 }'"), 3);
  EXPECT_EQ(CallWithFile("cut -d ' ' -f 2"), 4);
}

TEST_F(Simulator, RefusesALastLineThatMayNotBeTheAnswer) {
  EXPECT_EQ(CallWithFile("echo 7 #"), 7);
  EXPECT_TRUE(std::isnan(CallWithFile("echo 7; echo Finished in 0.5 s #")));
  EXPECT_THAT(notes, IsEmpty());
}

TEST_F(Simulator, ThePublicAdapterChecksItsOptionsAndMakesItsLogFolder) {
  EXPECT_THAT(SimulatorObjective({" "}), FailsWith("the command is empty"));
  EXPECT_THAT(SimulatorObjective({.command = "cat", .timeout_seconds = NAN}),
              FailsWith("timeout_seconds"));
  EXPECT_THAT(SimulatorObjective({.command = "cat", .grace_seconds = -1}),
              FailsWith("grace_seconds"));
  EXPECT_THAT(SimulatorObjective({.command = "cat", .template_folder = "none"}),
              FailsWith("template_folder: \"none\" is not a folder"));
  const auto handler = std::signal(SIGCHLD, SIG_IGN);
  EXPECT_THAT(SimulatorObjective({"cat"}), FailsWith("SIGCHLD"));
  std::signal(SIGCHLD, handler);
  const auto objective =
      SimulatorObjective({.command = "echo why >&2; echo 7 #",
                          .protocol = SimulatorProtocol::kFile,
                          .log_folder = "logs"});
  Scenario scenario(0, 0);
  EXPECT_EQ(objective.value()(std::vector<double>{1}, scenario), 7);
  EXPECT_EQ(Text("logs/worker-0.log"), "why\n");
}

TEST_F(Simulator, ReadsAnAnswerBesideThePointAndLeavesNothing) {
  EXPECT_EQ(CallWithFile("echo Step 1 of 2; echo 7 >{}.output; touch {}.junk"),
            7);
  EXPECT_EQ(CallWithFile("echo 8; echo 7 >{}.output"), 8);
  supervision.answers_in_file = true;
  EXPECT_EQ(CallWithFile("echo 8; echo 7 >{}.output"), 7);
}

TEST_F(Simulator, AProgramThatWaitsForAllItsInputIsGivenOneLine) {
  EXPECT_THAT(
      Call({"cat | while read seed a b; do echo $b; done | sort"}, {3, 4}, 3),
      ElementsAre(4, 4, 4));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("started anew for each call")));
}

TEST_F(Simulator, ASlowProgramIsNotTakenForOneThatWaits) {
  EXPECT_THAT(
      Call({"cat | while read line; do sleep 0.5; echo $((n += 1)); done"}, {3},
           2),
      ElementsAre(1, 2));
  EXPECT_THAT(notes, IsEmpty());
}

TEST_F(Simulator, AnEchoOfTheRequestIsNoAnswer) {
  EXPECT_THAT(
      Call({"while read line; do echo \"$line\"; echo 7; done"}, {3}, 2),
      ElementsAre(7, 7));
}

TEST_F(Simulator, ATimeoutLeavesNoDescendant) {
  ASSERT_EQ(
      WriteFile("hang", "trap '' TERM HUP; echo $$ >>pids; exec sleep 600"),
      absl::OkStatus());
  Call({.command =
            "(setsid sh hang &); setsid env -i sh hang & timeout 600 sh hang",
        .timeout_seconds = 2,
        .grace_seconds = 0.1});
  EXPECT_THAT(failure, HasSubstr("timed out"));
  std::ifstream pids("pids");
  int count = 0;
  for (pid_t process = 0; pids >> process; ++count) {
    EXPECT_FALSE(IsRunning(process));
  }
  EXPECT_EQ(count, 3);
}

TEST_F(Simulator, AProgramGetsTimeToSave) {
  ASSERT_EQ(
      WriteFile("slow",
                "trap 'sleep 1.5; echo yes >saved; exit' TERM; sleep 600"),
      absl::OkStatus());
  Call({.command = "sh slow; touch went_on",
        .timeout_seconds = 2,
        .grace_seconds = 30});
  EXPECT_EQ(Text("saved"), "yes\n");
  EXPECT_FALSE(fs::exists("went_on"));
  Call({.command =
            "while read line; do echo 1; done; sleep 1.5; echo yes >ended",
        .grace_seconds = 30});
  EXPECT_EQ(Text("ended"), "yes\n");
}

TEST_F(Simulator, AWorkerHasItsOwnFolderNumberAndLog) {
  fs::create_directories("model/deep");
  ASSERT_EQ(WriteFile("model/deep/count", "5"), absl::OkStatus());
  ASSERT_EQ(WriteFile("beside", "100"), absl::OkStatus());
  fs::create_symlink("../beside", "model/outside");
  fs::create_symlink("deep/count", "model/inside");
  supervision.first_worker = 3;
  EXPECT_THAT(Call({.command = "echo $(($(cat inside) + 1)) >deep/count; echo "
                               "worker $STRATOPT_WORKER >&2; echo $(($(cat "
                               "inside) + $(cat outside))) #",
                    .protocol = SimulatorProtocol::kFile,
                    .template_folder = "model",
                    .log_folder = "."},
                   {1}, 2),
              ElementsAre(106, 107));
  EXPECT_EQ(Text("model/deep/count"), "5");
  EXPECT_EQ(Text("worker-3.log"), "worker 3\nworker 3\n");
  // The copies are made inside this one.
  EXPECT_THAT(Call({.command = "cat beside #",
                    .protocol = SimulatorProtocol::kFile,
                    .template_folder = "."}),
              ElementsAre(100));
}

TEST_F(Simulator, OurOwnFaultStopsTheRun) {
  setenv("TMPDIR", "absent", 1);
  CallWithFile("echo 1 #");
  EXPECT_THAT(aborted, FailsWith("not the simulator's fault"));
}

}  // namespace
}  // namespace stratopt
