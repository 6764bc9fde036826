# Runs local searches against each other, and keeps the answer.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "race",
    deps = [
        "//base:principal_axes",
        "//base:text",
        "//models:diagonal_model",
        "//models:region",
        "//sampling:scores",
        "//solvers/auto/common",
        "//solvers/auto/local",
        "//solvers/auto/modelling",
        "//solvers/auto/newton",
        "//solvers/goal",
        "//solvers/selection",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "phases_test",
    deps = [
        "//solvers/auto/common:testing",
        "//solvers/auto/local",
    ],
)

stratopt_test(
    name = "race_test",
    deps = [
        ":race",
        "//solvers/auto/common:testing",
    ],
)
