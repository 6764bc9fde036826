# A trust-region search under constraints, with integers or for a composite goal.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "constrained",
    deps = [
        "//base:principal_axes",
        "//models:box",
        "//models:geometry",
        "//models:quadratic_model",
        "//models:region",
        "//models:surrogates",
        "//problems:expression",
        "//sampling:quantiles",
        "//sampling:scores",
        "//solvers/auto/common",
        "//solvers/auto/settings",
        "//solvers/evaluation:records",
        "//solvers/goal",
        "@abseil-cpp//absl/functional:function_ref",
    ],
)

stratopt_test(
    name = "constrained_test",
    size = "medium",
    deps = [
        "//solvers:testing",
        "//solvers/auto",
    ],
)
