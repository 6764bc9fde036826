# Scenarios, and the calls that one point has had on them.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "samples",
    deps = [
        "//models:box",
        "//problems:problem",
        "//sampling:estimate",
        "//sampling:sampler",
        "//sampling:stratifier",
        "//sampling:stream",
    ],
)
