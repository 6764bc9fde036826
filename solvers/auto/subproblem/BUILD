# The step that a local search's models suggest.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "subproblem",
    deps = [
        "//base:least",
        "//base:principal_axes",
        "//models:region",
        "//models:surrogates",
        "//sampling:quantiles",
        "//sampling:scores",
        "//solvers/auto/common",
        "//solvers/auto/modelling",
    ],
)
