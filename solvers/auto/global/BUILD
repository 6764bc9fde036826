# Looks over the whole region: for other basins, categories and frontiers.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "global",
    exclude = [
        "global_model",
        "pareto_search",
    ],
    deps = [
        ":surrogate",
        "//base:least",
        "//base:principal_axes",
        "//models:geometry",
        "//models:region",
        "//models:surrogates",
        "//sampling:estimate",
        "//solvers/auto/common",
        "//solvers/auto/race",
        "//solvers/selection",
    ],
)

stratopt_library(
    name = "surrogate",
    modules = [
        "global_model",
        "pareto_search",
    ],
    visibility = ["//solvers:__subpackages__"],
    deps = [
        "//base:least",
        "//models:geometry",
        "//models:surrogates",
        "//sampling:mix",
        "//sampling:quantiles",
        "//sampling:stream",
        "//solvers:result",
        "//solvers/goal",
        "//solvers/run:search",
        "//solvers/space",
    ],
)

stratopt_test(
    name = "categories_test",
    deps = [
        "//solvers:minimize",
        "//solvers:run_solver",
        "//solvers:testing",
        "//solvers/gdds",
    ],
)

stratopt_test(
    name = "exploration_test",
    deps = [
        ":global",
        "//solvers/auto/common:testing",
    ],
)
