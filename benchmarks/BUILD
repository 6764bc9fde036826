load("//tools/build:defs.bzl", "stratopt_binary", "stratopt_library")

stratopt_binary(
    name = "gaps",
    deps = [
        "//base:command_line",
        "//base:status_macros",
        "//problems:catalogue",
        "//solvers:catalogue",
        "//solvers:evaluate",
        "//solvers:run_solver",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_binary(
    name = "solver_benchmark",
    deps = [
        "//problems:san",
        "//sampling:quantiles",
        "//sampling:stream",
        "//solvers/astro_df",
        "//solvers:catalogue",
        "//solvers:run_solver",
        "@google_benchmark//:benchmark",
    ],
)

stratopt_binary(
    name = "sampling_benchmark",
    deps = [
        "//sampling:copula",
        "//sampling:multivariate_normal",
        "//sampling:pca_map",
        "//sampling:quantiles",
        "//sampling:sampler",
        "//sampling:stream",
        "@boost.math",
        "@google_benchmark//:benchmark",
    ],
)

stratopt_binary(
    name = "variance",
    deps = [
        "//problems:model_fit",
        "//problems:portfolio",
        "//problems:san",
        "//sampling:cor_cfd",
        "//solvers:evaluate",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_binary(
    name = "papers",
    deps = [
        ":program",
        "//base:output_file",
        "//base:status_macros",
        "//benchmarks/reproduction:papers",
    ],
)

stratopt_library(
    name = "program", visibility = ["//tools/build:above_solvers"],
    deps = [
        "//base:command_line",
        "//base:option_table",
        "@abseil-cpp//absl/status",
    ],
)
