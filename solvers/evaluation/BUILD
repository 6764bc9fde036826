# Makes the calls, and keeps what they have shown.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:may_make_calls"])

stratopt_folder(
    name = "evaluation",
    exclude = [
        "archive",
        "noise_model",
        "request",
        "thread_pool",
    ],
    deps = [
        ":records",
        ":thread_pool",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "//sampling:mix",
        "//sampling:sampler",
        "//solvers:result",
        "//solvers/goal",
        "//solvers/journal",
        "//solvers/journal:format",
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

# What a search may see of the calls.
stratopt_library(
    name = "records",
    modules = [
        "archive",
        "noise_model",
        "request",
    ],
    visibility = ["//tools/build:above_models"],
    deps = [
        "//solvers:result",
        "//solvers/goal",
        "//solvers/samples",
        "//solvers/space",
    ],
)

stratopt_test(
    name = "evaluator_test",
    deps = [
        ":evaluation",
        "//base:testing",
        "//sampling:marginal",
        "//solvers/journal",
    ],
)

stratopt_test(
    name = "archive_test",
    deps = [":records"],
)
