load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//visibility:public"])

stratopt_library(
    name = "nelder_mead",
    deps = [
        "//models:diagonal_model",
        "//solvers:solver",
        "//solvers/core:checkpoint",
        "//solvers/core:definition",
    ],
)

stratopt_library(
    name = "random_search",
    deps = [
        "//solvers:solver",
        "//solvers/core:checkpoint",
        "//solvers/core:definition",
    ],
)

stratopt_library(
    name = "stochastic_approximation",
    deps = [
        "//sampling:finite_difference",
        "//solvers:solver",
        "//solvers/core:definition",
    ],
)

stratopt_library(
    name = "stomads",
    deps = [
        "//solvers:solver",
        "//solvers/core:definition",
        "//solvers/core:mesh_directions",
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
