# Stochastic Newton, for the long run in noise.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "newton",
    deps = [
        "//base:principal_axes",
        "//models:box",
        "//models:geometry",
        "//solvers/auto/common",
        "//solvers/auto/modelling",
        "//solvers/auto/settings",
        "//solvers/auto/subproblem",
        "//solvers/auto/validation",
        "//solvers/samples",
        "@abseil-cpp//absl/functional:function_ref",
        "@eigen",
    ],
)

stratopt_test(
    name = "stochastic_newton_test",
    deps = [
        ":newton",
        "//models:geometry",
        "//solvers/auto/common:testing",
    ],
)
