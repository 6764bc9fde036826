load("//tools/build:defs.bzl", "stratopt_binary")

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
