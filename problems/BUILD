load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

# Users reach the built-in problems by name, through :built_in.
package(default_visibility = ["//tools/build:above_solvers"])

stratopt_library(
    name = "scenario",
    visibility = ["//visibility:public"],
    deps = [
        "//sampling:mix",
        "//sampling:stream",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "problem",
    visibility = ["//visibility:public"],
    deps = [
        ":expression",
        ":scenario",
        "//base:status_macros",
        "//base:text",
        "//sampling:input_map",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "test_problem",
    header_only = True,
    visibility = ["//visibility:public"],
    deps = [":problem"],
)

stratopt_library(
    name = "built_in",
    visibility = ["//visibility:public"],
    deps = [
        ":catalogue",
        ":test_problem",
        "//base:command_line",
        "//base:status_macros",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "built_in_test",
    deps = [
        ":built_in",
        "//base:testing",
    ],
)

stratopt_library(
    name = "catalogue",
    modules = [
        "ambulance_square",
        "catalogue",
        "city",
        "constrained",
        "facility_location",
        "least_squares_functions",
        "mm1_queue",
        "model_fit",
        "more_wild",
        "newsvendor",
        "portfolio",
        "quartic",
        "rosenbrock",
        "san",
        "schittkowski",
        "ss_inventory",
        "watson",
    ],
    deps = [
        ":test_problem",
        "//base:recipe",
        "//base:status_macros",
        "//sampling:covariance",
        "//sampling:input_map",
        "//sampling:marginal",
        "//sampling:multivariate_normal",
        "//sampling:pca_map",
        "//sampling:stream",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "scenario_test",
    deps = [
        ":scenario",
        "//base:testing",
    ],
)

stratopt_test(
    name = "catalogue_test",
    deps = [
        ":catalogue",
        "//base:testing",
        "//sampling:estimate",
    ],
)

stratopt_test(
    name = "more_wild_test",
    deps = [
        ":catalogue",
        "//base:testing",
        "//sampling:estimate",
    ],
)

stratopt_library(
    name = "expression",
    modules = [
        "constraint",
        "expression",
        "formula",
        "parser",
    ],
    visibility = ["//tools/build:above_models"],
    deps = [
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "constrained_test",
    deps = [
        ":catalogue",
        "//base:testing",
        "//sampling:estimate",
    ],
)

stratopt_test(
    name = "constraint_test",
    deps = [
        ":expression",
        ":problem",
        "//base:testing",
    ],
)

stratopt_library(
    name = "question",
    visibility = ["//tools/build:above_models"],
    deps = [
        ":expression",
        ":problem",
        "//base:text",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "parser_test",
    deps = [
        ":expression",
        "//base:testing",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "point_text",
    visibility = ["//tools/build:above_models"],
    deps = [
        ":problem",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)
