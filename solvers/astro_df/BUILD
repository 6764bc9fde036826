load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "astro_df",
    visibility = ["//visibility:public"],
    deps = [
        ":option_list",
        ":options",
        ":pilots",
        ":setup",
        "//base:status_macros",
        "//solvers:solver",
        "//solvers/core:definition",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_library(
    name = "option_list",
    visibility = ["//solvers:__pkg__"],
    deps = [
        ":options",
        "//base:option_table",
    ],
)

stratopt_library(
    name = "local_model",
    header_only = True,
    visibility = ["//verification/suite:__pkg__"],
    deps = [
        "//models:box",
        "//solvers/core:evaluator",
        "//solvers/core:sample",
    ],
)

stratopt_library(
    name = "coordinate_model",
    deps = [
        ":local_model",
        ":visited_points",
        "//models:diagonal_model",
        "//models:diagonal_subproblem",
    ],
)

stratopt_library(
    name = "sampling_policy",
    deps = [
        ":local_model",
        "//solvers/core:evaluator",
        "//solvers/core:sample",
    ],
)

stratopt_library(
    name = "trust_region",
    visibility = ["//verification/suite:__pkg__"],
    deps = [
        ":local_model",
        ":options",
        ":pointwise_policy",
        ":pooled_policy",
        ":sampling_policy",
        "//solvers/core:checkpoint",
        "//solvers/core:search",
    ],
)

stratopt_library(
    name = "pointwise_policy",
    deps = [
        ":options",
        ":sampling_policy",
        "//sampling:adaptive_rule",
    ],
)

stratopt_library(
    name = "pooled_policy",
    deps = [
        ":options",
        ":sampling_policy",
        "//sampling:adaptive_rule",
    ],
)

stratopt_test(
    name = "astro_df_test",
    deps = [
        ":astro_df",
        "//sampling:marginal",
        "//solvers:testing",
    ],
)

stratopt_library(
    name = "poised_model",
    deps = [
        ":coordinate_model",
        ":local_model",
        ":visited_points",
        "//models:dense_subproblem",
        "//models:interpolation_set",
    ],
)

stratopt_library(
    name = "visited_points",
    deps = [
        "//models:box",
        "//solvers/core:sample",
    ],
)

stratopt_library(
    name = "setup",
    visibility = ["//verification/suite:__pkg__"],
    deps = [
        ":coordinate_model",
        ":local_model",
        ":options",
        ":poised_model",
        "//solvers/core:search_space",
    ],
)

stratopt_library(
    name = "pilots",
    deps = [
        ":options",
        ":setup",
        ":trust_region",
        "//solvers/core:search",
    ],
)
