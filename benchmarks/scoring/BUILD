load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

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
    name = "nlopt_bobyqa",
    deps = [
        "//solvers:solver",
        "//solvers/core:definition",
        "@abseil-cpp//absl/cleanup",
        "@nlopt",
    ],
)

stratopt_library(
    name = "peers",
    deps = [
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "suites",
    srcs = [
        "second_suite.cc",
        "suites.cc",
    ],
    deps = [
        "//experiments:experiment",
        "//problems:catalogue",
        "//sampling:distributions",
        "//sampling:marginal",
    ],
)

stratopt_library(
    name = "score",
    deps = [
        "//experiments:bootstrap",
    ],
)

stratopt_library(
    name = "least_squares",
    deps = [
        "//experiments:experiment",
        "//problems:least_squares_functions",
        "//problems:more_wild",
        "//solvers:evaluate",
        "//solvers:run_solver",
        "//solvers/core:thread_pool",
    ],
)

stratopt_library(
    name = "board",
    srcs = [
        "constrained_board.cc",
        "least_squares_board.cc",
        "simulation_board.cc",
    ],
    deps = [
        ":constrained",
        ":least_squares",
        ":nlopt_bobyqa",
        ":peers",
        ":score",
        ":suites",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//experiments:bootstrap",
        "//experiments:metrics",
        "//experiments:variants",
        "//reports:page",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "floor_test",
    size = "medium",
    timeout = "long",
    data = [":recorded_peers"],
    deps = [
        ":constrained",
        ":least_squares",
        ":peers",
        ":score",
        ":suites",
        "//base:testing",
        "//experiments:metrics",
        "//experiments:variants",
    ],
)

stratopt_library(
    name = "constrained",
    deps = [
        "//base:status_macros",
        "//experiments:experiment",
        "//problems:constrained",
        "//solvers:run_solver",
        "//solvers/core:search_space",
        "//solvers/core:thread_pool",
        "@abseil-cpp//absl/status:statusor",
    ],
)
