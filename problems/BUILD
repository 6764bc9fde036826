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
        ":constraint",
        ":parser",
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
    name = "city",
    header_only = True,
    visibility = ["//visibility:private"],
    deps = ["//sampling:stream"],
)

stratopt_library(
    name = "ambulance_square",
    deps = [
        ":city",
        ":test_problem",
    ],
)

stratopt_library(
    name = "facility_location",
    deps = [
        ":city",
        ":test_problem",
    ],
)

stratopt_library(
    name = "mm1_queue",
    deps = [":test_problem"],
)

stratopt_library(
    name = "newsvendor",
    deps = [
        ":test_problem",
        "//sampling:marginal",
    ],
)

stratopt_library(
    name = "quartic",
    deps = [":test_problem"],
)

stratopt_library(
    name = "rosenbrock",
    deps = [
        ":test_problem",
        "//sampling:marginal",
    ],
)

stratopt_library(
    name = "san",
    deps = [
        ":test_problem",
        "//sampling:marginal",
    ],
)

stratopt_library(
    name = "schittkowski",
    deps = [":test_problem"],
)

stratopt_library(
    name = "ss_inventory",
    deps = [":test_problem"],
)

stratopt_library(
    name = "watson",
    deps = [
        ":test_problem",
        "//base:status_macros",
        "//sampling:marginal",
    ],
)

stratopt_library(
    name = "catalogue",
    deps = [
        ":ambulance_square",
        ":constrained",
        ":facility_location",
        ":mm1_queue",
        ":model_fit",
        ":more_wild",
        ":newsvendor",
        ":portfolio",
        ":quartic",
        ":rosenbrock",
        ":san",
        ":schittkowski",
        ":ss_inventory",
        ":test_problem",
        ":watson",
        "//base:recipe",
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

stratopt_library(
    name = "portfolio",
    deps = [
        ":test_problem",
        "//sampling:covariance",
        "//sampling:covariance_factor",
        "//sampling:input_map",
        "//sampling:multivariate_normal",
    ],
)

stratopt_library(
    name = "model_fit",
    deps = [
        ":test_problem",
        "//sampling:input_map",
        "//sampling:pca_map",
        "//sampling:stream",
    ],
)

stratopt_library(name = "least_squares_functions")

stratopt_library(
    name = "more_wild",
    deps = [
        ":least_squares_functions",
        ":test_problem",
    ],
)

stratopt_test(
    name = "more_wild_test",
    deps = [
        ":least_squares_functions",
        ":more_wild",
        "//base:testing",
        "//sampling:estimate",
    ],
)

stratopt_library(
    name = "constraint",
    visibility = ["//tools/build:above_models"],
    deps = [":expression"],
)

stratopt_library(
    name = "constrained",
    deps = [":test_problem"],
)

stratopt_test(
    name = "constrained_test",
    deps = [
        ":constrained",
        "//base:testing",
        "//sampling:estimate",
    ],
)

stratopt_test(
    name = "constraint_test",
    deps = [
        ":constraint",
        ":parser",
        ":problem",
        "//base:testing",
    ],
)

stratopt_library(
    name = "expression",
    visibility = ["//tools/build:above_models"],
    deps = [":formula"],
)

stratopt_library(
    name = "formula",
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "parser",
    visibility = ["//tools/build:above_models"],
    deps = [
        ":constraint",
        ":expression",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "question",
    visibility = ["//tools/build:above_models"],
    deps = [
        ":constraint",
        ":expression",
        ":parser",
        ":problem",
        "//base:text",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "parser_test",
    deps = [
        ":parser",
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
