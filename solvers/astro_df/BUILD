# ASTRO-DF: full, diagonal and stratified.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "astro_df",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":parts",
        "//base:status_macros",
        "//solvers:solver",
        "//solvers/run:search",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_folder(
    name = "parts",
    exclude = [
        "astro_df",
        "options",
    ],
    visibility = ["//verification/suite:__pkg__"],
    deps = [
        ":options",
        "//base:option_table",
        "//models:box",
        "//models:dense_subproblem",
        "//models:diagonal_model",
        "//models:diagonal_subproblem",
        "//models:interpolation_set",
        "//sampling:adaptive_rule",
        "//solvers/common",
        "//solvers/evaluation",
        "//solvers/run:search",
        "//solvers/samples",
        "//solvers/space",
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
