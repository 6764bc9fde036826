# A trust-region search for least squares.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "calibration",
    deps = [
        "//base:principal_axes",
        "//models:diagonal_model",
        "//models:surrogates",
        "//sampling:mix",
        "//solvers/auto/common",
        "//solvers/auto/local",
        "//solvers/auto/settings",
        "//solvers/goal",
        "@eigen",
    ],
)
