# Gives a chosen point its intervals and verdicts, from fresh calls.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//tools/build:may_make_calls"])

stratopt_folder(
    name = "estimation",
    deps = [
        "//base:principal_axes",
        "//base:text",
        "//models:box",
        "//problems:expression",
        "//problems:problem",
        "//sampling:estimate",
        "//sampling:quantiles",
        "//sampling:sampler",
        "//sampling:scores",
        "//solvers:result",
        "//solvers/evaluation",
        "//solvers/evaluation:records",
        "//solvers/goal",
        "//solvers/samples",
        "//solvers/space",
        "@abseil-cpp//absl/functional:function_ref",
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
