load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_library(
    name = "convexity",
    deps = [
        "//sampling:estimate",
        "//solvers/auto:context",
    ],
)

stratopt_library(
    name = "evolution_strategy",
    deps = [
        "//base:principal_axes",
        "//solvers/auto:context",
        "//solvers/auto:ellipsoid",
    ],
)

stratopt_library(
    name = "explorer",
    deps = [
        ":convexity",
        ":evolution_strategy",
        ":line_scan",
        ":starts",
        ":trend_search",
        "//solvers/auto:plateau",
        "//solvers/auto:race",
    ],
)

stratopt_library(
    name = "line_scan",
    deps = ["//solvers/auto:context"],
)

stratopt_library(
    name = "starts",
    deps = [
        "//solvers/auto:local_search",
        "//solvers/auto:minima",
        "//solvers/auto:plateau",
    ],
)

stratopt_library(
    name = "trend_search",
    deps = [
        "//base:principal_axes",
        "//models:ridge_quadratic",
        "//solvers/auto:ellipsoid",
        "//solvers/auto:local_search",
    ],
)

stratopt_test(
    name = "exploration_test",
    deps = [
        ":convexity",
        ":evolution_strategy",
        ":line_scan",
        ":starts",
        ":trend_search",
        "//solvers/auto:testing",
    ],
)

stratopt_library(
    name = "global_model",
    deps = [
        "//models:gaussian_process",
        "//sampling:stream",
        "//solvers/auto:design_point",
        "//solvers/auto:goal",
        "//solvers/core:search_space",
        "//solvers/core:statistics",
    ],
)
