load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools:__subpackages__"])

stratopt_library(
    name = "cache",
    deps = [
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "entries",
    deps = [
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "keywords",
    deps = [
        ":entries",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "parameters",
    deps = [
        ":cache",
        ":entries",
        ":keywords",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//problems:problem",
        "//solvers:options",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "parameters_test",
    deps = [
        ":parameters",
        "//base:testing",
    ],
)
