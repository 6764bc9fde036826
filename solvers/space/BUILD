# Maps the problem's variables, of every kind, to those that a solver moves.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "space",
    deps = [
        "//base:status_macros",
        "//base:text",
        "//models:box",
        "//models:region",
        "//problems:expression",
        "//problems:problem",
        "//problems:question",
        "//sampling:mix",
        "//sampling:stream",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings:str_format",
    ],
)
