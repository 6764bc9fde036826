# What every search of `auto` works with.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "common",
    exclude = ["testing"],
    visibility = [
        "//benchmarks:__pkg__",
        "//solvers:__subpackages__",
    ],
    deps = [
        "//base:least",
        "//base:principal_axes",
        "//base:text",
        "//models:box",
        "//models:geometry",
        "//models:region",
        "//models:surrogates",
        "//sampling:stream",
        "//solvers/auto:options",
        "//solvers/auto/settings",
        "//solvers/evaluation:records",
        "//solvers/goal",
        "//solvers/run:search",
        "//solvers/space",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "testing",
    testonly = True,
    header_only = True,
    deps = [
        ":common",
        "//solvers:testing",
        "//solvers/run:search",
    ],
)
