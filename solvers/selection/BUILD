# Finds the best of some points.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//solvers:__subpackages__"])

stratopt_folder(
    name = "selection",
    deps = [
        "//sampling:estimate",
        "//sampling:quantiles",
        "//sampling:scores",
        "//solvers:result",
        "//solvers/evaluation:records",
        "//solvers/goal",
        "//solvers/run:search",
    ],
)
