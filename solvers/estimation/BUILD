# Gives a chosen point its intervals and verdicts, from fresh calls.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "estimation",
    deps = [
        "//base:principal_axes",
        "//base:status_macros",
        "//base:text",
        "//models:box",
        "//problems:expression",
        "//problems:problem",
        "//sampling:estimate",
        "//sampling:quantiles",
        "//sampling:sampler",
        "//solvers:result",
        "//solvers/evaluation",
        "//solvers/goal",
        "//solvers/samples",
        "//solvers/space",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
        "@eigen",
    ],
)

stratopt_test(
    name = "intervals_test",
    deps = [
        ":estimation",
        "//sampling:sampler",
    ],
)
