# Names the numbers that were chosen by trial, with a header for each part.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = [
    "//benchmarks:__pkg__",
    "//solvers/auto:__subpackages__",
])

stratopt_folder(
    name = "settings",
)

filegroup(
    name = "parts",
    srcs = glob(
        ["*.h"],
        exclude = ["settings.h"],
    ),
)
