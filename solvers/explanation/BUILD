# Says what the calls show around a result.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//solvers:__subpackages__"])

stratopt_folder(
    name = "explanation",
    deps = [
        "//models:surrogates",
        "//problems:problem",
        "//sampling:estimate",
        "//sampling:mix",
        "//sampling:quantiles",
        "//sampling:scores",
        "//solvers:result",
        "//solvers/goal",
        "//solvers/space",
        "@eigen",
    ],
)

stratopt_test(
    name = "explanation_test",
    deps = [
        "//solvers:minimize",
        "//solvers:testing",
    ],
)
