# Makes the calls, and keeps what they have shown.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "evaluation",
    exclude = ["thread_pool", "backlog"],
    deps = [
        ":backlog",
        ":thread_pool",
        "//base:status_macros",
        "//base:text",
        "//models:box",
        "//problems:problem",
        "//problems:question",
        "//sampling:mix",
        "//sampling:sampler",
        "//solvers:result",
        "//solvers/journal",
        "//solvers/samples",
        "//solvers/space",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "thread_pool",
    linkopts = ["-pthread"],
    deps = ["@abseil-cpp//absl/functional:function_ref"],
)

stratopt_library(
    name = "backlog",
)

stratopt_test(
    name = "evaluator_test",
    deps = [
        ":evaluation",
        "//base:testing",
        "//sampling:marginal",
    ],
)
