# Turns a call's outputs into objectives and constraints.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "goal",
    deps = [
        "//models:box",
        "//problems:expression",
        "//problems:problem",
        "//solvers/samples",
        "//solvers/space",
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
