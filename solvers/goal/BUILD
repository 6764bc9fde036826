# Turns a call's outputs into objectives and constraints.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "goal",
    deps = [
        "//base:text",
        "//models:box",
        "//problems:expression",
        "//solvers/evaluation",
        "//solvers/samples",
        "@abseil-cpp//absl/strings",
        "@eigen",
    ],
)

stratopt_test(
    name = "statistics_test",
    deps = [
        ":goal",
        "//base:testing",
        "//problems:expression",
        "//sampling:stream",
    ],
)
