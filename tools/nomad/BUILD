load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//tools:__subpackages__"])

stratopt_folder(
    name = "nomad",
    deps = [
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//problems:problem",
        "//solvers:options",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "parameters_test",
    deps = [
        ":nomad",
        "//base:testing",
    ],
)
