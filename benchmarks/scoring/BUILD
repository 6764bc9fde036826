load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//benchmarks:__pkg__"])

filegroup(
    name = "recorded_peers",
    srcs = [
        "calibration_peers.csv",
        "peers.csv",
        "yardstick_peers.csv",
    ],
)

stratopt_folder(
    name = "scoring",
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
        "//solvers/evaluation:thread_pool",
        "//solvers/run",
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
    size = "medium",
    timeout = "long",
    data = [":recorded_peers"],
    deps = [
        ":scoring",
        "//base:testing",
        "//experiments:metrics",
        "//experiments:variants",
    ],
)
