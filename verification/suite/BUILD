load("//tools/build:defs.bzl", "stratopt_binary", "stratopt_library")

package(default_testonly = True)

stratopt_binary(
    name = "main",
    visibility = ["//verification:__pkg__"],
    deps = [
        ":claims",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//benchmarks:program",
        "//sampling:mix",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "claims",
    srcs = [
        "adadfo_claims.cc",
        "adadfo_listing_claims.cc",
        "adaptive_sampling_claims.cc",
        "astro_df_claims.cc",
        "auto_claims.cc",
        "complexity_claims.cc",
        "difference_claims.cc",
        "effect_claims.cc",
        "gdds_claims.cc",
        "goal_claims.cc",
        "interval_claims.cc",
        "listing_claims.cc",
        "map_claims.cc",
        "model_claims.cc",
        "pca_map_claims.cc",
        "rare_event_claims.cc",
        "selection_claims.cc",
        "stratifier_claims.cc",
    ],
    deps = [
        ":coverage",
        ":integrands",
        ":laws",
        ":listing",
        ":objectives",
        ":runs",
        ":trial",
        "//base:principal_axes",
        "//base:text",
        "//models:arguments",
        "//models:box",
        "//models:cauchy_step",
        "//models:dense_subproblem",
        "//models:diagonal_subproblem",
        "//models:dq_spim",
        "//models:interpolation_set",
        "//models:spim",
        "//models:trust_region_step",
        "//sampling:adaptive_rule",
        "//sampling:conditional_chain",
        "//sampling:copula",
        "//sampling:cor_cfd",
        "//sampling:distributions",
        "//sampling:finite_difference",
        "//sampling:input_map",
        "//sampling:marginal",
        "//sampling:multivariate_normal",
        "//sampling:nested_grid",
        "//sampling:pca_map",
        "//sampling:quantiles",
        "//sampling:sampler",
        "//solvers:evaluate",
        "//solvers:minimize",
        "//solvers:run_solver",
        "//solvers:select",
        "//solvers/adadfo",
        "//solvers/astro_df",
        "//solvers/auto",
        "//solvers/baselines:stochastic_approximation",
        "//solvers/gdds",
        "@abseil-cpp//absl/strings",
        "@eigen",
    ],
)

stratopt_library(
    name = "integrands",
    deps = [
        ":trial",
        "//sampling:quantiles",
        "//sampling:stratifier",
        "@rapidcheck",
    ],
)

stratopt_library(
    name = "objectives",
    deps = [
        ":trial",
        "//models:box",
        "//problems:problem",
        "//sampling:marginal",
        "@rapidcheck",
    ],
)

stratopt_library(
    name = "runs",
    deps = [
        "//problems:problem",
        "//solvers:options",
        "//solvers:run_solver",
        "//solvers:solver",
        "//verification:order_check",
    ],
)

stratopt_library(
    name = "trial",
    deps = [
        "//sampling:stream",
        "//verification:order_check",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
        "@rapidcheck",
    ],
)

stratopt_library(
    name = "listing",
    deps = [
        "//problems:problem",
        "//sampling:estimate",
        "//solvers:options",
        "//solvers:run_solver",
        "//solvers/astro_df",
        "//solvers/astro_df:options",
        "//solvers/astro_df:setup",
        "//solvers/astro_df:trust_region",
        "//solvers/core:definition",
    ],
)

stratopt_library(
    name = "laws",
    deps = [
        ":trial",
        "//sampling:covariance",
        "//sampling:input_map",
        "//sampling:stream",
        "@rapidcheck",
    ],
)

stratopt_library(
    name = "coverage",
    deps = [
        ":trial",
        "//solvers:result",
        "//verification:order_check",
        "@abseil-cpp//absl/strings:str_format",
    ],
)
