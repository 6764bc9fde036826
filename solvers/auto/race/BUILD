# Runs local searches against each other, and keeps the answer.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "race",
    deps = [
        "//base:text",
        "//models:region",
        "//sampling:scores",
        "//solvers/auto/calibration",
        "//solvers/auto/common",
        "//solvers/auto/constrained",
        "//solvers/auto/local",
        "//solvers/auto/newton",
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
