load("//tools/build:defs.bzl", "stratopt_library")

package(default_visibility = ["//benchmarks:__pkg__"])

exports_files(["peers.csv"])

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
        "//benchmarks/experiment",
        "//problems:catalogue",
        "//sampling:distributions",
        "//sampling:marginal",
    ],
)
