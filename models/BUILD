load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_library(
    name = "spim",
    visibility = ["//visibility:public"],
    deps = [
        ":arguments",
        ":interpolation_set",
        ":neighborhood",
        ":quadratic",
        "//base:status_macros",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "dq_spim",
    visibility = ["//visibility:public"],
    deps = [
        ":arguments",
        ":diagonal_model",
        ":diagonal_subproblem",
        ":neighborhood",
        ":quadratic",
        "//base:status_macros",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "trust_region_step",
    visibility = ["//visibility:public"],
    deps = [
        ":arguments",
        ":cauchy_step",
        ":dense_subproblem",
        ":diagonal_model",
        ":diagonal_subproblem",
        ":neighborhood",
        ":projected_descent",
        ":quadratic",
        ":quadratic_model",
        "//base:status_macros",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "quadratic",
    visibility = ["//visibility:public"],
    deps = [
        ":arguments",
        "//base:status_macros",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "neighborhood",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_library(
    name = "arguments",
    deps = [
        ":box",
        ":neighborhood",
        "//base:status_macros",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "spim_test",
    deps = [
        ":spim",
        "//base:testing",
    ],
)

stratopt_test(
    name = "dq_spim_test",
    deps = [
        ":dq_spim",
        "//base:testing",
    ],
)

stratopt_test(
    name = "trust_region_step_test",
    deps = [
        ":trust_region_step",
        "//base:testing",
    ],
)

stratopt_library(
    name = "box",
    header_only = True,
    deps = ["@eigen"],
)

stratopt_library(
    name = "diagonal_model",
    deps = [":box"],
)

stratopt_library(
    name = "cauchy_step",
    deps = [
        ":box",
        "@abseil-cpp//absl/functional:function_ref",
    ],
)

stratopt_library(
    name = "diagonal_subproblem",
    deps = [
        ":box",
        ":cauchy_step",
        ":diagonal_model",
    ],
)

stratopt_test(
    name = "diagonal_model_test",
    deps = [
        ":diagonal_model",
        "//base:testing",
    ],
)

stratopt_test(
    name = "diagonal_subproblem_test",
    deps = [
        ":cauchy_step",
        ":diagonal_subproblem",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_library(
    name = "quadratic_model",
    header_only = True,
    deps = [":box"],
)

stratopt_library(
    name = "dense_subproblem",
    deps = [
        ":box",
        ":cauchy_step",
        ":diagonal_subproblem",
        ":quadratic_model",
        "//base:principal_axes",
    ],
)

stratopt_library(
    name = "interpolation_set",
    deps = [
        ":box",
        ":dense_subproblem",
        ":diagonal_model",
        ":quadratic_model",
        "@eigen",
    ],
)

stratopt_test(
    name = "interpolation_set_test",
    deps = [
        ":cauchy_step",
        ":dense_subproblem",
        ":interpolation_set",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_library(
    name = "geometry",
    modules = [
        "box_transformation",
        "ellipsoid",
        "hypervolume",
    ],
    deps = [
        ":box",
        "@eigen",
    ],
)

stratopt_library(
    name = "surrogates",
    modules = [
        "gaussian_process",
        "halfspaces",
        "local_regression",
        "ridge_quadratic",
        "surrogate",
        "term_variances",
    ],
    deps = [
        ":box",
        ":dense_subproblem",
        ":quadratic_model",
        ":region",
        "@eigen",
    ],
)

stratopt_test(
    name = "halfspaces_test",
    deps = [
        ":dense_subproblem",
        ":surrogates",
        "//base:testing",
    ],
)

stratopt_library(
    name = "region",
    modules = [
        "least_distance",
        "region",
    ],
    deps = [
        ":box",
        "@eigen",
    ],
)

stratopt_test(
    name = "region_test",
    deps = [
        ":region",
        "//base:testing",
        "//sampling:stream",
    ],
)

stratopt_library(
    name = "positive_span",
    deps = [
        ":box",
        ":region",
        "//base:principal_axes",
    ],
)

stratopt_test(
    name = "positive_span_test",
    deps = [
        ":positive_span",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_library(
    name = "projected_descent",
    deps = [
        ":box",
        ":dense_subproblem",
        ":diagonal_model",
        ":diagonal_subproblem",
        ":quadratic_model",
    ],
)

stratopt_test(
    name = "gaussian_process_test",
    deps = [":surrogates"],
)
