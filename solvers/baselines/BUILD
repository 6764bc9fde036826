# The solvers that the papers compare theirs with.

load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//visibility:public"])

stratopt_library(
    name = "nelder_mead",
    deps = [
        "//models:diagonal_model",
        "//solvers:solver",
        "//solvers/common",
        "//solvers/evaluation",
        "//solvers/run:search",
    ],
)

stratopt_library(
    name = "random_search",
    deps = [
        "//solvers:solver",
        "//solvers/common",
        "//solvers/evaluation",
        "//solvers/run:search",
    ],
)

stratopt_library(
    name = "stochastic_approximation",
    deps = [
        "//sampling:finite_difference",
        "//solvers:solver",
        "//solvers/evaluation",
        "//solvers/run:search",
    ],
)

stratopt_library(
    name = "stomads",
    deps = [
        "//solvers:solver",
        "//solvers/common",
        "//solvers/evaluation",
        "//solvers/run:search",
    ],
)

stratopt_test(
    name = "baselines_test",
    deps = [
        ":nelder_mead",
        ":random_search",
        ":stochastic_approximation",
        ":stomads",
        "//solvers:testing",
    ],
)
