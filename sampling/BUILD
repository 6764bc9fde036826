load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

INTERNAL = ["//tools/build:above_sampling"]

PUBLIC = ["//visibility:public"]

stratopt_library(
    name = "mix",
    header_only = True,
    visibility = INTERNAL,
)

stratopt_library(
    name = "philox",
    deps = ["@highway//:hwy"],
)

stratopt_library(
    name = "quantiles",
    visibility = PUBLIC,
    deps = ["@highway//:hwy"],
)

stratopt_library(
    name = "stream",
    visibility = PUBLIC,
    deps = [
        ":mix",
        ":philox",
        ":quantiles",
    ],
)

stratopt_library(
    name = "estimate",
    visibility = PUBLIC,
)

stratopt_library(
    name = "stratifier",
    visibility = PUBLIC,
    deps = [
        ":estimate",
        "//base:status_macros",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "iid_sampler",
    visibility = PUBLIC,
    deps = [
        ":estimate",
        ":stratifier",
        ":stream",
    ],
)

stratopt_library(
    name = "nested_grid",
    visibility = PUBLIC,
    deps = [
        ":cell_address",
        ":estimate",
        ":mix",
        ":stratifier",
        ":stream",
    ],
)

stratopt_library(
    name = "sampler",
    visibility = PUBLIC,
    deps = [
        ":iid_sampler",
        ":latin_hypercube",
        ":nested_grid",
        ":replicated_stratifier",
        ":sobol",
        ":stratifier",
    ],
)

stratopt_library(
    name = "adaptive_rule",
    visibility = PUBLIC,
    deps = [":estimate"],
)

stratopt_library(
    name = "input_map",
    visibility = PUBLIC,
    deps = [
        "//base:status_macros",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "parameter_checks",
    header_only = True,
    deps = [
        "//base:status_macros",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "marginal",
    visibility = PUBLIC,
    deps = [
        ":input_map",
        ":parameter_checks",
        ":quantiles",
        "//base:status_macros",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "philox_test",
    deps = [
        ":philox",
        "//base:testing",
        "@highway//:hwy",
    ],
)

stratopt_test(
    name = "quantiles_test",
    deps = [
        ":quantiles",
        ":stream",
        "//base:testing",
        "@boost.math",
        "@highway//:hwy",
    ],
)

stratopt_test(
    name = "stream_test",
    deps = [
        ":estimate",
        ":mix",
        ":stream",
        "//base:testing",
    ],
)

stratopt_test(
    name = "estimate_test",
    deps = [
        ":estimate",
        "//base:testing",
    ],
)

stratopt_test(
    name = "nested_grid_test",
    deps = [
        ":nested_grid",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_test(
    name = "adaptive_rule_test",
    deps = [
        ":adaptive_rule",
        "//base:testing",
    ],
)

stratopt_test(
    name = "marginal_test",
    deps = [
        ":marginal",
        ":stream",
        "//base:testing",
    ],
)

stratopt_library(
    name = "owen_scramble",
    deps = [
        ":stream",
        "@highway//:hwy",
    ],
)

stratopt_library(
    name = "replicated_stratifier",
    visibility = PUBLIC,
    deps = [
        ":estimate",
        ":owen_scramble",
        ":stratifier",
    ],
)

stratopt_library(
    name = "latin_hypercube",
    visibility = PUBLIC,
    deps = [
        ":mix",
        ":replicated_stratifier",
        ":stream",
    ],
)

stratopt_library(
    name = "sobol",
    visibility = PUBLIC,
    deps = [
        ":replicated_stratifier",
        "@boost.random",
    ],
)

stratopt_library(
    name = "boost_marginal",
    header_only = True,
    visibility = PUBLIC,
    deps = [
        ":marginal",
        "@boost.math",
    ],
)

stratopt_library(
    name = "distributions",
    visibility = PUBLIC,
    deps = [
        ":boost_marginal",
        ":marginal",
        ":parameter_checks",
        ":quantiles",
        "//base:status_macros",
        "@boost.math",
    ],
)

stratopt_library(
    name = "covariance",
    header_only = True,
    visibility = PUBLIC,
)

stratopt_library(
    name = "covariance_factor",
    visibility = INTERNAL,
    deps = [
        ":covariance",
        "//base:principal_axes",
        "//base:status_macros",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@eigen",
    ],
)

stratopt_library(
    name = "multivariate_normal",
    visibility = PUBLIC,
    deps = [
        ":covariance",
        ":covariance_factor",
        ":input_map",
        ":marginal",
        ":quantiles",
        "//base:status_macros",
    ],
)

stratopt_library(
    name = "copula",
    visibility = PUBLIC,
    deps = [
        ":covariance",
        ":covariance_factor",
        ":distributions",
        ":input_map",
        ":marginal",
        "//base:status_macros",
    ],
)

stratopt_library(
    name = "conditional_chain",
    visibility = PUBLIC,
    deps = [
        ":input_map",
        "//base:status_macros",
    ],
)

stratopt_library(
    name = "principal_scores",
    deps = [
        ":stream",
        "//base:principal_axes",
        "@abseil-cpp//absl/functional:function_ref",
        "@eigen",
    ],
)

stratopt_library(
    name = "pca_map",
    visibility = PUBLIC,
    deps = [
        ":input_map",
        ":principal_scores",
        "//base:status_macros",
    ],
)

stratopt_library(
    name = "finite_difference",
    visibility = PUBLIC,
    deps = [
        ":estimate",
        "//base:status_macros",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "cor_cfd",
    visibility = PUBLIC,
    deps = [
        ":estimate",
        ":finite_difference",
        ":quantiles",
        ":stream",
        "//base:status_macros",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_test(
    name = "sampler_test",
    deps = [
        ":sampler",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_test(
    name = "distributions_test",
    deps = [
        ":boost_marginal",
        ":distributions",
        ":estimate",
        ":stream",
        "//base:testing",
        "@boost.math",
        "@rapidcheck",
    ],
)

stratopt_test(
    name = "joint_maps_test",
    deps = [
        ":conditional_chain",
        ":copula",
        ":estimate",
        ":multivariate_normal",
        ":stream",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_test(
    name = "pca_map_test",
    deps = [
        ":pca_map",
        ":stream",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_test(
    name = "cor_cfd_test",
    deps = [
        ":cor_cfd",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_library(
    name = "cell_address",
    deps = ["@highway//:hwy"],
)

stratopt_library(
    name = "scores",
    visibility = ["//tools/build:above_models"],
    deps = [
        ":estimate",
        ":quantiles",
    ],
)

stratopt_test(
    name = "scores_test",
    deps = [":scores"],
)
