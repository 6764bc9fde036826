load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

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
