# Measures a local search's answer on calls that played no part in finding it.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "validation",
    deps = [
        "//base:least",
        "//base:principal_axes",
        "//solvers/auto/common",
        "//solvers/auto/modelling",
        "//solvers/auto/subproblem",
    ],
)
