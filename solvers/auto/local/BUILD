# A trust-region search within bounds, on one sample path.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "local",
    deps = [
        "//base:least",
        "//base:principal_axes",
        "//models:diagonal_model",
        "//models:surrogates",
        "//solvers/auto/common",
        "//solvers/auto/modelling",
        "//solvers/auto/subproblem",
        "//solvers/auto/validation",
    ],
)

stratopt_test(
    name = "model_test",
    deps = [
        ":local",
        "//base:testing",
        "//models:geometry",
        "//models:surrogates",
        "//sampling:estimate",
        "//solvers/auto/common",
        "//solvers/auto/common:testing",
    ],
)
