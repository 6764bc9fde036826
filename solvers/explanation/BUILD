load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//solvers:__subpackages__"])

stratopt_library(
    name = "binding",
    deps = [
        ":effects",
        "@eigen",
    ],
)

stratopt_library(
    name = "called_values",
    deps = [
        "//sampling:estimate",
        "//solvers:result",
        "//solvers/core:search_space",
    ],
)

stratopt_library(
    name = "effects",
    deps = [
        ":nearby_calls",
        "//solvers/core:intervals",
    ],
)

stratopt_library(
    name = "explanation",
    deps = [
        ":binding",
        ":called_values",
        ":effects",
        "//problems:problem",
        "//solvers:result",
        "//solvers/core:search_space",
    ],
)

stratopt_library(
    name = "nearby_calls",
    deps = [
        ":called_values",
        "//models:local_regression",
        "//sampling:estimate",
        "//sampling:mix",
        "//sampling:quantiles",
        "//solvers:result",
        "//solvers/core:search_space",
        "//solvers/core:statistics",
        "@eigen",
    ],
)

stratopt_test(
    name = "explanation_test",
    deps = [
        "//solvers:minimize",
        "//solvers:testing",
    ],
)
