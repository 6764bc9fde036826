load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

package(default_visibility = ["//benchmarks:__pkg__"])

filegroup(
    name = "recorded_peers",
    srcs = [
        "calibration_peers.csv",
        "peers.csv",
        "yardstick_peers.csv",
    ],
)

stratopt_library(
    name = "drawn",
    deps = [
        "//problems:problem",
        "//sampling:stream",
        "//solvers:run_solver",
        "//solvers:solver",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_folder(
    name = "scoring",
    exclude = ["drawn"],
    deps = [
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//experiments:bootstrap",
        "//experiments:experiment",
        "//experiments:metrics",
        "//experiments:variants",
        "//problems:catalogue",
        "//problems:problem",
        "//reports",
        "//sampling:distributions",
        "//sampling:marginal",
        "//sampling:stream",
        "//solvers:evaluate",
        "//solvers:run_solver",
        "//solvers:solver",
        "//solvers/evaluation",
        "//solvers/evaluation:thread_pool",
        "//solvers/run:search",
        "//solvers/space",
        "@abseil-cpp//absl/cleanup",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@nlopt",
    ],
)

stratopt_test(
    name = "floor_test",
    data = [":recorded_peers"],
    # One for each suite.
    shard_count = 9,
    deps = [
        ":scoring",
        "//base:testing",
        "//experiments:metrics",
        "//experiments:variants",
        "//sampling:estimate",
        "//solvers/auto",
        "//solvers/auto:scheduler",
    ],
)
