load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_solvers"])

stratopt_library(
    name = "experiment",
    visibility = ["//visibility:public"],
    deps = [
        ":step_curve",
        "//base:status_macros",
        "//base:text",
        "//problems:test_problem",
        "//sampling:sampler",
        "//solvers:evaluate",
        "//solvers:options",
        "//solvers:run_solver",
        "//solvers:solver",
        "//solvers/estimation",
        "//solvers/evaluation:thread_pool",
        "//solvers/journal",
        "//solvers/settings",
        "//solvers/space",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "metrics",
    visibility = ["//visibility:public"],
    deps = [
        ":bootstrap",
        ":experiment",
    ],
)

stratopt_library(
    name = "bootstrap",
    visibility = ["//visibility:public"],
    deps = [
        "//sampling:distributions",
        "//sampling:stream",
        "@abseil-cpp//absl/functional:function_ref",
    ],
)

stratopt_library(
    name = "step_curve",
    visibility = ["//visibility:public"],
)

stratopt_library(
    name = "variants",
    deps = [
        ":experiment",
        "//base:command_line",
        "//base:recipe",
        "//base:status_macros",
        "//solvers:catalogue",
        "//solvers/run:search",
        "//solvers/settings",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "experiment_test",
    deps = [
        ":experiment",
        ":metrics",
        ":variants",
        "//solvers:testing",
    ],
)
